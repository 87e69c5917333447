// The programs that call a compressor, used as docs/recipes.md shows.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("tar creates, lists and extracts, and notices damage") {
    const sandbox box;
    const std::string plain = log_text(2'000'000);
    REQUIRE(box.run("mkdir logs out; echo first > logs/a") == succeeds());
    box.write("logs/b", plain);
    CHECK(box.run("tar -I 'huffstream -2 -B 1M' --sort=name -cf l.tar.hfs logs;"
                  "huffstream -t l.tar.hfs; tar -I huffstream -tf l.tar.hfs") ==
          prints("logs/\nlogs/a\nlogs/b\n"));
    CHECK(box.run("tar -I 'huffstream -2 -B 1M' -C out -xf l.tar.hfs; cat out/logs/b") ==
          prints(plain));
    CHECK(box.run("tar -I huffstream -xOf l.tar.hfs --occurrence logs/a") == prints("first\n"));
    // Into a pipe, tar may pad the archive with zeros.
    CHECK(box.run("tar -I huffstream -cf - logs | tar -I 'huffstream -q' -xOf - logs/b") ==
          prints(plain));
    CHECK(box.run("truncate -s -64 l.tar.hfs; tar -I huffstream -tf l.tar.hfs").status != 0);
}

TEST_CASE("sort compresses its temporary files") {
    const sandbox box;
    box.write("a", log_text(1'000'000));
    box.write("counting", "#!/bin/sh\necho \"$@\" >> calls\nexec huffstream \"$@\"\n");
    CHECK(box.run("chmod +x counting; sort -S 200K -T . --compress-program=./counting a") ==
          prints(box.run("sort a").out));
    CHECK(contains(box.read("calls"), "-d\n"));
}

TEST_CASE("logrotate rotates without a word") {
    const sandbox box;
    box.write("setup", R"(cat > rotate.conf <<END
$PWD/app.log {
    rotate 4
    compress
    compresscmd $(command -v huffstream)
    uncompresscmd $(command -v unhuffstream)
    compressext .hfs
    compressoptions -6
}
END)");
    REQUIRE(box.run("source ./setup") == succeeds());
    for (const std::uint64_t day : {1U, 2U}) {
        box.write("app.log", log_text(100'000, day));
        CHECK(box.run("logrotate -f -s state rotate.conf") == prints(""));
    }
    CHECK(restores(box.read("app.log.1.hfs"), log_text(100'000, 2)));
    CHECK(restores(box.read("app.log.2.hfs"), log_text(100'000, 1)));
}

TEST_CASE("ripgrep searches archives and plain files alike") {
    const sandbox box;
    box.write("a.hfs", archive_of("a needle\n" + log_text(3'000'000)));
    box.write("b", "hay\nanother needle\n");
    box.write("empty", "");
    const std::string found = "./a.hfs:1:a needle\n./b:2:another needle\n";
    CHECK(box.run("rg --pre hfscat -n --sort path needle .") == prints(found));
    CHECK(box.run("rg --pre hfscat --pre-glob '*.hfs' -m1 -n --sort path needle .") ==
          prints(found));
}

TEST_CASE("less opens archives through LESSOPEN") {
    const sandbox box;
    box.write("a.hfs", archive_of("text\n"));
    CHECK(box.run("LESSOPEN='|hfscat -- %s' less a.hfs") == prints("text\n"));
}

TEST_CASE("GNU parallel compresses pieces apart, and works on parts apart") {
    const sandbox box;
    const std::string plain = log_text(900'000);
    box.write("a", plain);
    const std::string parallel = "PARALLEL_HOME=$PWD parallel --will-cite -k ";
    CHECK(box.run(parallel + "--pipepart -a a --block 300K huffstream -6 > a.hfs") == succeeds());
    CHECK(restores(box.read("a.hfs"), plain));
    CHECK(box.run("huffstream -l a.hfs | awk 'END { print ($1 > 1) }'") == prints("1\n"));
    CHECK(box.run(parallel + "huffstream --part {}/4 a.hfs ::: 1 2 3 4") == prints(plain));
    CHECK(
        box.run(parallel + "'huffstream --part {}/4 a.hfs | huffstream -2' ::: 1 2 3 4 | hfscat") ==
        prints(plain));
}

}  // namespace huffstream::test
