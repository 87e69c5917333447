// Standard input to standard output, with good and bad input.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("a pipe round-trips at every level, whatever the threads") {
    const sandbox box;
    const std::string plain = log_text(300'000) + random_text(20'000);
    box.write("a", plain);
    for (int level = 1; level <= 9; ++level) {
        CAPTURE(level);
        const std::string command = "huffstream -B 32K -" + std::to_string(level);
        const outcome packed = box.run("cat a | " + command + " -T1 | tee a.hfs");
        CHECK(restores(packed.out, plain));
        CHECK(box.run(command + " -T2 < a") == prints(packed.out));
        CHECK(box.run("cat a.hfs | huffstream -d -T2") == prints(plain));
    }
}

TEST_CASE("the command writes the library's bytes, whatever the read sizes") {
    const sandbox box;
    const std::string plain = log_text(400'000);
    box.write("a", plain);
    CHECK(box.run("dd if=a bs=777 status=none | huffstream") == prints(archive_of(plain)));
    CHECK(box.run("HUFFSTREAM_KERNEL=portable huffstream - < a") == prints(archive_of(plain)));
    CHECK(box.run("huffstream -B4k < a") == prints(archive_of(plain, 4096)));
    CHECK(box.run("huffstream --block-size=1MiB < a") == prints(archive_of(plain, 1 << 20)));
}

TEST_CASE("threads that read a large file start where standard input stands, and leave it read") {
    const sandbox box;
    const std::string plain = log_text(5'000'000);
    box.write("a", "skipped\n" + plain);
    box.write("b", "skipped\n" + archive_of(plain));
    CHECK(box.run("(read; huffstream -T2; cat) < a") == prints(archive_of(plain)));
    CHECK(box.run("(read; huffstream -d -T2; cat) < b") == prints(plain));
    CHECK(box.run("huffstream -T2 --rm a; huffstream -d -T2 --rm a.hfs; tail -n +2 a") ==
          prints(plain));
    CHECK(box.names() == "a b");
}

TEST_CASE("no input makes an archive of nothing, but is itself no archive") {
    const sandbox box;
    CHECK(box.run("huffstream | huffstream -d") == prints(""));
    CHECK(box.run("huffstream -d") == fails_saying("standard input"));
    CHECK(box.run("huffstream -t") == fails_saying("standard input"));
}

TEST_CASE("an archive cut at any byte is an error after a true prefix") {
    const sandbox box;
    const std::string plain = std::string(1024, 'a') + std::string(1024, 'b') + "end\n";
    const std::string archive = archive_of(plain, 1024);
    for (std::size_t size = 1; size < archive.size(); ++size) {
        CAPTURE(size);
        box.write("cut", archive.substr(0, size));
        const outcome result = box.run(size % 2 == 0 ? "huffstream -d < cut" : "cat cut | hfscat");
        CHECK(result == fails_saying("byte " + std::to_string(size)));
        CHECK(plain.starts_with(result.out));
    }
}

TEST_CASE("damage is named with its place, and points to --recover") {
    const sandbox box;
    const std::string plain = log_text(600'000);
    std::string archive = archive_of(plain, 8192);
    archive[archive.size() / 2] ^= 4;
    box.write("a.hfs", archive);
    for (const char* command : {"huffstream -dc -T1", "huffstream -dcq -T2", "hfscat"}) {
        const outcome result = box.run(command + std::string(" a.hfs"));
        CHECK(result == fails_saying("; --recover reads the rest"));
        CHECK(result.err.starts_with("huffstream: a.hfs: "));
        CHECK(contains(result.err, "at byte "));
        CHECK((result.out == decode(archive).plain));
    }
    CHECK(box.run("huffstream -t a.hfs") == fails_saying("damaged"));
    CHECK(box.run("huffstream -d --rm a.hfs") == fails_saying("damaged"));
    CHECK(box.names() == "a.hfs");
    CHECK(box.run("tail -c +100 a.hfs > b.hfs; huffstream -t b.hfs") == fails_saying("--recover"));
}

TEST_CASE("junk after an archive is an error, and zeros only a warning") {
    const sandbox box;
    const std::string plain = log_text(5000);
    const std::string archive = archive_of(plain);
    box.write("junk", archive + "junk");
    box.write("zeros", archive + std::string(10240, '\0'));
    for (const std::string reader : {"huffstream -d < $f", "cat $f | huffstream -d", "hfscat $f"}) {
        const outcome junk = box.run("f=junk; " + reader);
        CHECK(junk == fails_saying(std::to_string(archive.size())));
        CHECK((junk.out == plain));
        const outcome zeros = box.run("f=zeros; " + reader);
        CHECK(zeros == warns("10240 zero bytes"));
        CHECK((zeros.out == plain));
    }
    CHECK(box.run("huffstream -dcq zeros") == prints(plain));
}

TEST_CASE("joined archives give the joined data, even a few bytes at a time") {
    const sandbox box;
    const std::string one = log_text(5000, 1);
    const std::string two = log_text(7000, 2);
    const std::string none = archive_of("");
    box.write("all", none + archive_of(one, 1024) + none + archive_of(two, 4096) + none);
    CHECK(box.run("huffstream -d < all") == prints(one + two));
    CHECK(box.run("dd if=all bs=3 status=none | huffstream -d") == prints(one + two));
}

TEST_CASE("another compressor's data is named as such") {
    const sandbox box;
    box.write("a", log_text(2000));
    for (const std::string tool : {"gzip", "zstd", "xz", "lz4", "bzip2"}) {
        CHECK(box.run(tool + " -c < a > b; huffstream -d < b") == fails_saying(tool));
    }
    CHECK(box.run("huffstream -d < a") == fails_saying("not a"));
}

TEST_CASE("-dcf and hfscat pass plain data through, but never into a file") {
    const sandbox box;
    const std::string plain = log_text(300'000);
    box.write("plain", plain);
    box.write("short", "hi\n");
    box.write("empty", "");
    box.write("b.hfs", archive_of("packed\n"));
    CHECK(box.run("hfscat short b.hfs empty plain") == prints("hi\npacked\n" + plain));
    CHECK(box.run("cat plain | huffstream -dcf") == prints(plain));
    CHECK(box.run("cp plain c.hfs; huffstream -df c.hfs") == fails_saying("c.hfs"));
    CHECK(box.run("huffstream -tf plain") == fails_saying("plain"));
    CHECK(box.run(": > lost.hfs; hfscat lost.hfs") == fails_saying("lost.hfs"));
}

TEST_CASE("a reader that closes early ends the process quietly") {
    const sandbox box;
    box.write("a", log_text(5'000'000));
    REQUIRE(box.run("huffstream a") == succeeds());
    for (const std::string job : {"-T1 -c a", "-T2 -c a", "-T1 -dc a.hfs", "-T2 -dc a.hfs"}) {
        CAPTURE(job);
        const std::string pipeline = "huffstream " + job + " | head -c 1500000 > /dev/null";
        CHECK(box.run(pipeline) == dies_of(SIGPIPE));
        const outcome ignoring = box.run("trap '' PIPE; " + pipeline);
        CHECK(ignoring.status == 1);
        CHECK(ignoring.err.empty());
    }
}

TEST_CASE("non-blocking descriptors and interrupted calls lose nothing") {
    const sandbox box;
    const auto filter = [&](const std::string& command, std::string_view data) {
        process child(box, "exec " + command, wiring::nonblocking_pipes);
        for (; !data.empty(); data.remove_prefix(std::min<std::size_t>(data.size(), 250'000))) {
            child.send(data.substr(0, 250'000));
            child.signal(SIGSTOP);
            sleep_ms(2);
            child.signal(SIGCONT);
            sleep_ms(2);
        }
        return child.finish();
    };
    const std::string plain = log_text(3'000'000);
    CHECK(filter("huffstream -T2", plain) == prints(archive_of(plain)));
    CHECK(filter("huffstream -d -T2", archive_of(plain)) == prints(plain));
}

TEST_CASE("closed standard descriptors are errors, and no file takes their place") {
    const sandbox box;
    box.write("a", "text\n");
    CHECK(box.run("huffstream -c a >&-") == fails_saying("standard output: cannot write"));
    CHECK(box.run("huffstream <&-") == fails_saying("standard input: cannot read"));
    CHECK(box.run("huffstream -v --progress a <&- >&- 2>&-") == succeeds());
    CHECK(restores(box.read("a.hfs"), "text\n"));
}

TEST_CASE("sizes and offsets stay exact beyond 4 GiB") {
    const sandbox box;
    // Joined streams of zeros stand in for a long one, which tests/bench/process.py runs.
    box.write("zeros", archive_of(std::string(std::size_t{16} << 20, '\0'), 16 << 20));
    box.write("end", archive_of("first\nlast\n"));
    REQUIRE(box.run("cat $(yes zeros | head -257) end > a.hfs") == succeeds());
    CHECK(contains(box.run("huffstream -l a.hfs").out, " 4311744523 "));
    CHECK(box.run("huffstream --bytes 4311744518: a.hfs") == prints("last\n"));
    CHECK(box.run("huffstream --bytes 4G:4294967298 a.hfs") == prints(std::string(2, '\0')));
}

}  // namespace huffstream::test
