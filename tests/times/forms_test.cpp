// What is read as a time, in logs and from users.

#include <doctest/doctest.h>

#include <cstdlib>

#include <huffstream/time_range.hpp>

#include "support/samples.hpp"
#include "times/in_range.hpp"

namespace huffstream::test {
namespace {

/// 2026-12-21 10:30:05 UTC.
const time_range::instant sample_now{std::chrono::seconds(1'797'849'005)};

/// Sets the local zone for one test. POSIX rules need no zone files.
class local_zone {
public:
    explicit local_zone(const char* rule) { set(rule); }
    local_zone(const local_zone&) = delete;
    local_zone& operator=(const local_zone&) = delete;
    ~local_zone() { set("UTC0"); }

private:
    // NOLINTNEXTLINE(concurrency-mt-unsafe)
    static void set(const char* rule) { ::setenv("TZ", rule, 1); }
};

constexpr const char* berlin = "CET-1CEST,M3.5.0,M10.5.0/3";

time_range between(std::string_view since, std::string_view until, std::string_view format = "") {
    time_range range(sample_now);
    if (!since.empty()) {
        range.since(since);
    }
    if (!until.empty()) {
        range.until(until);
    }
    return format.empty() ? range : range.format(format);
}

/// Whether the line's time is at `time`, and before `later`.
bool is_at(const std::string& line, std::string_view time, std::string_view later,
           std::string_view format = "") {
    return plain_in_range(line, between(time, later, format)) == line;
}

}  // namespace

TEST_CASE("the forms that logs use are read to the fraction") {
    const local_zone utc("UTC0");
    for (const std::string line :
         {"2026-12-21T10:30:05.250Z x",
          "2026-12-21 10:30:05,250 INFO",
          "2026/12/21 10:30:05.25 [a]",
          "2026-12-21T11:30:05.250000+01:00",
          "2026-12-21 05:30:05.250 -0500 x",
          "2026-12-21 11:30:05.250 CET [1]",
          "20261221T103005.250 x",
          "20261221-10:30:05:250|x",
          "Dec 21 10:30:05.250 host",
          "[Mon Dec 21 10:30:05.250000 2026] [core]",
          "21-Dec-2026 10:30:05.250 INFO",
          "I1221 10:30:05.250000 1 main.go:1]",
          "12-21 10:30:05.250  1702  8671 D",
          "1797849005.250 x",
          "1797849005250 x",
          "1797849005250000000 x",
          R"({"level":"info","ts":1797849005.25,"msg":"x"})",
          R"({"@timestamp":"2026-12-21T10:30:05.250Z"})",
          "level=info t=2026-12-21T10:30:05.25+0000",
          "7,\"2026-12-21 10:30:05.250\",x",
          "\x1B[32m2026-12-21 10:30:05.250\x1B[0m x",
          "<34>1 2026-12-21T10:30:05.250Z host",
          R"({"ts":1.79784900525e+09,"msg":"x"})",
          R"({"msg":"next run at 2027-03-01T00:00:00Z","time":"2026-12-21T10:30:05.25Z"})",
          R"({"log":"03/04/2026 10:00:00 x","time":"2026-12-21T10:30:05.25Z"})",
          R"({"msg":"at 2026-12-21T10:30:05.25Z"})",
          R"("2026-12-21T11:30:05.25\u002B01:00")",
          "{'timestamp': 1797849005.25}",
          "2026-12-21 18:30:05.250 UTC+8 x",
          "2026-12-21 10:30:05,250-1200-INFO",
          "type=SYSCALL msg=audit(1797849005.250:77):"}) {
        CAPTURE(line);
        CHECK(is_at(line, "@1797849005.25", "@1797849005.251"));
    }
    for (const std::string line :
         {"10.0.0.1 - - [21/Dec/2026:11:30:05 +0100] \"GET /\"", "Mon Dec 21 10:30:05 UTC 2026",
          "Dec 21, 2026 10:30:05 AM org.apache", "Mon, 21 Dec 2026 10:30:05 GMT",
          "Dec 21 10:30:05 2001:db8::1 sshd", "2026-12-21 10:30:05-10.0.0.1",
          "Dec 21, 2026 11:30:05\xE2\x80\xAFPM +1300"}) {
        CAPTURE(line);
        CHECK(is_at(line, "@1797849005", "@1797849005.001"));
    }
}

TEST_CASE("what is not clearly a time is an error that quotes the line") {
    for (const std::string line :
         {"03/04/2026 10:30:05 x", "17/06/09 20:10:40 x", "order 1797849005 paid",
          "10:30:05 no date", "2026-02-30 10:30:05 x"}) {
        const auto failure =
            error_of([&] { plain_in_range(line + '\n', between("2000-01-01", "")); });
        REQUIRE(failure);
        CHECK(failure->code() == errc::unreadable_time);
        CHECK(std::string(failure->what()).find(line) != std::string::npos);
    }
    CHECK(plain_in_range("", between("2000-01-01", "")).empty());
    const std::string stray_date = "a\nbuilt on 1999-01-01 00:00:00\n" + std::string(200, '\n');
    CHECK(fails_with(errc::unreadable_time,
                     [&] { plain_in_range(stray_date, between("2000-01-01", "")); }));
    const std::string joined = "2026-01-01 00:00:00 a\n03/04/2026 10:30:05 b\n";
    CHECK(fails_with(errc::unreadable_time,
                     [&] { plain_in_range(joined, between("2026-03-01", "")); }));
}

TEST_CASE("a given format reads the rest") {
    const local_zone utc("UTC0");
    for (const auto& [line, format] :
         {std::pair("21/12/2026 10:30:05.25 x", "%d/%m/%Y %H:%M:%S"),
          {"x [12/21/26 10:30:05,250]", "%D %T"},
          {"261221 103005 25 x", "%y%m%d %H%M%S %f"},
          {"[12.21 10:30:05.25] x", "%m.%d %T"},
          {"10:30:05.250 x", "%H:%M:%S"},
          {"12/21/2026 11:30:05.25 PM +1300", "%m/%d/%Y %I:%M:%S.%f %p %z"},
          {"2026:355:10:30:05.25", "%Y:%j:%T"},
          {"- at=1797849005250", "at=%s"},
          {"[12] 1797849005.25", "%s"}}) {
        const std::string_view given = format;
        CAPTURE(given);
        CHECK(is_at(line, "@1797849005.25", "@1797849005.251", format));
    }
    for (const char* format : {"", "%Q", "%Y", "%d %H:%M", "%F %"}) {
        CHECK(fails_with(errc::invalid_argument, [&] { time_range().format(format); }));
    }
}

TEST_CASE("each way to write a TIME means what it says") {
    const local_zone zone(berlin);
    for (const auto& [time, seconds] : {std::pair("2026-12-21T10:30:05+01:00", 1'797'845'405),
                                        {"2026-12-21 10:30Z", 1'797'849'000},
                                        {"2026-12-21", 1'797'807'600},
                                        {"2026/12/21 10:30", 1'797'845'400},
                                        {"10:30", 1'797'845'400},
                                        {"today", 1'797'807'600},
                                        {"yesterday", 1'797'721'200},
                                        {"yesterday 23:00", 1'797'804'000},
                                        {"now", 1'797'849'005},
                                        {"-2h", 1'797'841'805},
                                        {"-1h30m", 1'797'843'605},
                                        {"90 min ago", 1'797'843'605},
                                        {"2 days ago", 1'797'676'205}}) {
        const std::string_view given = time;
        CAPTURE(given);
        const std::string before = std::to_string(seconds - 1) + ".999 a\n";
        const std::string at = std::to_string(seconds) + " b\n";
        CHECK(plain_in_range(before + at, between(time, "")) == at);
        CHECK(plain_in_range(before + at, between("", time)) == before);
    }
    for (const char* wrong : {"", "soon", "2026-13-01", "2026-12-21 25:00", "21/12/2026", "2h",
                              "-2", "-2 ms", "@", "2026-12-21 10", "-99999999999w", "today!"}) {
        CAPTURE(wrong);
        CHECK(fails_with(errc::invalid_argument, [&] { time_range().since(wrong); }));
    }
    CHECK(fails_with(errc::invalid_argument,
                     [] { plain_in_range("", between("today", "yesterday")); }));
}

TEST_CASE("a TIME without a zone is compared as written, and one with a zone as an instant") {
    const local_zone zone(berlin);
    const std::string tokyo = "2026-12-21T10:30:00+09:00 a\n";
    const std::string local = "2026-12-21 10:30:00 b\n";
    CHECK(plain_in_range(tokyo + local, between("2026-12-21 10:30", "2026-12-21 10:31")) ==
          tokyo + local);
    CHECK(plain_in_range(tokyo + local, between("2026-12-21 01:30Z", "2026-12-21 01:31Z")) ==
          tokyo);
    CHECK(plain_in_range(tokyo + local, between("2026-12-21 09:30Z", "2026-12-21 09:31Z")) ==
          local);

    // The clocks went back at 01:00 UTC.
    const std::string twice = "2026-10-25 02:55:00 a\n2026-10-25 02:05:00 b\n";
    CHECK(plain_in_range("2026-10-25 01:59:00 early\n" + twice + "2026-10-25 03:00:00 late\n",
                         between("2026-10-25 00:50Z", "2026-10-25 01:10Z")) == twice);
}

TEST_CASE("a log without years is matched by month and day, across New Year") {
    const local_zone utc("UTC0");
    const std::string old = "Dec 30 12:00:00 a\n";
    const std::string eve = "Dec 31 23:30:00 b\n";
    const std::string day = "Jan  1 00:30:00 c\n";
    const std::string later = "Jan  2 12:00:00 d\n";
    const std::string log = old + eve + day + later;
    CHECK(plain_in_range(log, between("2019-12-31 23:00", "2020-01-01 01:00")) == eve + day);
    CHECK(plain_in_range(log, between("2019-12-31", "")) == eve + day + later);
    CHECK(plain_in_range(log, between("2020-01-01", "")) == day + later);
    CHECK(plain_in_range(log, between("", "2020-01-02")) == old + eve + day);
    CHECK(plain_in_range(log, between("", "2019-12-31")) == old);
    CHECK(plain_in_range(log, between("2018-06-01", "2020-06-01")) == log);

    const std::string this_year = "Feb  2 12:00:00 a\nJul  1 12:00:00 b\nDec 20 12:00:00 c\n";
    CHECK(plain_in_range(this_year, between("2026-02-01", "")) == this_year);
    CHECK(plain_in_range(this_year, between("", "now")) == this_year);
    CHECK(plain_in_range(this_year, between("-400d", "")) == this_year);
    CHECK(plain_in_range(this_year, between("", "2027-01-01")) == this_year);
    CHECK(plain_in_range(this_year, between("-2d", "")) == "Dec 20 12:00:00 c\n");
    CHECK(is_at("Dec 10 12:00:00 a", "2015-01-01", ""));
    CHECK(is_at("Feb 29 12:00:00 a", "2023-02-28", "2023-03-01"));
}

}  // namespace huffstream::test
