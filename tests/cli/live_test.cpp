// Flushing, appending and following.

#include <doctest/doctest.h>

#include <fcntl.h>
#include <sys/file.h>

#include <csignal>

#include <huffstream/platform/file.hpp>
#include <huffstream/platform/locks.hpp>

#include "cli/harness.hpp"
#include "cli/logs.hpp"
#include "support/samples.hpp"

namespace huffstream::test {
namespace {

constexpr const char* appender = "exec huffstream --append -o app.hfs --flush-timeout 10";

bool stores(const sandbox& box, const std::string& plain) {
    return reaches(box, "app.hfs", plain);
}

/// Takes an fcntl lock on the whole file, as lockf does.
bool lock_whole(const platform::descriptor& file, short type) {
    struct flock range {};
    range.l_type = type;
    return ::fcntl(file.get(), F_SETLK, &range) == 0;
}

}  // namespace

TEST_CASE("with --flush-timeout a line gets through while the pipe stays open") {
    const sandbox box;
    for (const std::string options : {"0", "20 -T2", "20 -6"}) {
        process chain(box, "huffstream --flush-timeout " + options + " | huffstream -d -T2");
        chain.send("one\n");
        CHECK(has_printed(chain, "one\n"));
        chain.send("no newline");
        CHECK(has_printed(chain, "one\nno newline"));
        CHECK(chain.finish() == succeeds());
    }
}

TEST_CASE("input that trickles on does not put a flush off") {
    const sandbox box;
    process writer(box, "exec huffstream --flush-timeout 200 -B 16M > app.hfs");
    CHECK(eventually([&] {
        writer.send("a line every millisecond\n");
        return !box.read("app.hfs").empty();
    }));
    CHECK(writer.finish() == succeeds());
}

TEST_CASE("without --flush-timeout pauses change nothing, yet full blocks do not wait") {
    const sandbox box;
    const std::string plain = log_text((std::size_t{2} << 20) + 100);
    process writer(box, "exec huffstream -T2 > app.hfs");
    writer.send(plain);
    CHECK(stores(box, plain.substr(0, std::size_t{2} << 20)));
    writer.send("more");
    CHECK(writer.finish() == succeeds());
    CHECK((box.read("app.hfs") == archive_of(plain + "more")));
}

TEST_CASE("--append creates an archive, adds to it, and flushes by itself") {
    const sandbox box;
    box.write("b", "two\n");
    box.write("c", "three\n");
    CHECK(box.run("echo one | huffstream --append -o app.hfs") == succeeds());
    CHECK(box.run("huffstream -6 --append --rm -o app.hfs b c") == succeeds());
    CHECK(box.names() == "app.hfs");
    process writer(box, "exec huffstream --append -o app.hfs");
    writer.send("four\n");
    CHECK(stores(box, "one\ntwo\nthree\nfour\n"));
    CHECK(writer.finish() == succeeds());
    CHECK(box.run("huffstream -dc app.hfs") == prints("one\ntwo\nthree\nfour\n"));
}

TEST_CASE("a second writer is refused, and so is overwriting a live archive") {
    const sandbox box;
    process first(box, appender);
    first.send("first\n");
    REQUIRE(stores(box, "first\n"));
    CHECK(box.run(appender) == fails_saying("app.hfs: is locked by another writer"));
    CHECK(box.run("huffstream -f -o app.hfs") == fails_saying("locked by another writer"));
    CHECK(first.finish() == succeeds());
    CHECK(restores(box.read("app.hfs"), "first\n"));
}

TEST_CASE("readers' locks do not stop --append, nor let a second writer in") {
    // Only Linux lists the writer's mark behind a reader's lock on the whole file.
    for (const bool with_fcntl : {false, has_all("linux")}) {
        const sandbox box;
        box.write("app.hfs", "");
        const platform::descriptor reader = platform::open_for_reading(box.path("app.hfs"));
        REQUIRE(::flock(reader.get(), LOCK_SH) == 0);
        REQUIRE((!with_fcntl || lock_whole(reader, F_RDLCK)));
        process first(box, appender);
        first.send("first\n");
        // Closing a descriptor of the file here would drop the fcntl lock.
        REQUIRE(eventually([&] { return platform::size_of(reader.get()) > 0; }));
        CHECK(box.run(appender) == fails_saying("is locked by another writer"));
        CHECK(box.run("huffstream --lines 1: app.hfs") == prints("first\n"));
        REQUIRE(::flock(reader.get(), LOCK_UN) == 0);
        CHECK(box.run("flock -n app.hfs true").status == 1);  // as release 1.0's writer asks
        CHECK(first.finish() == succeeds());
    }
}

TEST_CASE("--append gives way to an exclusive flock, which is all that release 1.0 holds") {
    const sandbox box;
    CHECK(box.run("echo a | flock app.hfs huffstream --append -o app.hfs") ==
          fails_saying("is locked by another writer"));
}

TEST_CASE("--append warns where it cannot lock, and goes on" * NEEDS("strace")) {
    const sandbox box;
    process first(box, traced("-e inject=flock:error=ENOLCK") +
                           " huffstream --append -o app.hfs --flush-timeout 10");
    first.send("1\n");
    REQUIRE(stores(box, "1\n"));
    CHECK(box.run(appender) == fails_saying("is locked by another writer"));
    CHECK(first.finish() == warns("cannot lock"));
    CHECK(box.run("echo 2 | " + traced("-P $PWD/app.hfs -e inject=flock,fcntl:error=ENOLCK") +
                  " huffstream --append -o app.hfs") == warns("cannot lock"));
    CHECK(restores(box.read("app.hfs"), "1\n2\n"));
}

TEST_CASE("nobody else's lock makes a cut archive count as live") {
    const sandbox box;
    const std::string archive = archive_of("1\n2\n");
    box.write("cut.hfs", archive.substr(0, archive.size() - 1));
    for (const std::string lock : {"flock", "flock -s"}) {
        CHECK(box.run(lock + " cut.hfs huffstream --lines 1: cut.hfs") ==
              fails_saying("--recover"));
    }
    const platform::descriptor file = platform::open_for_reading(box.path("cut.hfs"));
    REQUIRE(lock_whole(file, F_RDLCK));
    CHECK(box.run("huffstream --lines 1: cut.hfs") == fails_saying("--recover"));
}

TEST_CASE("a writer that meets a remover waits, and writes under the name") {
    const sandbox box;
    box.write("app.hfs", archive_of("old\n"));
    const platform::descriptor file = platform::open_for_reading(box.path("app.hfs"));
    std::optional<platform::removal_guard> guard(file.get());
    CHECK(!guard->has_writer());
    process writer(box, appender);
    writer.send("new\n");
    sleep_ms(50);
    CHECK(box.run("rm app.hfs") == succeeds());
    guard.reset();
    REQUIRE(stores(box, "new\n"));
    const platform::descriptor fresh = platform::open_for_reading(box.path("app.hfs"));
    CHECK(platform::removal_guard(fresh.get()).has_writer());
    CHECK(writer.finish() == succeeds());
}

TEST_CASE("--append goes on in a sound archive whatever is done to its file") {
    struct interference {
        std::string script;
        std::string message;
        /// What the name holds before the next line.
        std::string kept;
    };
    for (const auto& [script, message, kept] : std::vector<interference>{
             {"rm app.hfs", "was removed", ""},
             {"mv app.hfs b; rm b", "was removed", ""},
             {"echo other | huffstream > b; mv b app.hfs", "or replaced", "other\n"},
             {": > app.hfs", "was truncated", ""},
             {"truncate -s 44 app.hfs", "was truncated", "one\n"},
             {"truncate -s -1 app.hfs", "was truncated", "one\n"},
             {"truncate -s +100 app.hfs", "was changed", "one\ntwo\n"},
             {"echo other | huffstream | cat > app.hfs", "was changed", "other\n"},
             {"printf '%023d\\n' 0 | tr 0 '\\n' | huffstream | cat > app.hfs", "was changed",
              std::string(24, '\n')},
             {"echo junk >> app.hfs; cp app.hfs copy", "set aside", ""},
             {"echo b | huffstream | cat >> app.hfs; cp app.hfs copy", "set aside", ""},
             {"printf '%088d' 0 > app.hfs; cp app.hfs copy", "set aside", ""},
             {"echo text > copy; cp copy b; mv b app.hfs", "set aside", ""}}) {
        const std::string action = script;
        CAPTURE(action);
        const sandbox box;
        process writer(box, "exec huffstream -q --append -o app.hfs --flush-timeout 0");
        writer.send("one\n");
        REQUIRE(stores(box, "one\n"));
        writer.send("two\n");
        REQUIRE(stores(box, "one\ntwo\n"));
        REQUIRE(box.run(script) == succeeds());
        writer.send("three\n");
        REQUIRE(stores(box, kept + "three\n"));
        CHECK(box.run(appender) == fails_saying("is locked by another writer"));
        const outcome result = writer.finish();
        CHECK(result.status == 0);
        CHECK(contains(result.err, message));
        CHECK(restores(box.read("app.hfs"), kept + "three\n"));
        if (message == "set aside") {
            CHECK(box.run("cmp copy app.hfs.damaged-*") == succeeds());
        }
    }
}

TEST_CASE("--append stays with a file that was only renamed") {
    const sandbox box;
    process writer(box, appender);
    writer.send("one\n");
    REQUIRE(stores(box, "one\n"));
    REQUIRE(box.run("mv app.hfs old.hfs") == succeeds());
    writer.send("two\n");
    CHECK(writer.finish() == succeeds());
    CHECK(box.names() == "old.hfs");
    CHECK(restores(box.read("old.hfs"), "one\ntwo\n"));
}

TEST_CASE("the archive that --append makes anew is as private as the one that was removed") {
    const sandbox box;
    process writer(box, appender);
    writer.send("one\n");
    REQUIRE(stores(box, "one\n"));
    REQUIRE(box.run("chmod 640 app.hfs; rm app.hfs") == succeeds());
    CHECK(writer.finish() == warns("was removed"));
    CHECK(box.run("stat -c %a app.hfs; huffstream -t app.hfs") == prints("640\n"));
}

TEST_CASE("--append survives a cut between its look and its write" * NEEDS("strace")) {
    const sandbox box;
    process writer(box, traced("-o calls -P $PWD/app.hfs -e trace=write "
                               "-e inject=write:delay_enter=500ms:when=2") +
                            "huffstream --append -o app.hfs --flush-timeout 0");
    writer.send("one\n");
    REQUIRE(stores(box, "one\n"));
    writer.send("two\n");
    REQUIRE(eventually([&] { return box.run("grep -c write calls").out == "2\n"; }));
    box.write("app.hfs", "");
    CHECK(writer.finish() == warns("was truncated"));
    CHECK(restores(box.read("app.hfs"), "two\n"));
}

TEST_CASE("--append leaves alone what is not an archive, or is damaged") {
    const sandbox box;
    std::string damaged = archive_of(log_text(10'000), 1024);
    damaged[8] ^= 1;
    for (const std::string& contents :
         {std::string("x"), log_text(5000), damaged, archive_of("whole\n") + "then some junk"}) {
        box.write("app.hfs", contents);
        CHECK(box.run("huffstream -f --append -o app.hfs") == fails_saying("nothing was appended"));
        CHECK((box.read("app.hfs") == contents));
    }
}

TEST_CASE("--append drops only the incomplete frame, wherever the cut fell") {
    const sandbox box;
    const std::string archive = archive_of(std::string(1024, 'a') + "and a stored frame\n", 1024);
    box.write("new", "new\n");
    for (std::size_t size = 1; size < archive.size(); size += 2) {
        CAPTURE(size);
        const std::string torn = archive.substr(0, size);
        box.write("app.hfs", torn);
        CHECK(box.run("huffstream --append -o app.hfs < new") == warns("did not finish"));
        CHECK(restores(box.read("app.hfs"), decode(torn).plain + "new\n"));
    }
}

TEST_CASE("SIGKILL at random moments loses nothing that was stored") {
    const sandbox box;
    random_source random(7);
    std::string stored;
    for (std::uint64_t round = 0; round < 20; ++round) {
        const std::string plain = log_text(random.below(400'000), round);
        process writer(box, appender + std::string(round % 2 == 0 ? " -T1" : " -T2 -B 8K"));
        writer.send(plain);
        sleep_ms(static_cast<int>(random.below(3) * random.below(8)));
        writer.signal(SIGKILL);
        REQUIRE(writer.wait().status == 128 + SIGKILL);
        const std::string now = decode(box.read("app.hfs")).plain;
        REQUIRE(now.starts_with(stored));
        REQUIRE(plain.starts_with(now.substr(stored.size())));
        stored = now;
    }
    CHECK(!stored.empty());
    CHECK(box.run("echo last | huffstream --append -o app.hfs").status == 0);
    CHECK(box.run("huffstream -dc app.hfs") == prints(stored + "last\n"));
}

TEST_CASE("a full disk while appending loses nothing that was stored") {
    const sandbox box;
    const std::string plain = log_text(500'000);
    box.write("app.hfs", archive_of("old\n"));
    box.write("a", plain);
    CHECK(box.run("prlimit --fsize=200000 huffstream --append --rm -o app.hfs a") ==
          fails_saying("File too large"));
    const std::string stored = decode(box.read("app.hfs")).plain;
    CHECK(stored.size() > 100'000);
    CHECK(box.run("huffstream --append -o app.hfs a") == warns("dropped an incomplete frame"));
    CHECK(restores(box.read("app.hfs"), stored + plain));
}

TEST_CASE("with --append a signal drains the pipe, finishes the stream and exits 0") {
    const std::string waiting = log_text(60'000);
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        const sandbox box;
        process writer(box, "exec huffstream --append -o app.hfs");
        writer.send("read\n");
        REQUIRE(writer.has_taken_input());
        writer.signal(SIGSTOP);
        writer.send(waiting);
        writer.signal(signal);
        writer.signal(SIGTERM);
        writer.signal(SIGCONT);
        CHECK(writer.wait() == succeeds());
        CHECK(restores(box.read("app.hfs"), "read\n" + waiting));
    }
}

TEST_CASE("draining ends although the input never pauses") {
    const sandbox box;
    process writer(box, "exec huffstream --append -o app.hfs < <(cat /dev/zero)");
    REQUIRE(eventually([&] { return box.run("test -s app.hfs").status == 0; }));
    writer.signal(SIGTERM);
    CHECK(writer.wait() == succeeds());
    CHECK(box.run("huffstream -t app.hfs") == succeeds());
}

TEST_CASE("a signal that stops the appending of a file is an error, and the file stays") {
    const sandbox box;
    process writer(box, "truncate -s 1T a; exec huffstream --append --rm -o app.hfs a");
    REQUIRE(eventually([&] { return box.run("test -s app.hfs").status == 0; }));
    writer.signal(SIGTERM);
    CHECK(writer.wait() == fails_saying("a: stopped by a signal"));
    CHECK(box.names() == "a app.hfs");
    CHECK(contains(box.run("huffstream -l app.hfs").out, " finished"));
}

TEST_CASE("a live archive can be read, and the same bytes without a writer are an error") {
    const sandbox box;
    process writer(box, appender);
    writer.send("1\n2\n3\n");
    REQUIRE(stores(box, "1\n2\n3\n"));
    CHECK(box.run("huffstream --tail 1 app.hfs; huffstream --lines 2: app.hfs") ==
          prints("3\n2\n3\n"));
    CHECK(contains(box.run("huffstream -l app.hfs").out, "unfinished"));
    CHECK(box.run("huffstream --part 2/2 app.hfs") == fails_saying("app.hfs"));
    writer.signal(SIGKILL);
    writer.wait();

    CHECK(box.run("huffstream --lines 1:2 app.hfs") == prints("1\n2\n"));
    CHECK(box.run("huffstream --tail 1 app.hfs") == warns("unfinished"));
    CHECK(box.run("huffstream --lines 2: app.hfs 3>> app.hfs") ==
          (has_all("linux") ? warns("unfinished") : fails_saying("truncated")));
    const outcome cut = box.run("huffstream --lines 2: app.hfs");
    CHECK(cut == fails_saying("--recover"));
    CHECK(cut.out == "2\n3\n");
}

TEST_CASE("--follow keeps printing across a writer's death and restart, until its reader goes") {
    const sandbox box;
    process first(box, appender);
    first.send("1\n2\n");
    REQUIRE(stores(box, "1\n2\n"));
    process follower(box, "exec huffstream --tail 1 --follow app.hfs");
    CHECK(has_printed(follower, "2\n"));
    first.send("3\n");
    CHECK(has_printed(follower, "2\n3\n"));
    first.signal(SIGKILL);
    first.wait();
    box.append("app.hfs", archive_of("torn").substr(0, 17));
    for (const std::string line : {"4", "5"}) {
        CHECK(box.run("echo " + line + " | huffstream --append -o app.hfs").status == 0);
    }
    CHECK(has_printed(follower, "2\n3\n4\n5\n"));
    follower.close_output();
    CHECK(follower.wait() == dies_of(SIGPIPE));
}

TEST_CASE("--follow to a file keeps what it has when a signal stops it") {
    const sandbox box;
    box.write("app.hfs", archive_of("text\n"));
    process follower(box, "exec huffstream --follow app.hfs -o out");
    REQUIRE(eventually([&] { return box.run("cat .huffstream-*").out == "text\n"; }));
    follower.signal(SIGINT);
    CHECK(follower.wait() == succeeds());
    CHECK(box.read("out") == "text\n");
}

}  // namespace huffstream::test
