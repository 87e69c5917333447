// Ranges, listing, recovery and codes, compared with other tools' answers.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

/// Makes "a", and "a.hfs" of two streams that meet inside a line.
void write_joined(const sandbox& box, const std::string& plain) {
    box.write("a", plain);
    const std::size_t half = plain.size() / 2;
    box.write("a.hfs",
              archive_of(plain.substr(0, half), 1024) + archive_of(plain.substr(half), 4096));
}

/// With CRLF, an empty line, a line longer than a block, and no final newline.
std::string awkward_text() {
    return log_text(20'000) + "\r\n\n" + std::string(9000, 'x') + "\r\n" + log_text(9000, 2) +
           "end";
}

outcome ask_json(const sandbox& box, const std::string& options, const std::string& expression) {
    return box.run("huffstream -l --json " + options + " | python3 -c 'import json, sys;" +
                   "j = json.load(sys.stdin); print(" + expression + ")'");
}

}  // namespace

TEST_CASE("ranges equal those of dd, sed and tail, from a file and from a pipe") {
    const sandbox box;
    write_joined(box, awkward_text());
    const std::string dd = "dd status=none iflag=skip_bytes,count_bytes ";
    const std::vector<std::pair<std::string, std::string>> questions = {
        {"--bytes 0:1", dd + "count=1"},
        {"--bytes 1023:1025", dd + "skip=1023 count=2"},
        {"--bytes 1k:30KiB", dd + "skip=1024 count=29696"},
        {"--bytes :5000", dd + "count=5000"},
        {"--bytes 37000:", dd + "skip=37000"},
        {"--bytes 37000:1G", dd + "skip=37000"},
        {"--bytes 7:7", "true"},
        {"--bytes 1M:", "true"},
        {"--bytes :", "cat"},
        {"--lines 1:1", "sed -n 1p"},
        {"--lines 100:260", "sed -n 100,260p"},
        {"--lines :7", "sed -n 1,7p"},
        {"--lines 150:", "sed -n '150,$p'"},
        {"--lines 150:99999", "sed -n 150,99999p"},
        {"--lines 99999:", "true"},
        {"--tail 0", "tail -n 0"},
        {"--tail 1", "tail -n 1"},
        {"--tail 130", "tail -n 130"},
        {"--tail 99999", "tail -n 99999"},
    };
    for (const auto& question : questions) {
        CAPTURE(question.first);
        const std::string answer = box.run(question.second + " < a").out;
        CHECK(box.run("huffstream " + question.first + " a.hfs") == prints(answer));
        CHECK(box.run("huffstream " + question.first + " < <(cat a.hfs)") == prints(answer));
    }
    CHECK(box.names() == "a a.hfs");
    CHECK(box.run("huffstream --tail 1 a.hfs -o b; tail -n1 a | cmp - b") == prints(""));
}

