// Files that another program is writing: none is removed, replaced or written into.

#include <doctest/doctest.h>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

/// Starts the command, and has strace stop it after a system call.
class stopped_command {
public:
    stopped_command(const sandbox& box, const std::string& call, const std::string& job)
        : box_(box),
          child_(box, traced("-o trace " + call + ":signal=STOP") + "huffstream " + job) {
        const auto shows = [&](const char* text) { return contains(box.read("trace"), text); };
        eventually([&] { return shows("stopped by") || shows("exit_group"); });
        REQUIRE(shows("stopped by"));
    }

    outcome resume() {
        REQUIRE(box_.run("kill -CONT $(head -1 trace | cut -d' ' -f1)") == succeeds());
        return child_.finish();
    }

private:
    const sandbox& box_;
    process child_;
};

/// Tries every way to take the archive "a.hfs" from its writer.
void check_stays(const sandbox& box) {
    const std::string before = box.read("a.hfs");
    REQUIRE(box.run("echo x > x; cp x a; ln a.hfs hard; ln -s a.hfs soft; huffstream x") ==
            succeeds());
    for (const std::string job :
         {"-f a", "-f x -o a.hfs", "-f x -o hard", "-f x -o soft", "-df x.hfs -o a.hfs",
          "-f --recover x.hfs -o a.hfs", "-f --explain x -o a.hfs", "-f --output-dir . a",
          "-qf --rm a.hfs -o b", "-qf --rm hard", "-qf --rm soft", "-qf --rm --append -o c a.hfs",
          "-c x >> a.hfs", "-c x 1<> hard", "x -o /dev/fd/5 5>> soft", "-l x.hfs >> a.hfs"}) {
        CAPTURE(job);
        CHECK(box.run("huffstream " + job) == fails_saying("locked by another writer"));
    }
    CHECK(box.run("huffstream -df --rm a.hfs").status == 1);
    CHECK(box.run("test a.hfs -ef hard; test -L soft") == succeeds());
    CHECK(box.read("a.hfs") == before);
}

}  // namespace

TEST_CASE("a file that --append holds stays, under any name and even with -f") {
    const sandbox box;
    process writer(box, "exec huffstream --append --flush-timeout 0 -o a.hfs");
    writer.send("old\n");
    REQUIRE(eventually([&] { return decode(box.read("a.hfs")).plain == "old\n"; }));
    check_stays(box);
    writer.send("new\n");
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("a.hfs"), "old\nnew\n"));
}

TEST_CASE("so does one that release 1.0's --append holds, with only an flock") {
    const sandbox box;
    const std::string whole = archive_of("old\n");
    box.write("a.hfs", whole.substr(0, whole.size() - 1));
    process writer(box, "exec 9>> a.hfs; flock 9; echo ready; cat");
    REQUIRE(writer.output_reaches([](const outcome& so_far) { return !so_far.out.empty(); }));
    check_stays(box);
}

TEST_CASE("a finished archive stays while --append waits to add to it") {
    const sandbox box;
    box.write("a.hfs", archive_of("old\n"));
    process writer(box, "exec huffstream --append --flush-timeout 600000 -o a.hfs");
    writer.send("new\n");
    REQUIRE(writer.has_taken_input());
    CHECK(box.run("huffstream -df --rm a.hfs").status == 1);
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("a.hfs"), "old\nnew\n"));
}

TEST_CASE("a live archive stays although we may not open it" * NEEDS("root+linux")) {
    const sandbox box;
    process writer(box, "umask 077; exec huffstream --append -o a.hfs");
    writer.send("old\n");
    REQUIRE(writer.has_taken_input());
    REQUIRE(box.run("chmod 777 .; cp \"$(command -v huffstream)\" h") == succeeds());
    const std::string replace = "echo new | setpriv --reuid 4242 ./h -f -o a.hfs";
    CHECK(box.run(replace) == fails_saying("locked by another writer"));
    CHECK(writer.finish() == succeeds());
    CHECK(box.run(replace + "; hfscat a.hfs") == prints("new\n"));
}

TEST_CASE("a script may still run the command under flock" * NEEDS("linux")) {
    const sandbox box;
    CHECK(box.run("echo 1 > a; flock a huffstream --rm a; echo 2 | flock a.hfs huffstream >> a.hfs;"
                  "flock a.hfs huffstream -d --rm a.hfs; cat a") == prints("1\n2\n"));
    CHECK(box.run("exec 9>> a; flock 9; huffstream -f --rm a") == succeeds());
    CHECK(box.names() == "a.hfs");
}

TEST_CASE("an archive that --append begins while the output is being made stays") {
    const sandbox box;
    process replacer(box, "exec huffstream -f -o a.hfs");
    replacer.send("other\n");
    REQUIRE(replacer.has_taken_input());
    process writer(box, "exec huffstream --append -o a.hfs");
    writer.send("live\n");
    REQUIRE(writer.has_taken_input());
    CHECK(replacer.finish() == fails_saying("locked by another writer"));
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("a.hfs"), "live\n"));
    CHECK(box.names() == "a.hfs");
}

TEST_CASE("no writer starts between the check and the removal" * NEEDS("strace+linux")) {
    // The call is made to fail, so that the command stops just before it would have taken effect.
    for (const auto& [call, job] :
         {std::pair{"-e inject=/^unlink:error=EIO", "-d --rm a.hfs"},
          {"-e 'inject=/^rename(at)?$':error=EIO", "-f -o a.hfs < /dev/null"}}) {
        const sandbox box;
        box.write("a.hfs", archive_of("old\n"));
        stopped_command remover(box, call, job);
        CHECK(box.run("flock -n a.hfs true").status == 1);
        CHECK(box.run("huffstream --append -o a.hfs").status == 1);
        CHECK(remover.resume() == fails_saying("Input/output error"));
    }
}

TEST_CASE("a source that is open for writing stays, unless -f" * NEEDS("linux")) {
    const sandbox box;
    box.write("b.hfs", archive_of("text\n"));
    CHECK(box.run("exec 5>> a; echo a >&5; huffstream --rm a 5>&-") ==
          fails_saying("a: not removed, because it is open for writing"));
    CHECK(box.run("exec 5<> b.hfs; huffstream -d --rm b.hfs 5>&-") ==
          fails_saying("open for writing"));
    CHECK(box.names() == "a a.hfs b b.hfs");
    CHECK(box.run("exec 5>> a 6< b; huffstream -f --rm a; huffstream --rm b -o d") == succeeds());
    CHECK(box.names() == "a.hfs b.hfs d");
}

TEST_CASE("a source that --rm must keep is not appended, so trying again doubles no line" *
          NEEDS("linux")) {
    const sandbox box;
    CHECK(box.run("exec 5>> a; echo one >&5; huffstream -q --rm --append -o c a") ==
          fails_saying("open for writing"));
    CHECK(box.names() == "a");
    CHECK(box.run("exec 5>> a; huffstream -f --rm --append -o c a; hfscat c") == prints("one\n"));
    CHECK(box.names() == "c");
}

TEST_CASE("a source that changes as it is read gets a warning" * NEEDS("strace")) {
    for (const std::string job : {"< a > b", "-o b < a", "a -o b"}) {
        for (const std::string change : {"echo more >> a", ": > a"}) {
            CAPTURE(job);
            const sandbox box;
            box.write("a", log_text(300'000));
            stopped_command command(box, "-P a -e inject=read:when=2", "-T1 " + job);
            REQUIRE(box.run(change) == succeeds());
            CHECK(command.resume() == warns("changed while it was read"));
        }
    }
}

}  // namespace huffstream::test
