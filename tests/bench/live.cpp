// What a log costs when each line is flushed: its size, and the bytes that are written for it.
//
//     bench_live LOG...
//
// Sizes are shares of the same text compressed at once, at level 6. The files go in TMPDIR.

#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include <huffstream/huffstream.hpp>
#include <huffstream/log_writer.hpp>

#include "support/measure.hpp"

namespace huffstream::bench {
namespace {

using bytes = std::span<const std::byte>;

constexpr double allowance = 256 << 10;
constexpr std::size_t short_runs = 100;

double packed_size(bytes text) {
    return static_cast<double>(compress(text, {.level = 6}).size());
}

std::vector<bytes> lines_of(bytes text) {
    std::vector<bytes> lines;
    while (!text.empty()) {
        const auto size = std::ranges::find(text, std::byte{'\n'}) - text.begin() + 1;
        lines.push_back(text.first(std::min(text.size(), static_cast<std::size_t>(size))));
        text = text.subspan(lines.back().size());
    }
    return lines;
}

/// By this process so far, copies within the kernel included.
double bytes_written() {
    std::ifstream counts("/proc/self/io");
    std::string name;
    for (double count = 0; counts >> name >> count;) {
        if (name == "wchar:") {
            return count;
        }
    }
    throw std::runtime_error("cannot read /proc/self/io");
}

struct moment {
    std::size_t plain_size = 0;
    double size = 0;
};

struct live_result {
    /// Just before each compaction, and after the last line.
    std::vector<moment> peaks;
    double final_size = 0;
    double written = 0;
};

live_result write_live(std::span<const bytes> lines, std::size_t runs) {
    const std::string path =
        std::filesystem::temp_directory_path() / ("bench-live-" + std::to_string(getpid()));
    live_result result{.written = -bytes_written()};
    moment last;
    for (std::size_t run = 0; run < runs; ++run) {
        log_writer log(path);
        for (std::size_t n = lines.size() * run / runs; n < lines.size() * (run + 1) / runs; ++n) {
            log.write(lines[n]);
            log.flush();
            const auto size = static_cast<double>(std::filesystem::file_size(path));
            if (size < last.size) {
                result.peaks.push_back(last);
            }
            last = {last.plain_size + lines[n].size(), size};
        }
        log.close();
    }
    result.peaks.push_back(last);
    result.written += bytes_written();
    const std::vector<std::byte> archive = read_file(path);
    std::filesystem::remove(path);
    if (!std::ranges::equal(decompress(archive), bytes(lines.front().data(), last.plain_size))) {
        throw std::runtime_error("the archive does not hold the log");
    }
    result.final_size = static_cast<double>(archive.size());
    return result;
}

/// The largest (size - 256 KiB) / (size at once) among the peaks.
double worst_moment(bytes text, const std::vector<moment>& peaks) {
    double worst = 0;
    double at_once = 1;
    for (const moment& peak : peaks) {
        // More text hardly ever takes less room, so most peaks need no exact figure.
        if ((peak.size - allowance) / at_once > worst) {
            at_once = packed_size(text.first(peak.plain_size));
            worst = std::max(worst, (peak.size - allowance) / at_once);
        }
    }
    return worst;
}

double zlib_flushing(std::span<const bytes> lines, std::span<std::byte> room) {
    z_stream stream{};
    deflateInit(&stream, Z_DEFAULT_COMPRESSION);
    for (const bytes line : lines) {
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<std::byte*>(line.data()));
        stream.avail_in = static_cast<uInt>(line.size());
        stream.next_out = reinterpret_cast<Bytef*>(room.data());
        stream.avail_out = static_cast<uInt>(room.size());
        if (deflate(&stream, Z_SYNC_FLUSH) != Z_OK) {
            throw std::runtime_error("zlib failed");
        }
    }
    const auto size = static_cast<double>(stream.total_out);
    deflateEnd(&stream);
    return size;
}

double zstd_flushing(std::span<const bytes> lines, std::span<std::byte> room) {
    const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                          ZSTD_freeCCtx);
    double size = 0;
    for (const bytes line : lines) {
        ZSTD_inBuffer in{line.data(), line.size(), 0};
        ZSTD_outBuffer out{room.data(), room.size(), 0};
        if (ZSTD_compressStream2(context.get(), &out, &in, ZSTD_e_flush) != 0) {
            throw std::runtime_error("zstd failed");
        }
        size += static_cast<double>(out.pos);
    }
    return size;
}

void measure(const std::string& path) {
    const std::vector<std::byte> text = read_file(path);
    const std::vector<bytes> lines = lines_of(text);
    if (lines.size() < short_runs) {
        throw std::runtime_error(path + " has too few lines");
    }
    std::vector<std::byte> room(2 * text.size());
    const double at_once = packed_size(text);
    const live_result whole = write_live(lines, 1);
    const live_result tenth = write_live(std::span(lines).first(lines.size() / 10), 1);
    const live_result runs = write_live(lines, short_runs);
    std::printf("%-26s %7.2f %7.3f %7.2f %7.3f %7.1f %7.1f %9.2f %7.2f\n", file_name(path).c_str(),
                worst_moment(text, whole.peaks), whole.final_size / at_once,
                worst_moment(text, runs.peaks), runs.final_size / at_once,
                zlib_flushing(lines, room) / at_once, zstd_flushing(lines, room) / at_once,
                tenth.written / static_cast<double>(tenth.peaks.back().plain_size),
                whole.written / static_cast<double>(text.size()));
    std::fflush(stdout);
}

}  // namespace
}  // namespace huffstream::bench

int main(int argc, char** argv) {
    try {
        if (argc < 2) {
            throw std::runtime_error("usage: bench_live LOG...");
        }
        std::printf("%-26s %15s %15s %15s %17s\n", "", "one run", "100 runs", "peers",
                    "written per byte");
        std::printf("%-26s %7s %7s %7s %7s %7s %7s %9s %7s\n", "", "worst", "end", "worst", "end",
                    "zlib", "zstd", "a tenth", "all");
        std::for_each(argv + 1, argv + argc, huffstream::bench::measure);
        std::puts("The worst moment is counted less 256 KiB.");
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "bench_live: %s\n", failure.what());
        return EXIT_FAILURE;
    }
}
