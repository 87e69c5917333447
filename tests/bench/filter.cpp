// Usage: bench_filter [--buffers] FILE...
// The files, joined, through a Boost chain in 64 KiB writes and reads, beside the one-shot
// functions and Boost's own filters. --buffers compares sizes of the filter's buffer instead.

#include <algorithm>
#include <cstdio>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/zstd.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <huffstream/filter.hpp>

#include "support/measure.hpp"

namespace huffstream::bench {
namespace {

namespace io = boost::iostreams;

constexpr std::streamsize piece_size = 64 << 10;
constexpr std::streamsize own_buffer_size = -1;

/// Every contender reads and fills the same whole buffers, so that all pay alike for memory.
struct workspace {
    std::string plain;
    std::string restored;
    std::size_t lines = 0;
};

struct contender {
    std::string name;
    /// Returns the archive's size.
    std::function<std::size_t(std::span<char> room)> encode;
    std::function<void(const std::string& archive)> decode;
    std::function<void(const std::string& archive)> count_lines;
};

/// Unlike an array_sink it tells how much it got, and has Boost's usual buffer in front of it.
class memory_sink : public io::sink {
public:
    explicit memory_sink(std::span<char>& rest) : rest_(&rest) {}

    std::streamsize write(const char* bytes, std::streamsize size) {
        if (size > std::ssize(*rest_)) {
            throw std::runtime_error("an archive outgrew its buffer");
        }
        std::copy_n(bytes, size, rest_->data());
        *rest_ = rest_->subspan(static_cast<std::size_t>(size));
        return size;
    }

private:
    std::span<char>* rest_;
};

contender one_shot(workspace& work) {
    return {"one-shot functions",
            [&work](std::span<char> room) {
                return compress_into(std::as_bytes(std::span(work.plain)),
                                     std::as_writable_bytes(room));
            },
            [&work](const std::string& archive) {
                decompress_into(std::as_bytes(std::span(archive)),
                                std::as_writable_bytes(std::span(work.restored)));
            },
            {}};
}

/// `make_writer` and `make_reader` give new filters, since copies of Boost's share their state.
template <class MakeWriter, class MakeReader>
contender chained(workspace& work, std::string name, MakeWriter make_writer, MakeReader make_reader,
                  std::streamsize buffer_size) {
    const auto open = [=](io::filtering_istream& in, const std::string& archive) {
        in.push(make_reader(), buffer_size);
        in.push(io::array_source(archive.data(), archive.size()));
        in.exceptions(std::ios::badbit);
    };
    return {std::move(name),
            [=, &work](std::span<char> room) {
                std::span<char> rest = room;
                io::filtering_ostream out;
                out.push(make_writer(), buffer_size);
                out.push(memory_sink(rest));
                for (std::streamsize at = 0; at < std::ssize(work.plain); at += piece_size) {
                    out.write(work.plain.data() + at,
                              std::min(piece_size, std::ssize(work.plain) - at));
                }
                out.reset();
                return room.size() - rest.size();
            },
            [=, &work](const std::string& archive) {
                io::filtering_istream in;
                open(in, archive);
                for (std::streamsize at = 0; at < std::ssize(work.restored); at += piece_size) {
                    in.read(work.restored.data() + at,
                            std::min(piece_size, std::ssize(work.restored) - at));
                }
                in.peek();
            },
            [=, &work](const std::string& archive) {
                io::filtering_istream in;
                open(in, archive);
                work.lines = 0;
                for (std::string line; std::getline(in, line);) {
                    ++work.lines;
                }
            }};
}

contender ours(workspace& work, std::string name, int level, std::streamsize buffer_size) {
    return chained(
        work, std::move(name), [level] { return compressor({.level = level}); },
        [] { return decompressor(); }, buffer_size);
}

std::vector<contender> contenders(workspace& work, bool compare_buffers) {
    std::vector<contender> all = {one_shot(work)};
    if (compare_buffers) {
        for (const std::streamsize kib : {4, 16, 32, 64, 128, 256}) {
            all.push_back(ours(work, "buffer of " + std::to_string(kib) + " KiB", 1, kib << 10));
        }
        return all;
    }
    all.push_back(ours(work, "huffstream filter", 1, own_buffer_size));
    all.push_back(ours(work, "huffstream filter -2", 2, own_buffer_size));
    all.push_back(ours(work, "huffstream filter -6", 6, own_buffer_size));
    // The peers get large buffers too, which they do not have by default.
    all.push_back(chained(
        work, "zstd filter -1", [] { return io::zstd_compressor(1, piece_size); },
        [] { return io::zstd_decompressor(piece_size); }, piece_size));
    all.push_back(chained(
        work, "gzip filter -6", [] { return io::gzip_compressor(6, piece_size); },
        [] { return io::gzip_decompressor(io::zlib::default_window_bits, piece_size); },
        piece_size));
    return all;
}

/// Returns the contender's archive, after checking that it gives back the input.
std::string verified_archive(const contender& entry, workspace& work, std::span<char> room) {
    std::string archive(room.data(), entry.encode(room));
    work.restored.assign(work.plain.size(), '\0');
    entry.decode(archive);
    if (work.restored != work.plain) {
        throw std::runtime_error(entry.name + " does not round-trip");
    }
    return archive;
}

void report(workspace& work, const std::vector<contender>& all) {
    std::string room(2 * work.plain.size() + 1024, '\0');
    std::vector<std::string> archives(all.size());
    std::vector<std::function<void()>> tasks;
    for (std::size_t i = 0; i < all.size(); ++i) {
        archives[i] = verified_archive(all[i], work, room);
        tasks.emplace_back([&, i] { all[i].encode(room); });
        tasks.emplace_back([&, i] { all[i].decode(archives[i]); });
        tasks.emplace_back(
            [&, i] { all[i].count_lines ? all[i].count_lines(archives[i]) : void(); });
    }
    const std::vector<double> times = best_times(tasks, 12);

    const double megabytes = static_cast<double>(work.plain.size()) / 1e6;
    std::printf("%.1f MB, %zu lines, kernel %s. MB/s, and the share of the one-shot speed.\n\n",
                megabytes, work.lines, std::string(kernel_name()).c_str());
    std::printf("%-22s %10s %13s %13s %8s\n", "", "size", "write", "read", "getline");
    for (std::size_t i = 0; i < all.size(); ++i) {
        std::printf("%-22s %10zu", all[i].name.c_str(), archives[i].size());
        for (std::size_t task = 0; task < 2; ++task) {
            const double time = times[3 * i + task];
            std::printf(" %7.0f %4.0f%%", megabytes / time, 100 * times[task] / time);
        }
        if (all[i].count_lines) {
            std::printf(" %8.0f", megabytes / times[3 * i + 2]);
        }
        std::printf("\n");
    }
}

void run(std::vector<std::string> paths) {
    const bool compare_buffers = std::erase(paths, "--buffers") != 0;
    workspace work;
    for (const std::string& path : paths) {
        const std::vector<std::byte> contents = read_file(path);
        work.plain.append(reinterpret_cast<const char*>(contents.data()), contents.size());
    }
    if (work.plain.empty()) {
        throw std::runtime_error("usage: bench_filter [--buffers] FILE...");
    }
    report(work, contenders(work, compare_buffers));
}

}  // namespace
}  // namespace huffstream::bench

int main(int argc, char** argv) {
    try {
        huffstream::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& fault) {
        std::fprintf(stderr, "bench_filter: %s\n", fault.what());
        return 1;
    }
}
