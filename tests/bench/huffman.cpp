// Level 1 on each kernel, beside other order-0 coders.
// Usage: bench_huffman [-B BLOCK_BYTES] [-r ROUNDS] [-m] [--release] FILE...
// -m prints only the means. --release adds release 1.0, on the kernel that HUFFSTREAM_KERNEL names.

#include <algorithm>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "kernels/select.hpp"
#include "support/codecs.hpp"
#include "support/measure.hpp"
#include "support/order0_peers.hpp"

namespace {

using namespace huffstream;
using bench::order0_codec;

order0_codec ours(const kernels::kernel& kernel, std::size_t block_size) {
    return {kernel.name,
            [&kernel, block_size](std::span<const std::byte> plain, std::span<std::byte> out) {
                const kernels::scoped_choice choice(kernel);
                return compress_into(plain, out, {.block_size = block_size});
            },
            [&kernel](std::span<const std::byte> packed, std::span<std::byte> plain) {
                const kernels::scoped_choice choice(kernel);
                decompress_into(packed, plain);
            }};
}

/// One value for each file.
struct results {
    std::vector<double> share_of_plain;
    std::vector<double> encode_speed;
    std::vector<double> decode_speed;
};

void measure(const std::vector<std::byte>& plain, const std::vector<order0_codec>& codecs,
             int rounds, std::vector<results>& all) {
    std::vector<std::vector<std::byte>> packed(codecs.size());
    std::vector<std::byte> restored(plain.size());
    std::vector<std::byte> room(2 * plain.size() + (1 << 20));
    std::vector<std::function<void()>> tasks;
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        packed[i].assign(room.data(), room.data() + codecs[i].encode(plain, room));
        std::fill(restored.begin(), restored.end(), std::byte{0x55});
        codecs[i].decode(packed[i], restored);
        if (restored != plain) {
            throw std::runtime_error(codecs[i].name + " failed its round trip");
        }
        tasks.emplace_back([&, i] { codecs[i].encode(plain, room); });
        tasks.emplace_back([&, i] { codecs[i].decode(packed[i], restored); });
    }
    const std::vector<double> times = bench::best_times(tasks, rounds);
    const auto size = static_cast<double>(plain.size());
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        all[i].share_of_plain.push_back(static_cast<double>(packed[i].size()) / size);
        all[i].encode_speed.push_back(size / times[2 * i] / 1e6);
        all[i].decode_speed.push_back(size / times[2 * i + 1] / 1e6);
    }
}

/// The first codec is the one that the others are compared with.
template <class Summary>
void print(const std::string& title, const std::vector<order0_codec>& codecs,
           const std::vector<results>& all, Summary summary) {
    std::printf("%-30s %7s %8s %8s %8s %8s %8s\n", title.c_str(), "size", "enc MB/s", "dec MB/s",
                "size/huf", "enc/huf", "dec/huf");
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        const double size = summary(all[i].share_of_plain);
        const double encode = summary(all[i].encode_speed);
        const double decode = summary(all[i].decode_speed);
        std::printf("  %-28s %6.2f%% %8.0f %8.0f %8.4f %8.2f %8.2f\n", codecs[i].name.c_str(),
                    100 * size, encode, decode, size / summary(all[0].share_of_plain),
                    encode / summary(all[0].encode_speed), decode / summary(all[0].decode_speed));
    }
}

void run(const std::vector<std::string>& arguments) {
    std::size_t block_size = 128 << 10;
    int rounds = 10;
    bool means_only = false;
    bool with_release = false;
    std::vector<std::string> paths;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        if (arguments[i] == "-B") {
            block_size = std::stoul(arguments.at(++i));
        } else if (arguments[i] == "-r") {
            rounds = std::stoi(arguments.at(++i));
        } else if (arguments[i] == "-m") {
            means_only = true;
        } else if (arguments[i] == "--release") {
            with_release = true;
        } else {
            paths.push_back(arguments[i]);
        }
    }
    if (paths.empty() || rounds < 1 || block_size < min_block_size || block_size > 128 << 10 ||
        (with_release && block_size != 128 << 10)) {
        throw std::runtime_error(
            "usage: bench_huffman [-B 1024..131072 | --release] [-r ROUNDS] [-m] FILE...");
    }

    std::vector<order0_codec> codecs = {bench::huff0(block_size)};
    for (const kernels::kernel* kernel : kernels::available()) {
        codecs.push_back(ours(*kernel, block_size));
    }
    if (with_release) {
        const bench::codec release = bench::make_codec("release-1");
        codecs.push_back({std::string("release 1.0, ") + kernels::active().name, release.compress,
                          release.decompress});
    }
    codecs.insert(codecs.end(),
                  {bench::rans(block_size), bench::zlib_huffman_only(), bench::plain_copy()});

    std::vector<results> all(codecs.size());
    for (const std::string& path : paths) {
        const std::vector<std::byte> plain = bench::read_file(path);
        if (plain.empty()) {
            throw std::runtime_error(path + " is empty");
        }
        measure(plain, codecs, rounds, all);
        if (!means_only) {
            print(bench::file_name(path), codecs, all,
                  [](const auto& values) { return values.back(); });
        }
    }
    print("geometric mean", codecs, all, bench::geometric_mean);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        run({argv + 1, argv + argc});
        return 0;
    } catch (const std::exception& fault) {
        std::fprintf(stderr, "bench_huffman: %s\n", fault.what());
        return 1;
    }
}
