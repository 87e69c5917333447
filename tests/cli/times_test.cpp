#include <doctest/doctest.h>

#include "cli/logs.hpp"

namespace huffstream::test {
namespace {

/// Makes `log`, with a line for each second of a day.
const std::string make_day =
    R"(awk 'BEGIN { for (i = 0; i < 86400; i++) printf "2026-03-01 %02d:%02d:%02d served %d\n",)"
    R"( i / 3600, i / 60 % 60, i % 60, i }' > log)"
    "\n";
const std::string ten_minutes = " --since '2026-03-01 10:00' --until '2026-03-01 10:10' ";

}  // namespace

TEST_CASE("--since and --until give the same lines from every kind of input") {
    const sandbox box;
    REQUIRE(box.run(make_day + "huffstream -o 1.hfs log; huffstream -6 -B 64K -o 6.hfs log") ==
            succeeds());
    const std::string right = box.run("grep ' 10:0' log").out;
    REQUIRE(lines_of(right).size() == 600);
    for (const std::string command :
         {"huffstream 1.hfs", "huffstream 6.hfs", "cat 6.hfs | huffstream", "hfscat log",
          "huffstream --time-format '%F %T' 6.hfs"}) {
        CAPTURE(command);
        CHECK(box.run(command + ten_minutes) == prints(right));
    }
    CHECK(box.run("huffstream -o part 6.hfs" + ten_minutes + "; cat part") == prints(right));
}

TEST_CASE("levels from 3, hfslog and --repack record times, which -l shows") {
    const sandbox box;
    REQUIRE(box.run(make_day +
                    "huffstream -2 -o 2.hfs log; huffstream -3 -o 3.hfs log\n"
                    "hfslog -1 live.hfs < log; cp 2.hfs re.hfs; huffstream --repack -2 re.hfs") ==
            succeeds());
    CHECK(!contains(box.run("huffstream -l --json 2.hfs").out, "first_time"));
    for (const std::string name : {"3.hfs", "live.hfs", "re.hfs", "< <(cat 3.hfs)"}) {
        CAPTURE(name);
        CHECK(contains(
            box.run("huffstream -l --json " + name).out,
            R"("first_time": "2026-03-01T00:00:00", "last_time": "2026-03-01T23:59:59", "times_complete": true)"));
        CHECK(contains(box.run("huffstream -lv " + name).out,
                       "times from 2026-03-01T00:00:00 to 2026-03-01T23:59:59\n"));
        CHECK(!contains(box.run("huffstream -l " + name).out, "2026"));
    }
}

TEST_CASE("compaction records the times of what was flushed line by line") {
    const sandbox box;
    REQUIRE(box.run(make_day) == succeeds());
    box.write("app.hfs", loose_archive_of(box.run("head -5000 log").out));
    REQUIRE(box.run("sed -n 5001p log | hfslog app.hfs") == succeeds());
    CHECK(contains(box.run("huffstream -lv app.hfs").out,
                   "times from 2026-03-01T00:00:00 to 2026-03-01T01:23:20\n"));
}

TEST_CASE("--since follows a live log, across rotation") {
    for (const std::string option : {"-F", "--follow"}) {
        const sandbox box;
        REQUIRE(box.run(make_day + "huffstream -6 -B 64K -o app.hfs log") == succeeds());
        process follower(box, "exec huffstream --since '2026-03-01 23:59:59' app.hfs " + option);
        std::string right = "2026-03-01 23:59:59 served 86399\n";
        REQUIRE(has_printed(follower, right));
        REQUIRE(box.run((option == "-F" ? "mv app.hfs app.hfs.1; " : "") +
                        std::string("printf '2026-01-01 00:00:00 old\\n trace\\n2026-03-02 "
                                    "00:00:00 new\\n trace\\n' | hfslog app.hfs")) == succeeds());
        CHECK(has_printed(follower, right += "2026-03-02 00:00:00 new\n trace\n"));
    }
}

TEST_CASE("a follower waits for a log's first stamp") {
    const sandbox box;
    box.write("app.hfs", archive_of("a banner\n"));
    process follower(box, "exec huffstream --since 2026-03-01 -F app.hfs");
    REQUIRE(says(follower, "so far, no time can be read"));
    box.append("app.hfs", archive_of("2026-03-01 10:00:00 up\n"));
    CHECK(has_printed(follower, "2026-03-01 10:00:00 up\n"));
}

TEST_CASE("a wrong TIME names its option, and an unreadable log names --time-format") {
    const sandbox box;
    box.write("a.hfs", archive_of("03/04/2026 10:00:00 \x1B[2J\n"));
    CHECK(box.run("huffstream --until tuesday a.hfs") == fails_saying("--until 'tuesday'"));
    CHECK(box.run("huffstream --since today --until yesterday a.hfs") ==
          fails_saying("is after --until"));
    CHECK(box.run("huffstream --time-format %F a.hfs") == fails_saying("goes with --since"));
    CHECK(box.run("huffstream --since today --tail 1 a.hfs") ==
          fails_saying("cannot be used together"));
    for (const std::string follow : {"", "-F"}) {
        CHECK(box.run("huffstream --since today a.hfs " + follow) ==
              fails_saying("'03/04/2026 10:00:00 ?[2J'; --time-format"));
    }
    CHECK(box.run("huffstream --since 2026-04-03 --time-format '%d/%m/%Y %T' a.hfs | wc -l") ==
          prints("1\n"));
}

}  // namespace huffstream::test
