// --output-dir.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("--output-dir takes the outputs, and is made if need be") {
    const sandbox box;
    CHECK(box.run("mkdir d; echo 1 > a; echo 2 > d/b; huffstream --output-dir x/y a \"$PWD/d/b\";"
                  "huffstream -d --rm --output-dir=z/ x/y/a.hfs x/y/b; cat z/a z/b;"
                  "find . -type f | sort | xargs") == prints("1\n2\n./a ./d/b ./z/a ./z/b\n"));
    CHECK(box.run("huffstream --rm --output-dir a d/b") == fails_saying("a: is not a folder"));
    CHECK(box.run("huffstream --output-dir new missing") == fails_saying("missing: cannot open"));
    CHECK(box.run("ln -s d link; huffstream --output-dir link a; ls d | xargs") ==
          prints("a.hfs b\n"));
    CHECK(box.names() == "a d link x z");
}

TEST_CASE("with -r it mirrors the folders, and no more openly than they are") {
    const sandbox box;
    REQUIRE(box.run("mkdir -p in/logs/{web,empty}; echo 1 > in/logs/a; echo 2 > in/logs/web/a;"
                    "chmod 750 in/logs; chmod 700 in/logs/web; cp -a in copy") == succeeds());
    CHECK(box.run("huffstream -r --rm --output-dir out in/logs/; find in -type f;"
                  "find out -printf '%p %m\\n' | sort | xargs") ==
          prints("out 755 out/logs 750 out/logs/a.hfs 644 out/logs/empty 755 out/logs/web 700 "
                 "out/logs/web/a.hfs 644\n"));
    CHECK(box.run("huffstream -dr --output-dir back out/logs/.; diff -r back copy/logs; stat -c %a "
                  "back") == prints("750\n"));
    CHECK(box.run("cd copy/logs/web; huffstream -r --output-dir ../../../up ..; ls ../../../up | "
                  "xargs") == prints("a.hfs empty web\n"));
    CHECK(box.run("mkdir trap; ln -s ../in trap/logs; huffstream -r --output-dir trap copy/logs") ==
          fails_saying("trap/logs: is not a folder"));
}

TEST_CASE("a walk passes over the output folder") {
    const sandbox box;
    const std::string files = "; find . -type f | sort | xargs";
    REQUIRE(box.run("mkdir -p d/e; echo 1 > d/e/a") == succeeds());
    CHECK(box.run("huffstream -r --output-dir d/e/out d; echo 2 > d/e/out/note;"
                  "huffstream -rf --output-dir d/e/out d" +
                  files) == prints("./d/e/a ./d/e/out/d/e/a.hfs ./d/e/out/note\n"));
    CHECK(box.run("rm -r d/e/out; huffstream -r --output-dir d d" + files) ==
          prints("./d/d/e/a.hfs ./d/e/a\n"));
    CHECK(box.run("rm -r d/d; huffstream -r --rm --output-dir . ." + files) ==
          prints("./d/e/a.hfs\n"));
}

TEST_CASE("two sources never end in one output, even with -f") {
    const sandbox box;
    REQUIRE(box.run("mkdir x y; echo 1 > x/a; echo 2 > y/a") == succeeds());
    CHECK(box.run("huffstream -f --output-dir out x/a ./x/a") == succeeds());
    CHECK(box.run("huffstream -f --rm --output-dir out x/a y/a") ==
          fails_saying("y/a: skipped, because out/a.hfs is already the output of another file"));
    CHECK(box.run("hfscat out/a.hfs y/a") == prints("1\n2\n"));

    box.write("b.z", archive_of("3\n"));
    box.write("b.hfs", archive_of("4\n"));
    CHECK(box.run("huffstream -df --rm -S .z b.z b.hfs") == fails_saying("b.hfs: skipped"));
    CHECK(box.run("hfscat b b.hfs") == prints("3\n4\n"));
}

TEST_CASE("--rm syncs each new folder's name before it removes a source" * NEEDS("strace+linux")) {
    const sandbox box;
    REQUIRE(box.run("mkdir d; echo 1 > d/a;" + traced("-o trace") +
                    "huffstream -r --rm --output-dir out d") == succeeds());
    CHECK(box.run("grep -oE 'mkdir|fsync|rename|unlink' trace | xargs") ==
          prints("mkdir fsync mkdir fsync fsync rename fsync unlink\n"));
}

}  // namespace huffstream::test
