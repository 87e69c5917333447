// hfslog on a healthy disk: compaction, rotation and signals.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/logs.hpp"

namespace huffstream::test {
namespace {

const std::string quick_hfslog = "exec hfslog --flush-timeout 10 ";

}  // namespace

TEST_CASE("hfslog keeps any bytes, adds to an archive, and makes a whole one of no input") {
    const sandbox box;
    const std::string plain = log_text(5'000'000) + random_text(300'000);
    box.write("plain", plain);
    CHECK(box.run("hfslog app.hfs < /dev/null") == prints(""));
    CHECK(restores(box.read("app.hfs"), ""));
    CHECK(box.run("cat plain | hfslog -2 app.hfs; printf end | hfslog -2 app.hfs") == prints(""));
    CHECK(restores(box.read("app.hfs"), plain + "end"));
    CHECK(box.names() == "app.hfs plain");
}

TEST_CASE("hfslog refuses at the start what waiting cannot mend") {
    const sandbox box;
    box.write("text", "no archive\n");
    box.write("a.hfs", archive_of("a\n"));
    REQUIRE(box.run("mkdir folder; mkfifo fifo; tar cf a.tar a.hfs; chmod 600 text") == succeeds());
    for (const auto& [job, cause] : {std::pair{"text", "not a huffstream archive"},
                                     {"a.tar", "not a huffstream archive"},
                                     {"folder", "is a folder"},
                                     {"fifo", "not a regular file"},
                                     {"missing/a.hfs", "No such file"},
                                     {"a.hfs < a.hfs", "the same file"},
                                     {"a.hfs < text", "more users may read it"},
                                     {"", "name the archive"},
                                     {"b c", "one archive"},
                                     {"-19 b", "no level"},
                                     {"--rotate weekly b", "--rotate 'weekly'"},
                                     {"--rotate 1M --max-files 0 b", "--max-files '0'"},
                                     {"--max-files 2 b", "goes with --rotate"}}) {
        const std::string command = std::string("hfslog ") + job;
        CAPTURE(command);
        CHECK(box.run(command) == fails_saying(cause));
    }
    CHECK(box.read("text") == "no archive\n");
    CHECK(box.names() == "a.hfs a.tar fifo folder text");
}

TEST_CASE("hfslog sets a damaged archive aside, untouched") {
    const std::string sound = archive_of(log_text(300'000));
    std::string flipped = sound;
    flipped[sound.size() / 2] ^= 1;
    for (const std::string& damaged : {flipped, std::string(512, '\0') + sound.substr(512)}) {
        const sandbox box;
        box.write("app.hfs", damaged);
        CHECK(box.run("echo new | hfslog app.hfs") == warns("set aside as app.hfs.damaged-"));
        CHECK(restores(box.read("app.hfs"), "new\n"));
        CHECK((box.read(names_from(box, "app.hfs.damaged-").at(0)) == damaged));
    }
}

TEST_CASE("a line, and half of one, reach the file while the input stays open") {
    const sandbox box;
    process writer(box, quick_hfslog + "app.hfs");
    writer.send("one\ntw");
    CHECK(reaches(box, "app.hfs", "one\ntw"));
    CHECK(box.run("hfscat app.hfs") == prints("one\ntw"));
    writer.send("o\n");
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("app.hfs"), "one\ntwo\n"));
}

TEST_CASE("an earlier run's loose frames are compacted, and links and permissions stay") {
    const sandbox box;
    const std::string old = log_lines(150'000);
    box.write("real.hfs", loose_archive_of(old));
    REQUIRE(box.run("chmod 640 real.hfs; ln -s real.hfs app.hfs") == succeeds());
    if (has_all("root+acl")) {
        REQUIRE(box.run("chown 4242:4343 real.hfs; setfacl -m u:4444:r real.hfs") == succeeds());
    }
    const std::string describe = "readlink app.hfs; stat -c '%a %u %g' real.hfs; getfacl real.hfs";
    const std::string before = box.run(describe).out;
    process writer(box, quick_hfslog + "app.hfs");
    CHECK(eventually([&] { return box.read("real.hfs").size() < old.size() / 3; }));
    writer.send("new\n");
    CHECK(reaches(box, "real.hfs", old + "new\n"));
    CHECK(box.run("echo x | huffstream --append -o app.hfs") == fails_saying("another writer"));
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("real.hfs"), old + "new\n"));
    CHECK(box.run(describe) == prints(before));
    CHECK(box.names() == "app.hfs real.hfs");
}

TEST_CASE("a file that must not be replaced is only appended to") {
    const std::string old = log_lines(100'000);
    const std::string loose = loose_archive_of(old);
    const auto check_appends = [&](const std::string& script, const expectation& result) {
        CAPTURE(script);
        const sandbox box;
        box.write("app.hfs", loose);
        CHECK(box.run(script + " app.hfs < <(echo a; sleep .1; echo b)") == result);
        CHECK(box.read("app.hfs").starts_with(loose));
        CHECK(restores(box.read("app.hfs"), old + "a\nb\n"));
        CHECK(!contains(box.names(), ".tmp"));
    };
    check_appends("hfslog --no-compact", succeeds());
    check_appends("ln app.hfs other; hfslog", warns("other hard links"));
    if (has_all("root")) {
        const std::string as_user =
            "cp $(command -v hfslog) .; chmod 666 app.hfs; setpriv --reuid 4242 ./hfslog";
        check_appends("chmod 755 .; " + as_user, warns("folder cannot be written"));
        check_appends("chmod 777 .; " + as_user, warns("its owner and permissions"));
    }
}

TEST_CASE("rotation by size cuts no line, keeps the order, and removes only its own old files") {
    const sandbox box;
    const std::string plain = log_lines(300'000) + random_text(40'000, 2) + '\n';
    box.write("plain", plain);
    CHECK(box.run("cat plain | hfslog -2 --rotate 8K app.hfs") == succeeds());
    CHECK((whole_log(box).plain == plain));
    CHECK(whole_log(box).whole);
    const std::vector<std::string> names = names_from(box, "app.");
    REQUIRE(names.size() > 5);
    CHECK(box.read(names[1]).size() < 9000);
    for (const std::string& name : names) {
        CHECK(decode(box.read(name)).plain.ends_with('\n'));
    }

    box.write("app.20200101-000000.hfs", "no archive");
    box.write("app.20201301-000000.hfs", archive_of("no date"));
    CHECK(box.run("hfslog --rotate daily --max-files 2 app.hfs") == succeeds());
    CHECK(box.names() == "app.20200101-000000.hfs app.20201301-000000.hfs " + names.end()[-3] +
                             ' ' + names.end()[-2] + " app.hfs plain");
}

TEST_CASE("a file from an earlier hour is rotated at the start, and compacted") {
    const sandbox box;
    const std::string old = log_lines(20'000);
    box.write("app.hfs", loose_archive_of(old));
    CHECK(box.run("chmod 640 app.hfs; touch -d '61 min ago' app.hfs;"
                  "echo new | hfslog --rotate hourly app.hfs; stat -c %a app.*") ==
          prints("640\n640\n"));
    const std::string rotated = box.read(names_from(box, "app.2").at(0));
    CHECK(restores(rotated, old));
    CHECK(rotated.size() < old.size() / 2);
    CHECK(restores(box.read("app.hfs"), "new\n"));
}

TEST_CASE("after a rename, hfslog ends the line in the old file and goes on under the name") {
    for (const bool with_signal : {false, true}) {
        const sandbox box;
        process writer(box, quick_hfslog + "app.hfs");
        writer.send("one\ntw");
        REQUIRE(reaches(box, "app.hfs", "one\ntw"));
        REQUIRE(box.run("mv app.hfs old") == succeeds());
        if (with_signal) {
            writer.signal(SIGHUP);
        }
        writer.send("o\nthree\n");
        CHECK(reaches(box, "app.hfs", "three\n"));
        CHECK(restores(box.read("old"), "one\ntwo\n"));
        CHECK(writer.finish() == succeeds());
    }
}

TEST_CASE("a silent hfslog notices a rename, and SIGHUP alone finishes the file") {
    const sandbox box;
    process writer(box, "exec hfslog --flush-timeout 60000 --sync-interval 60000 app.hfs");
    writer.send("one\n");
    REQUIRE(writer.has_taken_input());
    writer.signal(SIGHUP);
    CHECK(eventually([&] { return restores(box.read("app.hfs"), "one\n"); }));
    REQUIRE(box.run("mv app.hfs old") == succeeds());
    CHECK(eventually([&] { return box.names() == "app.hfs old"; }));
    CHECK(writer.finish() == succeeds());
    CHECK(restores(box.read("app.hfs"), ""));
}

TEST_CASE("hfslog goes on after its file, or its folder, is removed or truncated") {
    for (const auto& [script, message] : {std::pair{"rm logs/app.hfs", "was removed"},
                                          {": > logs/app.hfs", "was truncated"},
                                          {"rm -r logs; sleep .2; mkdir logs", "was removed"}}) {
        const std::string event = script;
        CAPTURE(event);
        const sandbox box;
        process writer(box, "mkdir logs;" + quick_hfslog + "logs/app.hfs");
        writer.send("one\n");
        REQUIRE(reaches(box, "logs/app.hfs", "one\n"));
        process other(box, event);
        REQUIRE(reaches(box, "logs/app.hfs", ""));
        writer.send("two\n");
        CHECK(other.finish() == succeeds());
        const outcome result = writer.finish();
        CHECK(result.status == 0);
        CHECK(contains(result.err, message));
        CHECK(restores(box.read("logs/app.hfs"), "two\n"));
    }
}

TEST_CASE("after SIGTERM or SIGINT, hfslog flushes and reads on until the input ends") {
    for (const int signal : {SIGTERM, SIGINT}) {
        const sandbox box;
        process writer(box, "exec hfslog --flush-timeout 60000 --sync-interval 60000 app.hfs");
        writer.send("before\n");
        REQUIRE(writer.has_taken_input());
        writer.signal(signal);
        CHECK(reaches(box, "app.hfs", "before\n"));
        sleep_ms(100);
        writer.send("last words\n");
        CHECK(writer.finish() == succeeds());
        CHECK(restores(box.read("app.hfs"), "before\nlast words\n"));
    }
}

TEST_CASE("a second signal, or the stop timeout, ends hfslog with a whole archive") {
    for (const bool with_timeout : {false, true}) {
        const sandbox box;
        process writer(box, quick_hfslog + (with_timeout ? "--stop-timeout 200 " : "") + "app.hfs");
        writer.send("one\n");
        REQUIRE(reaches(box, "app.hfs", "one\n"));
        writer.signal(SIGTERM);
        if (!with_timeout) {
            sleep_ms(200);
            writer.signal(SIGTERM);
        }
        CHECK(writer.wait() == warns("before the input had ended"));
        CHECK(restores(box.read("app.hfs"), "one\n"));
    }
}

TEST_CASE("a second hfslog keeps reading until the first lets go") {
    const sandbox box;
    const std::string plain = log_text(1'000'000);
    process first(box, quick_hfslog + "app.hfs");
    first.send("first\n");
    REQUIRE(reaches(box, "app.hfs", "first\n"));
    process second(box, quick_hfslog + "-2 app.hfs");
    second.send(plain);
    second.close_input();
    CHECK(says(second, "locked by another writer"));
    first.send("still first\n");
    CHECK(first.finish() == succeeds());
    CHECK(second.wait().status == 0);
    CHECK(restores(box.read("app.hfs"), "first\nstill first\n" + plain));
}

TEST_CASE("hfslog's man page, manual and completions cover every option") {
    check_options_documented("hfslog", "hfslog.md", 20);
}

TEST_CASE("an end frame that does not fit is reported once") {
    const sandbox box;
    const outcome result =
        box.run("echo hello | timeout .6 prlimit --fsize=60 hfslog --stop-timeout 0 app.hfs");
    CHECK(contains(result.err, "trying again"));
    CHECK(lines_of(result.err).size() <= 3);
    CHECK(decode(box.read("app.hfs")).plain == "hello\n");
}

TEST_CASE("a locked file that is no archive is refused too") {
    const sandbox box;
    box.write("notes", "precious\n");
    CHECK(box.run("echo line | flock notes hfslog notes") ==
          fails_saying("not a huffstream archive"));
    CHECK(box.names() == "notes");
}

TEST_CASE("messages that nobody reads do not stop the log") {
    const sandbox box;
    process writer(box,
                   "mkfifo full; exec 2<> full; timeout .1 cat /dev/zero >&2 || true\n"
                   "exec hfslog --flush-timeout 0 app.hfs");
    writer.send("one\n");
    REQUIRE(reaches(box, "app.hfs", "one\n"));
    REQUIRE(box.run(": > app.hfs") == succeeds());
    writer.send("two\n");
    CHECK(writer.finish().status == 0);
    CHECK(restores(box.read("app.hfs"), "two\n"));
}

TEST_CASE("hfslog goes on when it may start no more threads" * NEEDS("root+ulimit")) {
    const sandbox box;
    CHECK(box.run("chmod 777 .; cp $(command -v hfslog) .\n"
                  "(echo one; sleep .2; echo two) | setpriv --reuid 54321 --regid 54321 "
                  "--clear-groups prlimit --nproc=2 ./hfslog --sync-interval 20 app.hfs") ==
          succeeds());
    CHECK(restores(box.read("app.hfs"), "one\ntwo\n"));
}

}  // namespace huffstream::test
