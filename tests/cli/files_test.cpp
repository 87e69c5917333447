// Named files: names, attributes, and what is refused.

#include <doctest/doctest.h>
#include <sys/xattr.h>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

/// An access list in the kernel's form. User 4242 may read, and the file's group may not.
const std::string access_list(
    "\2\0\0\0"
    "\1\0\6\0\xFF\xFF\xFF\xFF"
    "\2\0\4\0\x92\x10\0\0"
    "\4\0\0\0\xFF\xFF\xFF\xFF"
    "\x10\0\4\0\xFF\xFF\xFF\xFF"
    "\x20\0\0\0\xFF\xFF\xFF\xFF",
    44);

bool set_list(const std::string& path, const char* name) {
    return ::setxattr(path.c_str(), name, access_list.data(), access_list.size(), 0) == 0;
}

std::string list_of(const std::string& path) {
    std::string list(100, '\0');
    const ssize_t size = ::getxattr(path.c_str(), "system.posix_acl_access", list.data(), 100);
    return list.substr(0, size < 0 ? 0 : static_cast<std::size_t>(size));
}

}  // namespace

TEST_CASE("a file becomes FILE.hfs and comes back, with its mode and times") {
    const sandbox box;
    const std::string plain = log_text(200'000);
    box.write("a", plain);
    const std::string attributes = "stat -c '%a %u %g %y' ";
    const std::string before =
        box.run("chmod 751 a; touch -d '2001-02-03 04:05:06.789' a;" + attributes + "a").out;
    CHECK(box.run("umask 077; huffstream a") == prints(""));
    CHECK(box.names() == "a a.hfs");
    CHECK(box.run(attributes + "a.hfs") == prints(before));
    CHECK(box.run("rm a; unhuffstream a.hfs;" + attributes + "a") == prints(before));
    CHECK(box.names() == "a a.hfs");
    CHECK((box.read("a") == plain));
}

TEST_CASE("the owner carries over where allowed, and a lost group gains nothing" * NEEDS("root")) {
    const sandbox box;
    box.write("a", "secret\n");
    CHECK(box.run("chown 4242:4343 a; chmod 640 a; huffstream a; stat -c '%a %u %g' a.hfs") ==
          prints("640 4242 4343\n"));
    REQUIRE(box.run("chmod 777 .; cp \"$(command -v huffstream)\" h") == succeeds());
    const std::string as_user = "setpriv --reuid 4242 --regid 4242 --clear-groups ./h ";
    CHECK(box.run(as_user + "a -o b; stat -c '%a %g' b") == prints("600 4242\n"));
    CHECK(box.run(as_user + "-o c < a; stat -c %a c") == prints("600\n"));
    CHECK(box.run("chown 0 a; chmod 4755 a;" + as_user + "a -o d; stat -c %a d") ==
          prints("755\n"));
    CHECK(box.run("chmod 600 a;" + as_user + "a -o e") == fails_saying("Permission denied"));
    CHECK(box.run("chmod 644 a;" + as_user + "a -o /e") == fails_saying("/e: cannot create"));
}

TEST_CASE("an access list is copied, and none is inherited from the folder" * NEEDS("acl")) {
    const sandbox box;
    box.write("listed", "secret\n");
    box.write("unlisted", "secret\n");
    REQUIRE(set_list(box.path("listed"), "system.posix_acl_access"));
    REQUIRE(set_list(box.path("."), "system.posix_acl_default"));
    REQUIRE(box.run("chmod 640 unlisted; huffstream listed unlisted") == succeeds());
    CHECK(list_of(box.path("listed.hfs")) == access_list);
    CHECK(list_of(box.path("unlisted.hfs")).empty());
}

TEST_CASE("standard input to -o obeys the umask and a private source") {
    const sandbox box;
    box.write("a", "secret\n");
    CHECK(box.run("umask 027; cat a | huffstream -o b; stat -c %a b") == prints("640\n"));
    CHECK(box.run("umask 077; huffstream -o c < a; stat -c %a c") == prints("600\n"));
    CHECK(box.run("chmod 600 a; huffstream -o d < a; stat -c %a d") == prints("600\n"));
    CHECK(box.run("huffstream --append -o e a; stat -c %a e") == prints("600\n"));
}

TEST_CASE("an existing output is replaced only with -f, and only by a whole one") {
    const sandbox box;
    box.write("a", "new\n");
    box.write("a.hfs", "old\n");
    CHECK(box.run("huffstream --rm a") == fails_saying("a.hfs: already exists"));
    CHECK(box.run("huffstream -df a.hfs") == fails_saying("a.hfs"));
    CHECK(box.read("a") + box.read("a.hfs") == "new\nold\n");
    CHECK(box.run("huffstream -f a") == succeeds());
    CHECK(restores(box.read("a.hfs"), "new\n"));
    CHECK(box.run("ln -s nowhere b; huffstream a -o b") == fails_saying("b: already exists"));
    CHECK(box.run("echo kept > c; ln -s c d; huffstream -f a -o d; cat c") == prints("kept\n"));
}

TEST_CASE("output has its name only when whole, and spares a file that came meanwhile") {
    const sandbox box;
    process child(box, "exec huffstream -o out");
    child.send(log_text(500'000));
    REQUIRE(child.has_taken_input());
    CHECK(box.names().starts_with(".huffstream-"));
    CHECK(!contains(box.names(), "out"));
    box.write("out", "another's\n");
    CHECK(child.finish() == fails_saying("already exists"));
    CHECK(box.names() == "out");
    CHECK(box.read("out") == "another's\n");
}

TEST_CASE("one bad file does not stop the others") {
    const sandbox box;
    const outcome result =
        box.run("echo 1 > a; echo 2 > z; mkdir d; mkfifo f; huffstream a missing d f '' z");
    CHECK(result.status == 1);
    CHECK(lines_of(result.err).size() == 4);
    CHECK(contains(result.err, "missing: cannot open: No such file"));
    CHECK(contains(result.err, "d: is a folder"));
    CHECK(contains(result.err, "f: is not a regular file"));
    CHECK(box.names() == "a a.hfs d f z z.hfs");
    const outcome restored = box.run("huffstream -dc a.hfs a z.hfs");
    CHECK(restored == fails_saying("a: "));
    CHECK(restored.out == "1\n2\n");
}

TEST_CASE("suffixes decide names") {
    const sandbox box;
    box.write("a", "text\n");
    CHECK(box.run("huffstream -S .z --rm a; huffstream -dS .z --rm a.z; cat a") ==
          prints("text\n"));
    CHECK(box.run("huffstream -d a") == fails_saying("does not have the suffix .hfs"));
    CHECK(box.run("huffstream --rm a; huffstream a.hfs") == fails_saying("already has the suffix"));
    CHECK(box.run("huffstream -qf a.hfs; huffstream -d a; cat a") == prints("text\n"));
    CHECK(box.names() == "a a.hfs a.hfs.hfs");
    CHECK(box.run("cp a.hfs .hfs; huffstream -d .hfs") == fails_saying("suffix"));
    CHECK(box.run("cp a.hfs ./-.hfs; huffstream -d -- -.hfs") == prints(""));
    CHECK(box.read("-") == "text\n");
}

TEST_CASE("-r walks folders, passing over links, special files and what is done") {
    const sandbox box;
    REQUIRE(box.run("mkdir -p d/e; echo 1 > d/a; echo 2 > d/e/.b; echo 3 > outside; mkfifo d/f;"
                    "ln -s .. d/up; ln -s ../outside d/link") == succeeds());
    const std::string files = "; find . -type f | sort | xargs";
    CHECK(box.run("huffstream -r --rm d; huffstream -r d/" + files) ==
          prints("./d/a.hfs ./d/e/.b.hfs ./outside\n"));
    CHECK(box.run("echo 4 > d/z; huffstream -rt d; hfscat -r d") == prints("1\n2\n4\n"));
    CHECK(box.run("huffstream -dr --rm d" + files) == prints("./d/a ./d/e/.b ./d/z ./outside\n"));
}

TEST_CASE("--rm removes only what now lives in a file") {
    const sandbox box;
    box.write("a", "text\n");
    CHECK(box.run("huffstream --rm -c a > b.hfs; huffstream --rm -t b.hfs") == succeeds());
    CHECK(box.run("huffstream --rm -l b.hfs; huffstream --rm --tail 1 b.hfs -o c") == succeeds());
    CHECK(box.run("huffstream --rm a -o /dev/null") == warns("kept"));
    CHECK(box.run("huffstream --rm -o d < a") == succeeds());
    CHECK(box.run("ln -s a link; huffstream --rm link") == fails_saying("symbolic link"));
    CHECK(box.names() == "a b.hfs c d link");
    CHECK(box.run("huffstream --rm -f link; huffstream --rm a > redirected") == succeeds());
    CHECK(box.names() == "a.hfs b.hfs c d link.hfs redirected");
    CHECK(box.read("redirected").empty());
}

TEST_CASE("the input is never the output, even with -f") {
    const sandbox box;
    box.write("a", "text\n");
    REQUIRE(box.run("ln a hard; ln -s a soft; ln a a.hfs; echo b > b") == succeeds());
    for (const std::string rest :
         {"a -o a", "a -o ./hard", "a -o soft", "soft -o a", "a", "-o a < a", "-c a >> a",
          "< a >> a", "-c b a >> a", "-d a.hfs", "-l a >> a", "--append a -o a", "--recover a -o a",
          "a -o /dev/fd/1 >> a"}) {
        CAPTURE(rest);
        CHECK(box.run("huffstream -f " + rest) == fails_saying("same file"));
    }
    CHECK(box.read("a") == "text\n");
    CHECK(box.run("huffstream < /dev/null > /dev/null") == succeeds());
}

TEST_CASE("a FIFO, a device or an open descriptor is written to, never replaced") {
    const sandbox box;
    box.write("a", "text\n");
    const std::string archive = archive_of("text\n");
    CHECK(box.run("mkfifo f; huffstream -f a -o f & cat f; wait $!; test -p f") == prints(archive));
    CHECK(box.run("ln -s /dev/null n; huffstream -f a -o n; test -L n") == succeeds());
    CHECK(box.run("ln -s /dev/stdout s; huffstream -f a -o s > b; test -L s; cat b") ==
          prints(archive));
    CHECK(box.run("huffstream a -o /dev/fd/5 5> c; cat c") == prints(archive));
    CHECK(box.run("huffstream -c <(cat a); huffstream a -o -") == prints(archive + archive));
    CHECK(box.run("huffstream -f a -o .") == fails_saying("is a folder"));
}

TEST_CASE("a name for one of our descriptors writes to that descriptor") {
    const sandbox box;
    box.write("h.hfs", archive_of("hello\n"));
    REQUIRE(box.run("ln -s /dev/fd fds; ln -s fds/5 five") == succeeds());
    for (const std::string name :
         {"/dev/stdout", "/dev/stderr", "/dev/fd/5", "//dev/./fd/5", "five", "/proc/self/fd/5",
          "/proc/thread-self/fd/5", "/proc/$$/fd/1"}) {
        for (const std::string job : {"-d", "--tail 1", "--recover"}) {
            const std::string command = ("huffstream h.hfs " + job).append(" -o ").append(name);
            CAPTURE(command);
            CHECK(box.run("{ echo A; " + command + "; echo Z; } > out 2>&1 5>&1") == succeeds());
            CHECK(box.read("out") == "A\nhello\nZ\n");
        }
    }
    CHECK(box.run("{ echo a | huffstream --append -o /dev/stdout; echo b | huffstream; } > out;"
                  "hfscat out") == prints("a\nb\n"));
    // These are closed, so the numbers go to descriptors that the command opens for itself.
    for (const std::string number : {"3", "4", "5", "6"}) {
        const std::string closed = "exec 3>&- 4>&- 5>&- 6>&-; huffstream ";
        CHECK(box.run((closed + "-d h.hfs -o /dev/fd/").append(number)).status == 1);
        CHECK(box.run((closed + "-c /dev/fd/").append(number)) == fails_saying("cannot open"));
    }
    CHECK(box.run("ln -s /dev/stdin in; huffstream -df --rm in -o b < h.hfs; test -L in") ==
          warns("kept"));
}

TEST_CASE("a socket can be named as the input and the output") {
    const sandbox box;
    box.write("through.py", R"(import socket, subprocess
ours, theirs = socket.socketpair()
ours.sendall(open("h.hfs", "rb").read())
ours.shutdown(socket.SHUT_WR)
subprocess.run("huffstream -d /dev/stdin -o /dev/stdout".split(), stdin=theirs, stdout=theirs, check=True)
print(ours.recv(99).decode(), end="")
)");
    box.write("h.hfs", archive_of("hello\n"));
    CHECK(box.run("python3 through.py") == prints("hello\n"));
}

TEST_CASE("another user's pipe can be named as the input and the output" * NEEDS("root")) {
    const sandbox box;
    CHECK(box.run("chmod 755 .; cp \"$(command -v huffstream)\" h; echo text |"
                  "setpriv --reuid 4242 ./h /dev/stdin -o /dev/stdout | hfscat") ==
          prints("text\n"));
}

TEST_CASE("a named file that is compressed already gets a warning") {
    const sandbox box;
    box.write("old.hfs", archive_of("text\n"));
    for (const std::string job :
         {"-9 -o new old.hfs", "-c old.hfs", "-f old.hfs", "--append -o log old.hfs"}) {
        CHECK(box.run("huffstream " + job) == warns("--repack"));
    }
    CHECK(box.run("mkdir d; echo text | gzip > d/a; huffstream -r d") ==
          warns("d/a: is already compressed (gzip)"));
    CHECK(restores(box.read("d/a.hfs"), box.read("d/a")));
    CHECK(box.run("huffstream -qc d/a; huffstream < d/a; huffstream --explain d/a") == succeeds());
    CHECK(box.run("echo BZh is a word > b; printf H > c; huffstream b c") == succeeds());
}

TEST_CASE("--flush-timeout warns where nobody would see the flushes") {
    const sandbox box;
    const std::string flushing = "echo text | huffstream --flush-timeout 100 ";
    CHECK(box.run(flushing + "-o a.hfs") == warns("hfslog"));
    CHECK(restores(box.read("a.hfs"), "text\n"));
    for (const std::string rest : {"> b", "-q -o c", "--append -o d", "-o /dev/stdout > e"}) {
        CHECK(box.run(flushing + rest) == succeeds());
    }
}

TEST_CASE("restoring to a file leaves holes for long runs of zeros" * NEEDS("holes")) {
    const sandbox box;
    const std::string zeros(3'000'001, '\0');
    const std::string plain = zeros + "x\n" + zeros + log_text(5000) + zeros;
    box.write("a.hfs", archive_of(plain));
    box.write("small.hfs", archive_of(plain, 1500));
    for (const std::string job :
         {"-df -o b a.hfs", "-df -T1 -o b small.hfs", "-dc a.hfs > b", "--recover -f -o b a.hfs",
          "--bytes 0: a.hfs -o /dev/stdout > b"}) {
        CAPTURE(job);
        CHECK(box.run("huffstream " + job + "; test $(du -k b | cut -f1) -lt 200") == succeeds());
        CHECK((box.read("b") == plain));
    }
}

TEST_CASE("holes change no byte, wherever the output stands") {
    const sandbox box;
    std::string plain;
    for (const std::size_t run : {1U, 1023U, 1024U, 4096U, 32'767U, 40'000U, 300'000U, 70'000U}) {
        plain.append("x").append(run, '\0');
    }
    for (const std::size_t block_size : {1024U, 5000U, 0U}) {
        const std::string archive = archive_of(plain, block_size);
        box.write("a.hfs", archive);
        CHECK(box.run("{ hfscat a.hfs a.hfs; printf end; } > b; hfscat a.hfs >> b") == succeeds());
        CHECK((box.read("b") == (plain + plain).append("end").append(plain)));
        box.write("b", std::string(plain.size(), 'y'));
        CHECK(box.run("hfscat a.hfs 1<> b") == succeeds());
        CHECK((box.read("b") == plain));
        box.write("junk.hfs", archive + "junk");
        CHECK(box.run("hfscat junk.hfs > b").status == 1);
        CHECK((box.read("b") == plain));
    }
}

TEST_CASE("any name works, and stays inert in messages and JSON") {
    const sandbox box;
    const std::string name = "a b\n\033[31m\"\\\xFF\xC2\x9B\xC3\xA9";
    box.write(name, "text\n");
    const std::string shown = "a b\\n\\x1b[31m\"\\\\\\xff\\xc2\\x9b\xC3\xA9";
    CHECK(box.run("huffstream -v --rm a*") == warns(shown + ".hfs"));
    CHECK(contains(box.run("huffstream -l a*").out, shown + ".hfs\n"));
    CHECK(box.run("huffstream -l --json a* | python3 -c 'import json, sys;"
                  "print(ascii(json.load(sys.stdin.buffer)[0][\"file\"]))'") ==
          prints("'a b\\n\\x1b[31m\"\\\\\\ufffd\\x9b\\xe9.hfs'\n"));
    CHECK(box.run("huffstream -d a*") == succeeds());
    CHECK(box.read(name) == "text\n");

    box.write(std::string(251, 'n'), "the longest that fits\n");
    box.write(std::string(252, 'o'), "too long\n");
    CHECK(box.run("huffstream n*") == succeeds());
    CHECK(box.run("huffstream --rm o*") == fails_saying("too long"));
}

}  // namespace huffstream::test
