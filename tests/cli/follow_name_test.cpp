#include <doctest/doctest.h>

#include <csignal>

#include "cli/logs.hpp"

namespace huffstream::test {

TEST_CASE("-F waits for its file, and follows it across rename, removal and truncation") {
    const sandbox box;
    process follower(box, "exec huffstream --tail 1 -F app.hfs");
    REQUIRE(says(follower, "waiting for it"));
    process writer(box, "exec hfslog --flush-timeout 0 app.hfs");
    std::string sent;
    for (const std::string event :
         {"true", "mv app.hfs old", "rm app.hfs", ": > app.hfs", "mv app.hfs old; touch app.hfs"}) {
        CAPTURE(event);
        REQUIRE(box.run(event) == succeeds());
        const std::string lines = "after " + event + "\nand more\n";
        writer.send(lines);
        sent += lines;
        REQUIRE(has_printed(follower, sent));
    }
}

TEST_CASE("a follower that falls behind misses no rotated file") {
    for (const std::string rotation :
         {"", "mv app.hfs.1 app.hfs.2; mv app.hfs app.hfs.1",
          "mv app.hfs.1 app.hfs.2; cp app.hfs app.hfs.1; : > app.hfs"}) {
        CAPTURE(rotation);
        const sandbox box;
        box.write("app.hfs.1", archive_of("rotated before we began\n"));
        box.write("app.20200101-000000.hfs", archive_of("likewise\n"));
        sleep_ms(20);
        process writer(box, std::string("exec hfslog -1 --flush-timeout 0 ") +
                                (rotation.empty() ? "--rotate 1K " : "") + "app.hfs");
        std::string sent = "first\n";
        writer.send(sent);
        process follower(box, "exec huffstream -F app.hfs");
        REQUIRE(has_printed(follower, sent));
        sleep_ms(150);
        follower.signal(SIGSTOP);
        for (std::uint64_t round = 1; round <= 2; ++round) {
            const std::string lines = log_lines(3000, round);
            writer.send(lines);
            sent += lines;
            REQUIRE(eventually([&] { return decode(box.read("app.hfs")).plain.ends_with(lines); }));
            REQUIRE(box.run("sleep .02;" + rotation) == succeeds());
        }
        writer.send("last\n");
        CHECK(writer.finish().status == 0);
        follower.signal(SIGCONT);
        CHECK(has_printed(follower, sent + "last\n"));
    }
}

TEST_CASE("-F and --follow go on from the same line after compaction") {
    const sandbox box;
    const std::string old = log_lines(80'000) + "half a ";
    const std::string next_line = std::to_string(std::ranges::count(old, '\n') + 1);
    box.write("app.hfs", loose_archive_of(old));
    process by_name(box, "exec huffstream -F app.hfs");
    process by_file(box, "exec huffstream --tail 1 --follow app.hfs");
    process ranged(box, "exec huffstream -F --lines " + next_line + ':' + next_line + " app.hfs");
    REQUIRE((has_printed(by_name, old) && has_printed(by_file, "half a ") &&
             has_printed(ranged, "half a ")));
    CHECK(box.run("huffstream --repack -1 app.hfs; (echo line; sleep .2; echo more) |"
                  "hfslog --flush-timeout 0 app.hfs") == succeeds());
    CHECK(has_printed(by_name, old + "line\nmore\n"));
    CHECK(has_printed(by_file, "half a line\nmore\n"));
    CHECK(ranged.wait() == prints("half a line\n"));
}

TEST_CASE("with several files, --tail and following name each as tail does") {
    const sandbox box;
    box.write("a", "1\n2\n");
    box.write("b", "3\n4\n");
    box.write("c.hfs", archive_of("5\n6\n"));
    box.write("bad.hfs", "no archive\n");
    CHECK(box.run("hfscat --tail 1 a b") == prints(box.run("tail -n 1 a b").out));
    CHECK(box.run("hfscat -q --tail 1 a c.hfs") == prints("2\n6\n"));

    process follower(box, "exec hfscat --tail 1 -F a bad.hfs c.hfs");
    std::string shown = "==> a <==\n2\n\n==> bad.hfs <==\n\n==> c.hfs <==\n6\n";
    CHECK(has_printed(follower, shown));
    CHECK(says(follower, "bad.hfs: not a huffstream archive"));
    REQUIRE(box.run("echo 7 | hfslog c.hfs") == succeeds());
    CHECK(has_printed(follower, shown += "7\n"));
    REQUIRE(box.run("echo 8 >> a; mv a a.old; echo 9 > a") == succeeds());
    CHECK(has_printed(follower, shown + "\n==> a <==\n8\n9\n"));
    follower.close_output();
    CHECK(follower.wait_without_reading().status == 128 + SIGPIPE);

    CHECK(box.run("huffstream -F") == fails_saying("needs named files"));
    CHECK(box.run("huffstream -F c.hfs -o out") == fails_saying("cannot be used together"));
    CHECK(box.run("huffstream -F .") == fails_saying("not a regular file"));
}

TEST_CASE("following another compressor's data by name gives a warning") {
    const sandbox box;
    REQUIRE(box.run("echo hit | gzip > a; echo plain > b") == succeeds());
    for (const std::string options : {"-F a", "--follow b a"}) {
        CAPTURE(options);
        process follower(box, "exec hfscat " + options);
        CHECK(says(follower, "a: is gzip data, and is printed still compressed"));
    }
}

TEST_CASE("-F does not take someone's copy for a rotation") {
    const sandbox box;
    box.write("app.hfs", archive_of("one\n"));
    process follower(box, "exec huffstream -F app.hfs");
    REQUIRE(has_printed(follower, "one\n"));
    REQUIRE(box.run("sleep .1; cp app.hfs app.hfs-20261221; cp app.hfs app.20991231-000000.hfs\n"
                    "huffstream --repack app.hfs; echo two | hfslog app.hfs") == succeeds());
    CHECK(has_printed(follower, "one\ntwo\n"));
}

TEST_CASE("-F finds its place in a copy that has been compacted") {
    const sandbox box;
    const std::string seen = log_lines(3000);
    box.write("app.hfs", loose_archive_of(seen));
    process follower(box, "exec huffstream -F app.hfs");
    REQUIRE(has_printed(follower, seen));
    sleep_ms(150);
    follower.signal(SIGSTOP);
    REQUIRE(box.run("echo unseen | hfslog --no-compact app.hfs; cp app.hfs app.hfs.1; : > app.hfs\n"
                    "huffstream --repack app.hfs.1; echo new | hfslog app.hfs") == succeeds());
    follower.signal(SIGCONT);
    CHECK(has_printed(follower, seen + "unseen\nnew\n"));
}

TEST_CASE("-F outlasts damage, as the writer does") {
    for (const std::string redirection : {">>", ">"}) {
        const sandbox box;
        process writer(box, "exec hfslog --flush-timeout 0 app.hfs");
        process follower(box, "exec huffstream -F app.hfs");
        writer.send("one\n");
        REQUIRE(has_printed(follower, "one\n"));
        sleep_ms(100);
        REQUIRE(box.run("seq 100 " + redirection + " app.hfs; sleep .2") == succeeds());
        writer.send("two\n");
        CHECK(has_printed(follower, "one\ntwo\n"));
    }
}

}  // namespace huffstream::test
