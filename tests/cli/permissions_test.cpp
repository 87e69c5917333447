// No output is more readable than its source. User 4343 is the one who must not see it.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("a folder's default access list opens no output of a closed source" * NEEDS("root+acl")) {
    const sandbox box;
    REQUIRE(box.run("chmod 755 .; mkdir d; echo secret > s; huffstream --explain=bits s > bits;"
                    "chmod 640 s bits; huffstream s; mkfifo -m 640 fifo; ln -s out d/link;"
                    "setfacl -d -m u:4343:rx d") == succeeds());
    const std::string reads = "; setpriv --reuid 4343 --regid 4343 --clear-groups cat d/out";
    for (const std::string job :
         {"s -o d/out", "-o d/out < s", "--append -o d/out s", "--append -o d/out < s",
          "--append -o d/link s", "-d s.hfs -o d/out", "-d -o d/out < s.hfs",
          "--recover s.hfs -o d/out", "--tail 1 s.hfs -o d/out", "--part 1/1 s.hfs -o d/out",
          "--explain s -o d/out", "--from-bits bits -o d/out",
          "fifo -o d/out & cat s > fifo; wait $!"}) {
        CAPTURE(job);
        REQUIRE(box.run("rm -f d/out; huffstream " + job + "; test -s d/out") == succeeds());
        CHECK(contains(box.run(':' + reads).err, "Permission denied"));
    }
    // Where the source sets no limit, the folder's list is the user's wish.
    CHECK(box.run("rm d/out; echo open | huffstream -o d/out" + reads) == succeeds());
    CHECK(box.run("rm d/out; chmod 644 s; huffstream --append -o d/out s" + reads) == succeeds());
}

TEST_CASE("an output is private if an access list cannot be read or removed" *
          NEEDS("strace+acl")) {
    const sandbox box;
    REQUIRE(box.run("echo secret > s; chmod 640 s") == succeeds());
    for (const std::string fault :
         {"fgetxattr:error=EIO", "fgetxattr:error=EACCES", "fremovexattr:error=EIO"}) {
        for (const std::string job : {"s", "< s", "--append s", "--explain s"}) {
            CAPTURE(fault);
            CAPTURE(job);
            CHECK(box.run("rm -f out;" +
                          traced("-e inject=" + fault).append("huffstream -o out ").append(job) +
                          "; stat -c %a out") == prints("600\n"));
        }
    }
    CHECK(box.run(traced("-e inject=fgetxattr,fremovexattr:error=EOPNOTSUPP") +
                  "huffstream s; stat -c %a s.hfs") == prints("640\n"));
}

TEST_CASE("a named pipe's mode limits its output, and a group keeps what it had") {
    const sandbox box;
    CHECK(box.run("mkfifo -m 600 f; huffstream f -o a & echo secret > f; wait $!; stat -c %a a") ==
          prints("600\n"));
    CHECK(box.run("huffstream <(echo open) -o b; stat -c %a b") == prints("644\n"));
    CHECK(box.run("chmod 660 b; huffstream -d -o c < b; stat -c %a c") == prints("640\n"));
}

TEST_CASE("a closed file is not appended to an archive that more users may read") {
    const sandbox box;
    box.write("a.hfs", archive_of("open\n"));
    REQUIRE(box.run("echo secret > s; chmod 640 s; chmod 644 a.hfs") == succeeds());
    CHECK(box.run("huffstream --append --rm -o a.hfs s") == fails_saying("more users may read it"));
    CHECK(box.run("huffstream --append -o a.hfs < s") == fails_saying("more users may read it"));
    CHECK(box.run(
              "huffstream --append -f -o a.hfs s; chmod 640 a.hfs; huffstream --append -o a.hfs s;"
              "hfscat a.hfs") == prints("open\nsecret\nsecret\n"));
    CHECK(box.run("huffstream --append -o b.hfs s s; hfscat b.hfs") == prints("secret\nsecret\n"));
}

TEST_CASE("nor to one that another group, list or owner opens" * NEEDS("root+acl")) {
    const sandbox box;
    for (const std::string widen :
         {"chgrp 4343 a.hfs", "setfacl -m u:4343:r a.hfs", "setfacl -m u:4343:- s",
          "chmod 600 s a.hfs; chown 4343 a.hfs"}) {
        CAPTURE(widen);
        CHECK(box.run("rm -f s a.hfs; echo secret > s; chmod 640 s; huffstream s -o a.hfs;" +
                      widen + "; huffstream --append -o a.hfs s") ==
              fails_saying("more users may read it"));
    }
}

TEST_CASE("mode and times are set before the owner, who alone may set them" * NEEDS("root")) {
    const sandbox box;
    const std::string attributes = "; stat -c '%a %u %g %Y' ";
    REQUIRE(box.run("echo text > a; chown 4242:4343 a; chmod 640 a; touch -d @1000000000 a;"
                    "mkdir -m 1777 sticky; chown 4444 sticky") == succeeds());
    for (const std::string out : {"b", "sticky/b"}) {
        CHECK(box.run(("setpriv --bounding-set -fowner huffstream a -o " + out)
                          .append(attributes)
                          .append(out)) == prints("640 4242 4343 1000000000\n"));
    }
    CHECK(box.run("chmod 6750 a; huffstream a" + attributes + "a.hfs") ==
          prints("6750 4242 4343 1000000000\n"));
}

}  // namespace huffstream::test
