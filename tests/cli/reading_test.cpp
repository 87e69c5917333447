// Live, damaged, foreign and plain files, under each option that reads.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("a file with an archive's name is never passed through") {
    const sandbox box;
    const std::string archive = archive_of(log_text(50'000), 1024);
    const std::string zeroed = std::string(512, '\0') + archive.substr(512);
    for (const std::string name : {"z.hfs", "z.hfs.1", "z.hfs-20261221", "Z.HFS", ".hfs"}) {
        CAPTURE(name);
        box.write(name, zeroed);
        for (const std::string command : {"hfscat ", "hfscat --lines :5 ", "hfscat -S .z "}) {
            const outcome result = box.run(command + name);
            CHECK(result == fails_saying("--recover"));
            CHECK(result.out.empty());
        }
    }
    box.write("notes.hfs.txt", "plain\n");
    CHECK(box.run("hfscat notes.hfs.txt") == prints("plain\n"));
}

TEST_CASE("the remains of an archive without its name pass with a warning") {
    const sandbox box;
    const std::string archive = archive_of(log_text(50'000), 1024);
    for (const std::string& remains :
         {std::string(512, '\0') + archive.substr(512), archive.substr(99)}) {
        box.write("z", remains);
        for (const char* command : {"hfscat z", "hfscat < z", "cat z | hfscat"}) {
            const outcome result = box.run(command);
            CHECK(result == warns("--recover"));
            CHECK((result.out == remains));
        }
    }
    box.write("z", random_text(300'000));
    CHECK(box.run("hfscat z") == succeeds());
}

TEST_CASE("another compressor's data passes with a warning that names it") {
    const sandbox box;
    for (const std::string tool : {"gzip", "zstd", "xz", "lz4", "bzip2"}) {
        REQUIRE(box.run("echo hit | " + tool + " -c > a") == succeeds());
        for (const char* command : {"hfscat a", "cat a | huffstream -dcf", "hfscat --bytes 0: a"}) {
            const outcome result = box.run(command);
            CHECK(result == warns(tool));
            CHECK((result.out == box.read("a")));
        }
    }
    CHECK(box.run("hfscat -q a") == succeeds());
}

TEST_CASE("a walk by hfscat selects from the plain files too") {
    const sandbox box;
    REQUIRE(box.run("mkdir d; echo 2026-12-21 10:00:00 old | huffstream > d/a.hfs; "
                    "echo 2026-12-21 11:00:00 new > d/b") == succeeds());
    const std::string old_line = "2026-12-21 10:00:00 old\n";
    for (const std::string option : {"--since 2026-12-21", "--tail 1", "--lines 1:1"}) {
        CAPTURE(option);
        CHECK(box.run("hfscat -qr d " + option) == prints(old_line + box.read("d/b")));
        CHECK(box.run("huffstream -qr d " + option) == prints(old_line));
    }
}

TEST_CASE("hfscat selects from plain files as from archives") {
    const sandbox box;
    REQUIRE(box.run("seq 5 > a; huffstream a") == succeeds());
    for (const std::string option : {"--tail 2", "--lines 2:3", "--bytes 3:7", "--part 2/2"}) {
        CAPTURE(option);
        const std::string expected = box.run("hfscat a.hfs " + option).out;
        CHECK(!expected.empty());
        CHECK(box.run("hfscat a " + option) == prints(expected));
        CHECK(box.run("huffstream a " + option) == fails_saying("not a huffstream archive"));
    }
    CHECK(box.run("seq 5 | hfscat --tail 2") == prints("4\n5\n"));
    CHECK(box.run("{ hfscat; cat; } < a; { huffstream -d; cat; } < a.hfs") ==
          prints(box.read("a") + box.read("a")));

    process follower(box, "exec hfscat --tail 1 --follow a");
    CHECK(follower.output_reaches([](const outcome& got) { return got.out == "5\n"; }));
    box.append("a", "6\n");
    CHECK(follower.output_reaches([](const outcome& got) { return got.out == "5\n6\n"; }));
}

TEST_CASE("a live archive prints its whole frames, but is neither verified nor restored") {
    const sandbox box;
    process writer(box, "exec huffstream --append -o a.hfs --flush-timeout 0");
    REQUIRE(eventually([&] { return box.run("huffstream -l a.hfs").status == 0; }));
    const auto check_readers = [&](const std::string& so_far) {
        for (const char* command :
             {"hfscat a.hfs", "huffstream -d < a.hfs", "huffstream --tail 9 a.hfs",
              "huffstream --recover a.hfs", "huffstream -d -o /dev/fd/1 a.hfs",
              "huffstream -d --explain=bits a.hfs | huffstream --from-bits"}) {
            CAPTURE(command);
            CHECK(box.run(command) == prints(so_far));
        }
        for (const std::string option : {"-t", "-d", "-df -o b", "--part 1/2"}) {
            CAPTURE(option);
            CHECK(box.run("huffstream a.hfs " + option) == fails_saying("being written"));
        }
        CHECK(box.names() == "a.hfs");
    };
    check_readers("");
    writer.send("one\n");
    REQUIRE(eventually([&] { return decode(box.read("a.hfs")).plain == "one\n"; }));
    check_readers("one\n");
    CHECK(writer.finish() == succeeds());
}

TEST_CASE("a lock that is not a writer's does not hide a truncation") {
    const sandbox box;
    box.write("cut.hfs", archive_of(log_text(9000), 1024).substr(0, 3000));
    for (const std::string option : {"--lines 1:", "--bytes 9:", "-dc", "-t"}) {
        CHECK(box.run("flock cut.hfs huffstream cut.hfs " + option) == fails_saying("truncated"));
    }
}

}  // namespace huffstream::test
