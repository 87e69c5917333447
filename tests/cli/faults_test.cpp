// Full disks, failing reads and signals. strace provokes the faults that need exact timing.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("a full device is an error, reported once") {
    const sandbox box;
    box.write("a", log_text(1'000'000));
    REQUIRE(box.run("huffstream a") == succeeds());
    for (const std::string job : {"-T1 -c a a", "-T2 -c a", "-T2 -dc a.hfs", "", "-lv a.hfs",
                                  "--tail 1 a.hfs", "--recover a.hfs", "--rm a -o /dev/fd/1"}) {
        CAPTURE(job);
        CHECK(box.run("huffstream " + job + " > /dev/full") == fails_saying("No space left"));
    }
    CHECK(box.names() == "a a.hfs");
}

TEST_CASE("a size limit at any write, the last included, leaves only the source") {
    const sandbox box;
    const std::string plain = log_text(700'000);
    const std::string archive = archive_of(plain);
    box.write("a", plain);
    box.write("b.hfs", archive);
    const auto limited = [&](std::size_t size, const std::string& job) {
        return box.run("prlimit --fsize=" + std::to_string(size) + " huffstream --rm " + job);
    };
    for (const std::string threads : {"-T1 ", "-T2 "}) {
        for (const std::size_t size :
             {archive.size() / 9, archive.size() - 64, archive.size() - 1}) {
            CHECK(limited(size, threads + "a") ==
                  fails_saying("a.hfs: cannot write: File too large"));
        }
        CHECK(limited(plain.size() - 1, threads + "-d b.hfs") == fails_saying("File too large"));
        CHECK(box.names() == "a b.hfs");
    }
    CHECK(limited(archive.size(), "a") == succeeds());
}

TEST_CASE("a fault ends the process although its input stays open") {
    const sandbox box;
    const std::string plain = log_text(std::size_t{2} << 20);
    std::string archive = archive_of(plain);
    for (const std::string threads : {"-T1", "-T2"}) {
        // The limit is met by the last block, after which no input comes.
        process writer(box, "exec prlimit --fsize=" + std::to_string(archive.size() - 2000) +
                                " huffstream -o out " + threads);
        writer.send(plain);
        CHECK(writer.wait() == fails_saying("File too large"));

        std::string damaged = archive;
        damaged[damaged.size() - 2000] ^= 1;
        process reader(box, "exec huffstream -t " + threads);
        reader.send(damaged);
        CHECK(reader.wait() == fails_saying("damaged"));
    }
}

TEST_CASE("a read that fails partway gives what was read, and no end frame") {
    const sandbox box;
    const std::string plain = log_text(150'000);
    process child(box, "exec huffstream", wiring::socket_input);
    child.send(plain);
    const outcome result = child.finish();
    CHECK(result == fails_saying("standard input: cannot read"));
    CHECK((decode(result.out).plain == plain));
    CHECK(!decode(result.out).whole);

    CHECK(box.run("huffstream /proc/self/mem -o out") == fails_saying("Input/output error"));
    CHECK(box.names().empty());
}

TEST_CASE("a signal writes out what was read to standard output, but no end frame") {
    const sandbox box;
    const std::string plain = log_text(700'000);
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        process child(box, signal == SIGINT ? "exec huffstream -T1" : "exec huffstream -T2");
        child.send(plain);
        REQUIRE(child.has_taken_input());
        child.signal(signal);
        child.signal(signal);
        // Ctrl-C ends the program that feeds us as well.
        const outcome result = signal == SIGINT ? child.finish() : child.wait();
        CHECK(result == dies_of(signal));
        CHECK((decode(result.out).plain == plain));
        CHECK(!decode(result.out).whole);
    }
}

TEST_CASE("a signal ends the process even if its reader has stalled") {
    const sandbox box;
    box.write("a", random_text(4'000'000));
    process child(box, "mkfifo f; exec huffstream -T2 -c a 1<> f");
    // Once it has written and then sleeps, the pipe is full.
    const std::string folder = "/proc/" + std::to_string(child.id());
    REQUIRE(eventually([&] {
        return box.run("grep -q '(huffstream) S' " + folder + "/stat; ls -l " + folder +
                       "/fd | grep /a$")
                   .status == 0;
    }));
    child.signal(SIGTERM);
    CHECK(child.wait() == dies_of(SIGTERM));
}

TEST_CASE("a signal removes the temporary file") {
    const sandbox box;
    const std::string archive = archive_of(log_text(400'000));
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        for (const char* script : {"exec huffstream -o out", "exec huffstream -d -o out"}) {
            process child(box, script);
            child.send(archive.substr(0, 200'000));
            REQUIRE(child.has_taken_input());
            CHECK(!box.names().empty());
            child.signal(signal);
            CHECK(child.wait() == dies_of(signal));
            CHECK(box.names().empty());
        }
    }
}

TEST_CASE("every deadly signal that can be caught removes the temporary file") {
    const sandbox box;
    std::vector<int> deadly = {SIGQUIT, SIGILL,    SIGTRAP, SIGABRT,   SIGUSR1, SIGUSR2,
                               SIGALRM, SIGSTKFLT, SIGXCPU, SIGVTALRM, SIGPROF, SIGIO,
                               SIGPWR,  SIGSYS,    SIGBUS,  SIGFPE,    SIGSEGV};
    for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal) {
        deadly.push_back(signal);
    }
    for (const int signal : deadly) {
        CAPTURE(signal);
        // Sanitizers would keep some of these for themselves.
        process child(box,
                      "ulimit -c 0; export {A,T,UB}SAN_OPTIONS=handle_segv=0:handle_sigbus=0:"
                      "handle_sigfpe=0; exec env --default-signal huffstream -o out");
        child.send("text\n");
        REQUIRE(child.has_taken_input());
        CHECK(box.names().ends_with(".tmp"));
        child.signal(signal);
        CHECK(child.wait() == dies_of(signal));
        REQUIRE(box.names().empty());
    }
}

TEST_CASE("a signal that is harmless, or was ignored at the start, changes nothing") {
    const sandbox box;
    process child(box, "trap '' PWR USR1 RTMIN; exec huffstream -o out");
    for (const int signal :
         {SIGPWR, SIGUSR1, SIGRTMIN, SIGCHLD, SIGWINCH, SIGURG, SIGCONT, SIGXFSZ}) {
        child.send("x");
        REQUIRE(child.has_taken_input());
        child.signal(signal);
    }
    CHECK(child.finish() == succeeds());
    CHECK(restores(box.read("out"), "xxxxxxxx"));
}

TEST_CASE("a signal that nohup ignores stays ignored") {
    const sandbox box;
    process child(box, "exec nohup huffstream");
    child.send("before\n");
    REQUIRE(child.has_taken_input());
    child.signal(SIGHUP);
    child.send("after\n");
    CHECK(child.finish() == prints(archive_of("before\nafter\n")));
}

TEST_CASE("--rm goes: private temporary, attributes, sync, rename, sync the folder, remove" *
          NEEDS("strace+linux")) {
    const sandbox box;
    box.write("a", "text\n");
    REQUIRE(box.run(traced("-o trace") + "huffstream --rm a") == succeeds());
    CHECK(box.run("grep -oE 'O_EXCL.* 0[0-7]+|fchmod|utimensat|fsync|rename|unlink' trace |"
                  "sed 's/.* //' | xargs") ==
          prints("0600 fchmod utimensat fsync rename fsync unlink\n"));
}

TEST_CASE("a death at any step of --rm leaves the source or a whole archive" * NEEDS("strace")) {
    const std::string plain = log_text(300'000);
    for (const std::string step : {"write:when=2", "fchmod", "fsync:when=1", "/^rename,/^link",
                                   "fsync:when=2", "/^unlink"}) {
        for (const std::string signal : {"KILL", "TERM"}) {
            CAPTURE(step);
            CAPTURE(signal);
            const sandbox box;
            box.write("a", plain);
            const std::string strace =
                traced(("-e inject=" + step).append(":signal=").append(signal));
            CHECK(box.run(strace + "huffstream -T1 --rm a").status > 128);
            const bool archived = restores(box.read("a.hfs"), plain);
            CHECK((archived || box.read("a") == plain));
            CHECK(archived == contains(box.names(), "a.hfs"));
            CHECK((signal == "KILL" || !contains(box.names(), ".tmp")));
        }
    }
}

TEST_CASE("a failure at any step of --rm keeps the source" * NEEDS("strace")) {
    for (const std::string step : {"-P a -e inject=read:when=2", "-e inject=fsync:when=1",
                                   "-e inject=fsync:when=2", "-e 'inject=/^(rename|link)'"}) {
        CAPTURE(step);
        const sandbox box;
        box.write("a", log_text(300'000));
        CHECK(box.run(traced(step + ":error=EIO") + "huffstream --rm a") ==
              fails_saying("Input/output error"));
        CHECK(box.names() == (step.ends_with("fsync:when=2") ? "a a.hfs" : "a"));
    }
}

TEST_CASE("--rm keeps a source whose archive does not read back" * NEEDS("strace")) {
    const sandbox box;
    box.write("a", log_text(5'000'000));
    // A byte changes on its way to the file, as bad memory would change it.
    const std::string spoiled = traced("-e inject=write:when=3:poke_enter=@arg2=00");
    CHECK(box.run(spoiled + "huffstream --rm a") == fails_saying("a.hfs does not read back"));
    CHECK(box.names() == "a");
    CHECK(box.run(spoiled + "huffstream --rm --append -o b a") == fails_saying("a: not removed"));
    CHECK(box.names() == "a b");
}

TEST_CASE("--rm keeps a source that changes while it is read" * NEEDS("strace")) {
    const std::string plain = log_text(600'000);
    for (const std::string change : {"echo more >> a", "truncate -s 200000 a", "mv a b; cp b a",
                                     "touch -r a t; echo x 1<> a; touch -r t a"}) {
        CAPTURE(change);
        const sandbox box;
        box.write("a", plain);
        process child(
            box, traced("-o trace -P a -e inject=read:when=2:signal=STOP") + "huffstream --rm a");
        REQUIRE(eventually([&] { return contains(box.read("trace"), "stopped by"); }));
        sleep_ms(20);  // file times move in ticks
        REQUIRE(box.run(change + "; kill -CONT $(head -1 trace | cut -d' ' -f1)") == succeeds());
        CHECK(child.finish() == fails_saying("a: not removed"));
        CHECK(decode(box.read("a.hfs")).whole);
        CHECK(!box.read("a").empty());
    }
}

TEST_CASE("interrupted reads and writes are repeated" * NEEDS("strace")) {
    const sandbox box;
    const std::string plain = log_text(600'000);
    box.write("a", plain);
    box.write("b", "");
    CHECK(box.run(traced("-P a -P b -e inject=read,write:error=EINTR:when=1+2") +
                  "huffstream < a > b") == succeeds());
    CHECK(restores(box.read("b"), plain));
}

TEST_CASE("a pipe gets every byte once, though splice is interrupted or fails partway" *
          NEEDS("strace+linux+cores")) {
    const sandbox box;
    const std::string plain = log_text(3'000'000);
    box.write("a.hfs", archive_of(plain, 300'000));
    for (const std::string fault : {"EINTR:when=1+2", "EAGAIN:when=1+3", "ENOSYS", "EIO:when=2"}) {
        CAPTURE(fault);
        CHECK(box.run(traced("-e inject=splice:error=" + fault) + "huffstream -T2 -dc a.hfs") ==
              prints(plain));
    }
}

TEST_CASE("no thread starts for a small input, or beyond the affinity mask" *
          NEEDS("strace+linux+cores")) {
    const sandbox box;
    box.write("small", log_text(1000));
    box.write("large", log_text(4'000'000));
    const auto threads_of = [&](const std::string& prefix, const std::string& job) {
        REQUIRE(box.run(traced("-o trace -e trace=/^clone") + prefix + " huffstream -f " + job) ==
                succeeds());
        return lines_of(box.run("grep CLONE_THREAD trace").out).size();
    };
    CHECK(threads_of("", "-T2 small") == 0);
    CHECK(threads_of("", "-T1 large") == 0);
    const std::string one_core = "taskset -c $(taskset -cp $$ | grep -oE '[0-9]+$')";
    CHECK(threads_of(one_core, "-T2 large") == 0);
    CHECK(threads_of(one_core, "-d large.hfs") == 0);
    CHECK(threads_of("", "large") > 0);
}

}  // namespace huffstream::test
