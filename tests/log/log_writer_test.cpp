#include <doctest/doctest.h>

#include <atomic>
#include <filesystem>
#include <map>
#include <sstream>
#include <thread>

#include <huffstream/follow.hpp>
#include <huffstream/log_writer.hpp>
#include <huffstream/platform/attributes.hpp>
#include <huffstream/repack.hpp>
#include <huffstream/scan.hpp>

#include "filter/scratch_folder.hpp"
#include "frame/checksum.hpp"
#include "log/live_file.hpp"
#include "log/rotation.hpp"
#include "support/samples.hpp"

namespace huffstream::test {
namespace {

using namespace std::chrono_literals;

std::vector<std::string> sample_lines(std::size_t size, std::uint64_t seed = 1) {
    std::istringstream text{std::string(to_text(log_bytes(size, seed)))};
    std::vector<std::string> lines;
    for (std::string line; std::getline(text, line);) {
        lines.push_back(line + '\n');
    }
    return lines;
}

std::string contents_of(const std::string& path, bool is_live = false) {
    std::string text;
    extract(
        byte_source::file(path), [&](std::span<const std::byte> block) { text += to_text(block); },
        read_options().allow_unfinished(is_live));
    return text;
}

double finished_size(const std::string& text, int level) {
    return static_cast<double>(compress(std::as_bytes(std::span(text)), {.level = level}).size());
}

double size_on_disk() {
    return static_cast<double>(std::filesystem::file_size("app.hfs"));
}

log_options strict_options() {
    return log_options().on_notice(
        [](notice_level, const std::string& message) { FAIL_CHECK(message); });
}

}  // namespace

TEST_CASE("a log that is flushed line by line stays near its finished size") {
    const scratch_folder folder;
    log_writer log("app.hfs", strict_options().level(2));
    std::string text;
    double largest = 0;
    for (const std::string& line : sample_lines(700'000)) {
        log.write(line);
        REQUIRE(log.flush());
        text += line;
        largest = std::max(largest, size_on_disk());
    }
    CHECK((contents_of("app.hfs", true) == text));
    CHECK(largest <= 1.3 * finished_size(text, 2) + (256 << 10));
    log.close();
    CHECK((contents_of("app.hfs") == text));
    CHECK(size_on_disk() <= 1.05 * finished_size(text, 2));
}

TEST_CASE("many short runs leave a file as small as one run does") {
    const scratch_folder folder;
    std::string text;
    for (std::uint64_t run = 1; run <= 30; ++run) {
        log_writer log("app.hfs", strict_options());
        for (const std::string& line : sample_lines(3000, run)) {
            log.write(line);
            log.flush();
            text += line;
        }
    }
    CHECK((contents_of("app.hfs") == text));
    CHECK(size_on_disk() <= 1.05 * finished_size(text, 6));
}

TEST_CASE("a busy log is cut at lines' ends, and never compacted") {
    const scratch_folder folder;
    const bytes text = log_bytes(1'000'000);
    log_writer log("app.hfs", strict_options().level(1).flush_timeout(60s).sync_interval(60s));
    const byte_source first_file = byte_source::file("app.hfs");
    log.write(text);
    log.close();
    CHECK(first_file.size() == std::filesystem::file_size("app.hfs"));
    std::size_t whole_lines = 0;
    scan(first_file, {}, [&](const frame_view& frame) {
        whole_lines += to_text(frame.block()).ends_with('\n') ? 1U : 0U;
    });
    CHECK(whole_lines >= 7);
}

TEST_CASE("threads: writers, readers and a follower run through compaction and rotation") {
    const scratch_folder folder;
    const std::vector<std::string> lines = sample_lines(150'000);
    log_writer log("app.hfs", strict_options().level(2).rotate_at(60'000));
    std::atomic<bool> is_closed = false;
    std::string followed;
    std::atomic<bool> is_following = false;
    std::thread follower([&] {
        int last_looks = 20;
        follow_name(
            "app.hfs", [&](std::span<const std::byte> text) { followed += to_text(text); },
            read_options().follow([&] {
                is_following = true;
                std::this_thread::sleep_for(2ms);
                return !is_closed || --last_looks > 0;
            }));
    });
    while (!is_following) {
        std::this_thread::yield();
    }
    const auto write_all = [&](char mark) {
        for (const std::string& line : lines) {
            log.write(mark + line);
            log.flush();
        }
    };
    std::thread other(write_all, 'a');
    write_all('b');
    other.join();
    CHECK(log.sync());
    log.close();
    is_closed = true;
    follower.join();

    std::string stored;
    for (const std::string& path : logs::rotated_names("app.hfs")) {
        stored += contents_of(path);
    }
    stored += contents_of("app.hfs");
    CHECK((followed == stored));
    std::map<char, std::vector<std::string>> by_writer;
    std::istringstream text(stored);
    for (std::string line; std::getline(text, line);) {
        by_writer[line.at(0)].push_back(line.substr(1) + '\n');
    }
    CHECK((by_writer == decltype(by_writer){{'a', lines}, {'b', lines}}));
}

TEST_CASE("rotate names the files in order, even within a second, and never an empty one") {
    const scratch_folder folder;
    log_writer log("app.hfs", strict_options().max_files(2));
    for (const char* text : {"1\n", "2\n", "", "3\nhalf"}) {
        log.write(text);
        log.rotate();
    }
    log.close();
    const std::vector<std::string> names = logs::rotated_names("app.hfs");
    REQUIRE(names.size() == 2);
    CHECK(contents_of(names[0]) + '|' + contents_of(names[1]) + '|' + contents_of("app.hfs") ==
          "2\n|3\n|half");
    CHECK(fails_with(errc::invalid_argument, [&] { log.write("late"); }));
    CHECK(fails_with(errc::invalid_argument, [] { log_writer("b", log_options().level(10)); }));
    CHECK(fails_with(errc::invalid_argument,
                     [] { log_writer("b", log_options().flush_timeout(-1ms)); }));
}

TEST_CASE("periods end on the hours and days of UTC") {
    const std::chrono::sys_seconds midnight =
        std::chrono::sys_days(std::chrono::year(2026) / 12 / 21);
    CHECK((logs::end_of_period(rotation_period::hourly, midnight + 59min) == midnight + 1h));
    CHECK((logs::end_of_period(rotation_period::hourly, midnight + 1h) == midnight + 2h));
    CHECK((logs::end_of_period(rotation_period::daily, midnight - 1s) == midnight));
}

TEST_CASE("repacking keeps a skippable frame that it does not know, in its place") {
    const scratch_folder folder;
    {
        const platform::descriptor file = platform::open_for_appending("app.hfs", -1);
        stream::ledger sums;
        for (const auto kind : {frame::kind::run, frame::kind{200}, frame::kind::run}) {
            std::array<std::uint8_t, frame::header_size + 1> whole{};
            whole.back() = 'x';
            frame::header fields = {.kind = kind,
                                    .plain_size = kind == frame::kind::run ? 1U : 0U,
                                    .payload_size = 1,
                                    .checksum = frame::checksum(byte_view(whole).last(1))};
            sums.append(fields);
            frame::write_header(fields, std::span(whole).first<frame::header_size>());
            platform::write_all(file.get(), std::as_bytes(std::span(whole)));
        }
        const std::vector<std::uint8_t> ending = sums.take_ending();
        platform::write_all(file.get(), std::as_bytes(std::span(ending)));
    }
    repack("app.hfs");
    CHECK(contents_of("app.hfs") == "xx");
    CHECK(archive("app.hfs").frame(1).kind == "skippable");
}

TEST_CASE("a notice handler that calls its writer, or throws, stops nothing") {
    const scratch_folder folder;
    std::optional<log_writer> log;
    bool was_refused = false;
    log.emplace("app.hfs", log_options().on_notice([&](notice_level, const std::string& message) {
        was_refused = fails_with(errc::invalid_argument, [&] { log->write(message); });
        throw std::runtime_error(message);
    }));
    log->write("one\n");
    log->flush();
    std::filesystem::remove("app.hfs");
    log->write("two\n");
    log->close();
    CHECK(was_refused);
    CHECK(contents_of("app.hfs") == "two\n");
}

TEST_CASE("close with a timeout gives up, and saves the lines") {
    const scratch_folder folder;
    const log_writer first("app.hfs");
    log_writer second("app.hfs", log_options().on_notice([](notice_level, const std::string&) {}));
    second.write("kept\n");
    const auto failure = error_of([&] { second.close(1ms); });
    REQUIRE(failure);
    const std::string message = failure->what();
    const std::size_t name = message.find("app.hfs.unsaved-");
    REQUIRE(name != std::string::npos);
    CHECK(contents_of(message.substr(name, message.find(' ', name) - name)) == "kept\n");
}

}  // namespace huffstream::test
