// What hfsgrep does that grep has no answer to: other formats, damage, live files and limits.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

expectation reports(const std::string& out, const std::string& cause) {
    return {"status 2, printing " + out + " and saying " + cause, [=](const outcome& result) {
                return result.status == 2 && result.out == out && contains(result.err, cause);
            }};
}

}  // namespace

TEST_CASE("a folder of every kind of file is searched, in order") {
    const sandbox box;
    box.write("log", log_text(200'000) + "a zebra\n");
    REQUIRE(box.run("mkdir d; cp log d/1; huffstream -6 < log > d/2.hfs; gzip < log > d/3.gz\n"
                    "zstd < log > d/4; xz -1 < log > d/5; bzip2 < log > d/6; lz4 < log > d/7\n"
                    "gzip < d/2.hfs > d/8; iconv -t UTF-16 log | huffstream -6 -B 1025 > d/9\n"
                    "(printf '\\xfe\\xff'; iconv -t UTF-16BE log) > d/a\n"
                    "cp d/2.hfs d/.huffstream-0123456789abcdef.tmp; mkfifo d/fifo") == succeeds());
    const std::string line = box.run("grep -nb zebra log").out;
    std::string all;
    for (const char* name : {"1", "2.hfs", "3.gz", "4", "5", "6", "7", "8", "9", "a"}) {
        all.append("d/").append(name).append(":").append(line);
        CHECK(box.run(std::string("cat d/") + name + " | hfsgrep -nb zebra") == prints(line));
    }
    CHECK(box.run("hfsgrep -rnb zebra d") == prints(all));
    CHECK(box.run("hfsgrep --threads 1 -rnb zebra d") == prints(all));
    CHECK(box.run("hfsgrep -c -m2 . d/3.gz") == prints("2\n"));
}

TEST_CASE("many files on all threads come out in order, however much each prints") {
    const sandbox box;
    for (std::uint64_t number = 100; number < 200; ++number) {
        box.write(std::to_string(number), log_text(number % 40 == 0 ? 5'000'000 : 3000, number));
    }
    CHECK(box.run("mkdir p; for f in [0-9]*; do huffstream -3 -B 256K < $f > p/$f; done\n"
                  "cmp <(grep -n -A1 e [0-9]*) <(cd p; hfsgrep -n -A1 e [0-9]*)\n"
                  "cmp <(grep -c e [0-9]*) <(hfsgrep -c e [0-9]*)") == succeeds());
}

TEST_CASE("what cannot be searched is never passed over in silence") {
    const sandbox box;
    box.write("log", "a zebra\n" + log_text(300'000));
    REQUIRE(box.run("gzip -k log; head -c 20000 log.gz > cut.gz; huffstream -q log.gz\n"
                    "huffstream -B 64K < log | tail -c +9 > headless; printf 'PK\\3\\4..' > zip\n"
                    "mkdir bin; cp $(command -v hfsgrep) bin; : > empty.hfs") == succeeds());
    CHECK(box.run("hfsgrep -s zebra cut.gz") == reports("a zebra\n", "unexpected end of file"));
    CHECK(box.run("PATH=$PWD/bin hfsgrep -s zebra log.gz") == reports("", "cannot run gzip"));
    CHECK(box.run("hfsgrep zebra zip") == reports("", "is zip data"));
    CHECK(box.run("hfsgrep zebra log.gz.hfs") == reports("", "holds gzip data"));
    CHECK(box.run("lz4 < log | huffstream -6 | hfsgrep zebra") == reports("", "holds lz4 data"));
    CHECK(box.run("huffstream < log | huffstream -6 | hfsgrep zebra") ==
          reports("", "holds huffstream data"));
    CHECK(box.run("huffstream < log | cat log - | hfsgrep zebra") ==
          reports("a zebra\n", "--recover"));
    CHECK(box.run("tail -c +2 log.gz > b.gz; hfsgrep zebra b.gz") == reports("", "its name says"));
    CHECK(box.run("GZIP=-9 hfsgrep zebra log.gz") == prints("a zebra\n"));
    CHECK(box.run("(bzip2 < log; echo junk) | hfsgrep zebra") == reports("a zebra\n", "garbage"));
    CHECK(box.run("trap '' PIPE; hfsgrep . log | true; exit ${PIPESTATUS[0]}").status == 2);
    CHECK(box.run("hfsgrep zebra headless") == reports("", "--recover"));
    CHECK(box.run("hfsgrep zebra empty.hfs") == reports("", "empty"));
    CHECK(box.run("hfsgrep zebra log >> log") == reports("", "also the output"));
    CHECK(box.run("hfsgrep zebra log > /dev/full") == reports("", "No space"));
    CHECK(box.run("hfsgrep '\\(a\\)\\1' log") == reports("", "hfscat FILE | grep"));
    CHECK(box.run("hfsgrep -E '(.{50}){50}' log") == reports("", "hfscat FILE | grep"));
    CHECK(box.run("hfsgrep -P a log") == reports("", "hfscat FILE | grep"));
    CHECK(box.run("hfsgrep '$(touch made)`touch made`' log.gz || ls made").status == 2);
}

TEST_CASE("a damaged frame is named, and the search goes on with the right numbers") {
    const sandbox box;
    box.write("log", "zebra one\n" + log_text(400'000) + "\nzebra two\n");
    const std::string both = box.run("grep -nb zebra log").out;
    for (const std::string place : {"+4", "+100"}) {
        CAPTURE(place);
        REQUIRE(box.run("huffstream -6 -B 64K -fo a.hfs log\n"
                        "at=$(huffstream -lv --json a.hfs | grep -o 'position\": *[0-9]*' |"
                        " sed -n '3s/.*: *//p')\n"
                        "printf XX | dd of=a.hfs bs=1 seek=$((at" +
                        place + ")) conv=notrunc status=none") == succeeds());
        CHECK(box.run("hfsgrep -nb zebra a.hfs") == reports(both, "at byte"));
        CHECK(box.run("cat a.hfs | hfsgrep -c zebra") == reports("2\n", "at byte"));
    }
    CHECK(box.run("huffstream -6 < log | head -c -9 | hfsgrep -nb zebra") ==
          reports(both, "truncated"));
}

TEST_CASE("--stats shows that a rare word's other frames are passed over") {
    const sandbox box;
    box.write("log", log_text(290'000) + " zebra " + log_text(350'000, 2));
    REQUIRE(box.run("huffstream -6 -B 64K log") == succeeds());
    for (const std::string pattern :
         {"zebra", "-i ZEBRA", "-wE 'zebra|quagga'", "'ze.*bra [0-9]'"}) {
        const outcome result = box.run("LC_ALL=C.UTF-8 hfsgrep --stats -c " + pattern + " log.hfs");
        CHECK(result.out == "1\n");
        CHECK(result.err == "hfsgrep: 1 frame decoded, 9 passed over\n");
    }
}

TEST_CASE("a live archive and a live pipe are searched as far as they go") {
    const sandbox box;
    process writer(box, "exec hfslog --flush-timeout 0 app.hfs");
    writer.send("a zebra\n");
    CHECK(eventually([&] { return box.run("hfsgrep zebra app.hfs") == prints("a zebra\n"); }));

    process searcher(box, "exec hfsgrep --line-buffered -m2 zebra");
    searcher.send("zebra\n");
    CHECK(searcher.output_reaches([](const outcome& so_far) { return so_far.out == "zebra\n"; }));
    searcher.send("zebra\n");
    CHECK(searcher.wait() == prints("zebra\nzebra\n"));

    box.write("log", log_text(2'000'000));
    CHECK(box.run("hfsgrep . log | true; exit ${PIPESTATUS[0]}") == dies_of(SIGPIPE));
    CHECK(box.run("seq 3 > n; { hfsgrep -m1 2; cat; } < n") == prints("2\n3\n"));
}

TEST_CASE("a range of times confines the search, and lines keep their numbers") {
    const sandbox box;
    box.write("log",
              "2026-03-01 09:00:00 a\n2026-03-01 10:00:00 b\n at a\n2026-03-01 11:00:00 a\n"
              "2026-03-01 10:05:00 a\n");
    for (const std::string packing : {"cat", "huffstream -6", "gzip"}) {
        CHECK(box.run(packing + " < log > f; hfsgrep -n -C1 --since '2026-03-01 10:00' --until "
                                "'2026-03-01 10:10' a f") ==
              prints("2-2026-03-01 10:00:00 b\n3: at a\n--\n5:2026-03-01 10:05:00 a\n"));
    }
    CHECK(box.run("echo a | hfsgrep --since today a") == reports("", "--time-format"));
    CHECK(box.run("hfsgrep --since soon a log") == reports("", "--since 'soon'"));
}

TEST_CASE("a line over 256 MiB is refused") {
    const sandbox box;
    CHECK(box.run("head -c 257M /dev/zero | huffstream -B 16M > a.hfs; hfsgrep -c x a.hfs") ==
          reports("0\n", "line 1 is longer than 256 MiB"));
}

TEST_CASE("hfsgrep's man page, manual and completions cover every option") {
    check_options_documented("hfsgrep", "hfsgrep.md", 50);
}

}  // namespace huffstream::test
