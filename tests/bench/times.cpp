// A range of times beside a full decode, on a 2 GB log whose times advance, and what records cost.
//
//     bench_times LOG...
//
// The large log is the given lines again and again, each with a new stamp in front.

#include <array>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

#include <huffstream/time_range.hpp>

#include "stamps/recorder.hpp"
#include "stamps/stamp_reader.hpp"
#include "stream/ledger.hpp"
#include "support/measure.hpp"

namespace huffstream::bench {
namespace {

constexpr std::uint64_t large_size = 2'000'000'000;
constexpr int rounds = 5;

using bytes = std::vector<std::byte>;

std::string stamp_at(std::uint64_t milliseconds) {
    const auto seconds = static_cast<unsigned>(milliseconds / 1000);
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "2026-01-%02uT%02u:%02u:%02u.%03uZ",
                  1 + seconds / 86'400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60,
                  static_cast<unsigned>(milliseconds % 1000));
    return text.data();
}

constexpr std::uint64_t milliseconds_per_line = 37;

bytes large_archive(std::string_view logs, int level) {
    bytes archive;
    encoder coder([&](auto frames) { archive.insert(archive.end(), frames.begin(), frames.end()); },
                  {.level = level, .threads = 0});
    std::string text;
    for (std::uint64_t size = 0, time = 0; size < large_size;) {
        stamps::for_each_line(logs, [&](std::string_view line, std::size_t) {
            text.assign(stamp_at(time += milliseconds_per_line)).append(" ").append(line) += '\n';
            coder.write(std::as_bytes(std::span(text)));
            return (size += text.size()) < large_size;
        });
    }
    coder.finish();
    return archive;
}

/// The same data frames, as release 1.0 would have them.
bytes without_records(const bytes& archive) {
    bytes plain_frames;
    stream::ledger sums;
    const auto add = [&](byte_view more) {
        const auto view = std::as_bytes(more);
        plain_frames.insert(plain_frames.end(), view.begin(), view.end());
    };
    list_frames(byte_source::memory(archive), [&](const frame_info& info) {
        const byte_view whole = as_numbers(archive).subspan(info.position, info.size);
        frame::header fields = frame::read_header(whole.first<frame::header_size>(), 0);
        if (fields.is_data()) {
            std::array<std::uint8_t, frame::header_size> header{};
            sums.append(fields);
            frame::write_header(fields, header);
            add(header);
            add(whole.subspan(header.size()));
            if (sums.index_due()) {
                add(sums.take_index());
            }
        }
    });
    add(sums.take_ending());
    return plain_frames;
}

/// For each archive: a full decode, and a second in its middle.
void measure_range(const char* name, const bytes& archive, const time_range& range) {
    std::atomic<std::uint64_t> read = 0;
    const byte_source memory = byte_source::memory(archive);
    const auto counted = byte_source::positioned(
        [&](std::uint64_t position, std::span<std::byte> out) {
            const std::size_t size = memory.read(position, out);
            read += size;
            return size;
        },
        [&] { return memory.size(); });
    std::uint64_t printed = 0;
    const auto count = [&](auto text) { printed += text.size(); };
    const auto how = read_options().threads(0);
    const std::array<std::function<void()>, 2> tasks = {[&] { extract(counted, count, how); },
                                                        [&] {
                                                            read = printed = 0;
                                                            extract(counted, range, count, how);
                                                        }};
    const std::vector<double> seconds = best_times(tasks, rounds);
    if (printed == 0) {
        throw std::runtime_error("the range is empty");
    }
    std::printf("%-28s %10.1f %10.2f %11.4fx %10.2f\n", name, seconds[0] * 1e3, seconds[1] * 1e3,
                seconds[1] / seconds[0], static_cast<double>(read) / (1 << 20));
}

/// Reading the times is a step of its own, so it is timed alone, in the cache as in the encoder.
void measure_recording(const std::string& name, const bytes& log) {
    bytes archive;
    std::vector<stamps::block_times> times;
    const auto encode = [&] { archive = compress(log, {.level = 6}); };
    encode();
    std::vector<frame_info> blocks;
    list_frames(byte_source::memory(archive),
                [&](const frame_info& info) { blocks.push_back(info); });
    double recording = 0;
    for (const frame_info& block : blocks) {
        const std::array<frame::header, 1> header{
            {{.plain_size = block.plain_size, .newlines = block.newlines}}};
        const std::array<std::function<void()>, 1> task = {
            [&] { stamps::read_times(as_numbers(log).subspan(block.offset), header, times); }};
        recording += block.plain_size != 0 ? best_times(task, 2).front() : 0;
    }
    const double whole = best_times(std::array<std::function<void()>, 1>{encode}, rounds).front();
    const auto size = static_cast<double>(archive.size());
    std::printf("%-28s %9.3f%% %9.1f%%\n", name.c_str(),
                100 * (size / static_cast<double>(without_records(archive).size()) - 1),
                100 * recording / (whole - recording));
}

void run(const std::vector<std::string>& paths) {
    if (paths.empty()) {
        throw std::runtime_error("usage: bench_times LOG...");
    }
    bytes logs;
    std::printf("%-28s %10s %10s\n", "Records add, at -6", "size", "time");
    for (const std::string& path : paths) {
        const bytes log = read_file(path);
        measure_recording(file_name(path), log);
        logs.insert(logs.end(), log.begin(), log.end());
    }
    measure_recording("all, joined", logs);

    logs.push_back(std::byte{'\n'});
    const std::string_view text = as_text(as_numbers(logs));
    const bytes recorded = large_archive(text, 6);
    const std::uint64_t middle =
        summarize(byte_source::memory(recorded)).newlines / 2 * milliseconds_per_line;
    const auto range = time_range().since(stamp_at(middle)).until(stamp_at(middle + 1000));
    std::printf("\n%-28s %10s %10s %12s %10s\n", "One second of 2 GB", "decode ms", "range ms",
                "of decode", "MiB read");
    measure_range("-6", recorded, range);
    measure_range("-6, without records", without_records(recorded), range);
    measure_range("-1, which has none", large_archive(text, 1), range);
}

}  // namespace
}  // namespace huffstream::bench

int main(int argc, char** argv) {
    try {
        huffstream::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "bench_times: %s\n", failure.what());
        return EXIT_FAILURE;
    }
}