TEST_CASE("the parts join to the whole, and cut no line") {
    const sandbox box;
    const std::string plain = awkward_text();
    write_joined(box, plain);
    for (const int count : {1, 2, 7}) {
        std::string joined;
        for (int number = 1; number <= count; ++number) {
            const outcome part = box.run("huffstream a.hfs --part " + std::to_string(number) + '/' +
                                         std::to_string(count));
            CHECK(part == succeeds());
            joined += part.out;
            CHECK((joined.ends_with('\n') || joined == plain));
            CHECK(part.out.size() < plain.size() / static_cast<std::size_t>(count) + 10'000);
        }
        CHECK((joined == plain));
    }
    CHECK(box.run("huffstream --part 1/2 < <(cat a.hfs)") == fails_saying("standard input"));
}

TEST_CASE("-l adds up joined archives and several files") {
    const sandbox box;
    const std::string none = archive_of("");
    const std::string lines = std::string(3000, '\n');
    box.write("a.hfs", none + archive_of(lines, 1024) + none + archive_of(lines, 2048) + none);
    box.write("b.hfs", archive_of(lines).substr(0, 41));
    const std::string heading = "streams frames lines compressed plain ratio state name\n";
    const std::string squeezed = " | tr -s ' ' | sed 's/^ //'";
    CHECK(box.run("huffstream -l a.hfs b.hfs" + squeezed) ==
          prints(heading + "5 5 6000 525 6000 11.43x finished a.hfs\n"
                           "1 1 3000 41 3000 73.17x unfinished b.hfs\n"
                           "6 6 9000 566 9000 15.90x unfinished (total)\n"));
    CHECK(box.run("cat b.hfs | huffstream -lv" + squeezed) ==
          prints("frame stream position size offset plain lines ratio kind\n"
                 "0 0 0 41 0 3000 3000 73.17x run\n\n" +
                 heading + "1 1 3000 41 3000 73.17x unfinished standard input\n"));
}

TEST_CASE("--json is valid and exact, even when a file is bad") {
    const sandbox box;
    write_joined(box, awkward_text());
    const std::string facts = box.run("echo $(wc -l < a) $(wc -c < a) $(wc -c < a.hfs) True").out;
    CHECK(
        ask_json(box, "a.hfs",
                 R"(*(j[0][k] for k in ("lines", "plain_size", "compressed_size", "finished")))") ==
        prints(facts));
    CHECK(ask_json(box, "-v a.hfs",
                   R"(sum(f["plain_size"] for f in j[0]["frame_list"]) == j[0]["plain_size"],)"
                   R"(len(j[0]["frame_list"]) == j[0]["frames"])") == prints("True True\n"));
    const outcome mixed = ask_json(box, "-v a a.hfs", R"(["error" in one for one in j])");
    CHECK(mixed == fails_saying("a: "));
    CHECK(mixed.out == "[True, False]\n");
    CHECK(ask_json(box, "missing", "j").out == "[]\n");
}

TEST_CASE("--recover gives the intact frames, names the gap, and keeps its output") {
    const sandbox box;
    const std::string plain = random_text(10 * 1024);
    std::string archive = archive_of(plain, 1024);
    box.write("good.hfs", archive);
    CHECK(box.run("huffstream --recover good.hfs") == prints(plain));

    archive[3 * (1024 + 40) + 500] ^= 1;
    box.write("bad.hfs", archive);
    const std::string rest = plain.substr(0, 3072) + plain.substr(4096);
    const outcome piped = box.run("cat bad.hfs | huffstream -q --recover");
    CHECK(piped == fails_saying("3072"));
    CHECK((piped.out == rest));
    CHECK(box.run("huffstream --recover --rm bad.hfs -o out") == fails_saying("3072"));
    CHECK((box.read("out") == rest));
    CHECK(box.names() == "bad.hfs good.hfs out");
    CHECK(box.run("huffstream --bytes 3500:3600 bad.hfs") == fails_saying("--recover"));
    CHECK(box.run("huffstream --bytes 5K: bad.hfs") == prints(plain.substr(5120)));
}

TEST_CASE("--explain shows the codes of plain input and of archives, and --from-bits reads them") {
    const sandbox box;
    const std::string plain = log_text(5000);
    box.write("a", plain);
    const outcome table = box.run("huffstream -B 2K --explain a");
    CHECK(table == succeeds());
    CHECK(contains(table.out, "entropy"));
    CHECK(box.run("huffstream -B 2K < a | huffstream -d --explain=table") == prints(table.out));
    CHECK(contains(box.run("huffstream --explain=dot a").out, "digraph"));
    CHECK(box.run("huffstream --explain=tree a -o tree") == prints(""));
    CHECK(box.run("huffstream --explain=bits a | huffstream --from-bits") == prints(plain));
    CHECK(box.run("huffstream --from-bits a -o b") == fails_saying("a: line 1"));
    CHECK(box.names() == "a tree");
}

}  // namespace huffstream::test
