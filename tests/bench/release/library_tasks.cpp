// One task of the library on a file in memory, through release 1.0's names alone, so that
// release.py can link it with either release. Prints the best time in seconds.
//
//     library_tasks TASK FILE

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/huffstream.hpp>

namespace {

using bytes = std::span<const std::byte>;

constexpr std::size_t write_size = std::size_t{64} << 10;
constexpr int rounds = 3;

void discard(bytes /*unused*/) {}

void push(bytes archive, unsigned threads) {
    huffstream::decoder reader(discard, {.threads = threads});
    for (std::size_t at = 0; at < archive.size(); at += write_size) {
        reader.write(archive.subspan(at, std::min(write_size, archive.size() - at)));
    }
    reader.finish();
}

/// As the Boost filter reads.
void pull(bytes archive) {
    huffstream::decoder reader(discard);
    while (!archive.empty()) {
        const auto room = reader.prepare();
        const std::size_t size = std::min(reader.needed(), archive.size());
        std::copy_n(archive.begin(), size, room.begin());
        reader.commit(size);
        archive = archive.subspan(size);
    }
    reader.finish();
}

void read_in_steps(bytes archive, std::span<std::byte> out) {
    const huffstream::archive opened(archive);
    for (std::uint64_t at = 0; at < opened.size();) {
        at += opened.read(at, out.first(write_size));
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::fputs("usage: library_tasks TASK FILE\n", stderr);
        return 1;
    }
    std::ifstream file(argv[2], std::ios::binary | std::ios::ate);
    file.exceptions(std::ios::failbit);
    std::vector<std::byte> input(static_cast<std::size_t>(file.tellg()));
    file.seekg(0).read(reinterpret_cast<char*>(input.data()), std::ssize(input));
    std::vector<std::byte> out(huffstream::is_archive(input)
                                   ? huffstream::archive(input).size() + write_size
                                   : huffstream::compress_bound(input.size()));
    const std::map<std::string, std::function<void()>> tasks = {
        {"compress_into", [&] { huffstream::compress_into(input, out); }},
        {"decompress_into", [&] { huffstream::decompress_into(input, out); }},
        {"decoder::write", [&] { push(input, 1); }},
        {"decoder::write,2", [&] { push(input, 2); }},
        {"decoder::commit", [&] { pull(input); }},
        {"archive::read", [&] { read_in_steps(input, out); }}};
    std::chrono::duration<double> best = std::chrono::hours(1);
    for (int round = 0; round < rounds; ++round) {
        const auto start = std::chrono::steady_clock::now();
        tasks.at(argv[1])();
        best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
    }
    std::printf("%.6f\n", best.count());
} catch (const std::exception& failure) {
    std::fprintf(stderr, "library_tasks: %s\n", failure.what());
    return 1;
}
