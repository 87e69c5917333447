#include <doctest/doctest.h>

#include "cli/logs.hpp"

namespace huffstream::test {

TEST_CASE("--repack recodes at level 6 or the level given, and keeps the file's attributes") {
    const sandbox box;
    const std::string plain = log_lines(200'000);
    box.write("plain", plain);
    box.write("a.hfs",
              loose_archive_of(plain.substr(0, 50'000)) + archive_of(plain.substr(50'000)));
    box.write("empty.hfs", archive_of(""));
    CHECK(box.run("chmod 604 a.hfs; touch -d @1000 a.hfs; ln -s a.hfs link;"
                  "huffstream --repack link empty.hfs; test -L link; stat -c '%a %Y' a.hfs;"
                  "huffstream -6 -c plain | cmp - a.hfs") == prints("604 1000\n"));
    CHECK(restores(box.read("empty.hfs"), ""));
    CHECK(box.run(
              "huffstream --repack -9 -B 64K -r .; huffstream -9 -B 64K -c plain | cmp - a.hfs") ==
          prints(""));
    CHECK(box.run("huffstream --repack -v -1 a.hfs") == warns(" -> "));
    CHECK(restores(box.read("a.hfs"), plain));
    CHECK(box.read("a.hfs").size() > plain.size() / 2);
    CHECK(box.names() == "a.hfs empty.hfs link plain");
}

TEST_CASE("--repack leaves as it is what it cannot replace with all of its contents") {
    const sandbox box;
    const std::string sound = archive_of(log_text(300'000));
    std::string damaged = sound;
    damaged[sound.size() / 2] ^= 1;
    box.write("damaged", damaged);
    box.write("cut", sound.substr(0, sound.size() - 64));
    box.write("junk", sound + "junk");
    box.write("text", "text\n");
    box.write("linked", sound);
    process writer(box, "ln linked other; exec hfslog --flush-timeout 0 live");
    writer.send("line\n");
    REQUIRE(reaches(box, "live", "line\n"));
    const std::string before = box.run("md5sum *").out;
    for (const auto& [job, cause] : {std::pair{"damaged", "is damaged"},
                                     {"cut", "truncated"},
                                     {"junk", "junk follows"},
                                     {"text", "not a huffstream archive"},
                                     {"linked", "other hard links"},
                                     {"-f live", "locked by another writer"},
                                     {"< linked", "needs named files"},
                                     {"-c linked", "cannot be used together"},
                                     {"-t linked", "cannot be used together"}}) {
        const std::string command = std::string("huffstream --repack ") + job;
        CAPTURE(command);
        CHECK(box.run(command) == fails_saying(cause));
    }
    CHECK(box.run("md5sum *") == prints(before));
    CHECK(!contains(box.names(), ".tmp"));
}

}  // namespace huffstream::test
