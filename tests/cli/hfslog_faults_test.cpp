// hfslog and --repack with full disks, failing calls, SIGKILL, and other programs at the same name.

#include <doctest/doctest.h>

#include <csignal>
#include <cstdlib>

#include "cli/logs.hpp"
#include "log/replacement.hpp"

namespace huffstream::test {
namespace {

/// Full frames, which are copied, and then enough loose ones to start a compaction at level 1.
struct earlier_run {
    std::string tight = log_lines(270'000);
    std::string loose = log_lines(60'000, 2);
    std::string plain = tight + loose;
    std::string archive = archive_of(tight) + loose_archive_of(loose);
};

/// Traces the calls on the archive, its replacement and their folder.
std::string traced_on_archive(const std::string& options) {
    return traced("-o trace -P $PWD -P $PWD/. -P $PWD/app.hfs -P $PWD/" +
                  logs::replacement_name("app.hfs") + ' ' + options);
}

/// Runs `job` with the first, the second and so on of each of `calls` made to fail, and gives
/// `check` the result. Only with HUFFSTREAM_EVERY_FAULT does that go on beyond the second.
void for_each_fault(const std::vector<std::string>& calls, const std::string& fault,
                    const std::string& job,
                    const std::function<void(const sandbox&, const outcome&)>& check) {
    const earlier_run old;
    const int last = std::getenv("HUFFSTREAM_EVERY_FAULT") != nullptr ? 1000 : 2;
    int injected = 0;
    for (const std::string& call : calls) {
        for (int count = 1; count <= last; ++count) {
            const std::string injection =
                std::string(call).append(":").append(fault).append(":when=") +
                std::to_string(count);
            CAPTURE(job);
            CAPTURE(injection);
            const sandbox box;
            box.write("app.hfs", old.archive);
            const outcome result = box.run(traced_on_archive("-e inject=" + injection).append(job));
            check(box, result);
            if (result.status < 128 && !contains(box.read("trace"), "INJECTED")) {
                break;
            }
            ++injected;
        }
    }
    CHECK(injected >= 6);
}

const std::vector<std::string> changing_calls = {"openat",   "/^copy_file", "write",  "fsync",
                                                 "/^rename", "/^unlink",    "fchmod", "close"};
const std::vector<std::string> other_calls = {"pread64", "/stat",  "fcntl",      "flock",
                                              "lseek",   "fchown", "/^readlink", "/^getdents"};

const std::string two_lines = " app.hfs < <(echo one; sleep .1; echo two)";
const std::vector<std::string> log_jobs = {"hfslog -1 --flush-timeout 0" + two_lines,
                                           "hfslog -1 --flush-timeout 0 --rotate 99K" + two_lines};

}  // namespace

TEST_CASE("a failed call in compaction or rotation costs no line" * NEEDS("strace+linux")) {
    const std::string plain = earlier_run().plain + "one\ntwo\n";
    const auto check = [&](const sandbox& box, const outcome& result) {
        // A failed sync is the one thing that trying again does not mend.
        CHECK((result.status == 0 || contains(result.err, "may not be on the disk")));
        CHECK((whole_log(box).plain == plain));
        CHECK(box.run("hfslog -q app.hfs") == succeeds());
        CHECK(!contains(box.names(), ".tmp"));
    };
    for (const std::string& job : log_jobs) {
        for_each_fault(changing_calls, "error=EIO", job, check);
        for_each_fault(other_calls, "error=EIO", job, check);
    }
}

TEST_CASE("SIGKILL in compaction or rotation leaves each line once" * NEEDS("strace")) {
    const std::string old = earlier_run().plain;
    for (const std::string& job : log_jobs) {
        for_each_fault(changing_calls, "signal=KILL", job, [&](const sandbox& box, const outcome&) {
            const std::string left = whole_log(box).plain;
            CHECK((left == old || left == old + "one\n" || left == old + "one\ntwo\n"));
            CHECK(box.run("echo next | hfslog -1 -q app.hfs") == succeeds());
            CHECK((whole_log(box).plain == left + "next\n"));
            CHECK(whole_log(box).whole);
            CHECK(!contains(box.names(), ".tmp"));
        });
    }
}

TEST_CASE("--repack leaves a whole archive after any failed call or death" * NEEDS("strace")) {
    const earlier_run old;
    for (const std::string fault : {"error=EIO", "signal=KILL", "signal=TERM"}) {
        const auto check = [&](const sandbox& box, const outcome& result) {
            CHECK(restores(box.read("app.hfs"), old.plain));
            CHECK((result.status > 1 ||
                   (box.read("app.hfs") == old.archive) == (result.status == 1)));
            CHECK(box.run("huffstream --repack -1 app.hfs") == succeeds());
            CHECK(box.names() == "app.hfs trace");
        };
        for_each_fault(changing_calls, fault, "huffstream --repack -1 $PWD/app.hfs", check);
    }
}

TEST_CASE("another program at the name during the swap loses and doubles nothing" *
          NEEDS("strace+linux")) {
    const earlier_run old;
    for (const std::string other : {"mv app.hfs app.1", "mv app.hfs app.1; touch app.hfs",
                                    "ln app.hfs app.1; rm app.hfs", "cp app.hfs app.1; : > app.hfs",
                                    "exec 3<> app.hfs; cat <&3 > app.1; sleep .6; : > /dev/fd/3"}) {
        CAPTURE(other);
        const sandbox box;
        box.write("app.hfs", old.archive);
        process writer(box, traced_on_archive("-e inject=renameat2:delay_enter=400ms:when=1") +
                                "hfslog -1 app.hfs");
        REQUIRE(eventually([&] { return contains(box.read("trace"), "RENAME_EXCHANGE"); }));
        CHECK(box.run(other) == succeeds());
        writer.send("new\n");
        CHECK(writer.finish().status == 0);
        CHECK((decode(box.read("app.1")).plain == old.plain));
        CHECK(restores(box.read("app.hfs"), "new\n"));
        CHECK(box.names() == "app.1 app.hfs trace");
    }
}

TEST_CASE("at a size limit, hfslog says so once, reads on, and writes all when it is lifted") {
    const sandbox box;
    const std::string plain = random_text(2'000'000);
    process writer(box, "ulimit -S -f 300; exec hfslog -1 -q --flush-timeout 10 app.hfs");
    writer.send(plain);
    CHECK(writer.has_taken_input());
    CHECK(says(writer, "File too large"));
    CHECK(plain.starts_with(decode(box.read("app.hfs")).plain));
    REQUIRE(box.run("prlimit --fsize=unlimited: --pid " + std::to_string(writer.id())) ==
            succeeds());
    CHECK(writer.finish() == warns("keeping the lines in memory"));
    CHECK(restores(box.read("app.hfs"), plain));
}

TEST_CASE("on a full file system, hfslog stops reading at 64 MiB and drops nothing" *
          NEEDS("mounts")) {
    const sandbox box;
    box.write("script", R"(
        mkdir disk; mount -t tmpfs -o size=1M none disk
        head -c 80M /dev/urandom > plain
        { cat plain; touch all_sent; } | hfslog -1 -q disk/app.hfs &
        until (($(awk '/^rchar/ { print $2 }' /proc/$!/io) > 60000000)); do sleep .05; done
        sleep .5
        test ! -e all_sent
        mount -o remount,size=100M disk
        wait $!
        hfscat disk/app.hfs | cmp - plain)");
    CHECK(box.run("unshare -m bash -e script") == warns("No space left"));
}

TEST_CASE("an hfslog that is stopped before it could write saves the lines elsewhere") {
    const sandbox box;
    process first(box, "exec hfslog --flush-timeout 0 app.hfs");
    first.send("first\n");
    REQUIRE(reaches(box, "app.hfs", "first\n"));
    process second(box, "exec hfslog --stop-timeout 0 app.hfs");
    second.send("second\n");
    REQUIRE(second.has_taken_input());
    second.signal(SIGTERM);
    const outcome result = second.wait();
    CHECK(result.status == 1);
    CHECK(contains(result.err, "the last 1 line (7 bytes) went to"));
    CHECK(restores(box.read(names_from(box, "app.hfs.unsaved-").at(0)), "second\n"));

    const outcome lost = box.run(
        "echo x | TMPDIR=$PWD timeout -s TERM .5 "
        "prlimit --fsize=10 hfslog --stop-timeout 0 b.hfs");
    CHECK(contains(lost.err, "could be saved nowhere"));
    CHECK(names_from(box, "b.hfs.").empty());
}

TEST_CASE("hfslog syncs within its interval, and a slow sync holds up no line" * NEEDS("strace")) {
    const sandbox box;
    process writer(box, traced("-o trace -P $PWD/app.hfs -e inject=fsync:delay_enter=20s") +
                            "hfslog --sync-interval 50 app.hfs");
    writer.send("one\n");
    REQUIRE(eventually([&] { return contains(box.read("trace"), "fsync("); }));
    writer.send("two\n");
    CHECK(reaches(box, "app.hfs", "one\ntwo\n"));
    CHECK(!contains(box.read("trace"), "DELAYED"));
}

}  // namespace huffstream::test
