// What each stage of level 1 costs on each kernel, with its data in the cache.
// Usage: bench_stages FILE     (its first 128 KiB are the sample)

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <exception>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/buffer.hpp"
#include "huffman/sequence_decoder.hpp"
#include "huffman/sequence_encoder.hpp"
#include "kernels/select.hpp"
#include "support/measure.hpp"

namespace {

using namespace huffstream;

constexpr std::size_t block_size = 128 << 10;
/// A node of middling size.
constexpr std::size_t node_size = 8 << 10;
constexpr int rounds = 20;

struct stage {
    const char* name;
    std::size_t bytes;
    std::function<void()> run;
};

/// Each addition waits for the one before, so they take a cycle each. This needs no counters,
/// which virtual machines often lack.
constexpr std::size_t clock_cycles = 1 << 18;
void spend_cycles() {
    std::size_t sum = 1;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < clock_cycles; ++i) {
        sum += sum;
        asm volatile("" : "+r"(sum));
    }
}

/// A kernel's stages, and the memory that they work on.
class workbench {
public:
    workbench(const kernels::kernel& kernel, byte_view block)
        : kernel_(kernel), block_(block), encoder_(kernel), decoder_(kernel) {
        for (buffer* area : {&ranks_, &bits_, &left_, &right_, &out_, &coded_}) {
            std::ranges::fill(area->room(2 * block_size), 0);
        }
        std::iota(table_.begin(), table_.end(), 0);
        kernel.count(block.data(), block.size(), counts_.data());
        if (counts_[block[0]] == block.size()) {
            throw std::runtime_error("the sample needs two different bytes");
        }
        encoder_.plan(counts_);
        coded_size_ = encoder_.write(block, coded_.room(2 * block_size)).value();
        std::transform(block.data(), block.data() + node_size, ranks_.data(),
                       [](std::uint8_t byte) { return byte % 8; });
        kernel.split(ranks_.data(), node_size, 4, bits_.data(), left_.data(), right_.data());
    }

    std::vector<stage> stages() {
        const kernels::kernel& k = kernel_;
        const std::uint8_t* const in = block_.data();
        std::uint8_t* const out = out_.data();
        const std::uint8_t largest = *std::ranges::max_element(block_);
        return {
            {"memcpy", block_size, [=] { std::memcpy(out, in, block_size); }},
            {"count", block_size, [=, &k, this] { k.count(in, block_size, counts_.data()); }},
            {"checksum", block_size, [=, &k] { k.checksum(in, block_size); }},
            {"count newlines", block_size, [=, &k] { k.count_byte(in, block_size, '\n'); }},
            {"build the code", block_size, [this] { encoder_.plan(counts_); }},
            {"map", node_size,
             [=, &k, this] { k.map(in, node_size, table_.data(), largest, out); }},
            {"split, a level", node_size,
             [&k, this] {
                 k.split(ranks_.data(), node_size, 4, bits_.data(), left_.data(), right_.data());
             }},
            {"pack, 3 bits", node_size,
             [=, &k, this] { k.pack(ranks_.data(), node_size, 0, 3, out); }},
            {"merge, a level", node_size,
             [=, &k, this] {
                 k.merge(bits_.data(), node_size, left_.data() + kernels::margin,
                         right_.data() + kernels::margin, out);
             }},
            {"unpack, 3 bits", node_size,
             [=, &k, this] { k.unpack(in, node_size, 3, table_.data(), out); }},
            {"write the whole tree", block_size,
             [this] { encoder_.write(block_, coded_.room(2 * block_size)); }},
            {"read the whole tree", block_size,
             [=, this] {
                 decoder_.read({coded_.data(), coded_size_}, {out, block_size}, "");
             }},
        };
    }

private:
    const kernels::kernel& kernel_;
    byte_view block_;
    huffman::sequence_encoder encoder_;
    huffman::sequence_decoder decoder_;
    huffman::symbol_counts counts_{};
    std::array<std::uint8_t, 256> table_{};
    buffer ranks_, bits_, left_, right_, out_, coded_;
    std::size_t coded_size_ = 0;
};

/// Short stages are repeated, so that reading the clock does not count.
std::function<void()> for_a_block(const stage& timed) {
    return [timed] {
        for (std::size_t done = 0; done < block_size; done += timed.bytes) {
            timed.run();
        }
    };
}

void run(const std::string& path) {
    const std::vector<std::byte> file = bench::read_file(path);
    if (file.size() < block_size) {
        throw std::runtime_error(path + " is shorter than 128 KiB");
    }
    buffer block;
    copy_bytes(as_numbers(file).first(block_size), block.room(block_size).data());

    std::vector<std::unique_ptr<workbench>> benches;
    std::vector<std::function<void()>> tasks = {spend_cycles};
    std::printf("%-22s", "cycles per byte");
    for (const kernels::kernel* kernel : kernels::available()) {
        benches.push_back(std::make_unique<workbench>(*kernel, block.room(block_size)));
        for (const stage& timed : benches.back()->stages()) {
            tasks.push_back(for_a_block(timed));
        }
        std::printf(" %9s", kernel->name);
    }
    const std::vector<double> times = bench::best_times(tasks, rounds);
    const double cycle = times[0] / clock_cycles;
    const std::vector<stage> stages = benches[0]->stages();
    for (std::size_t row = 0; row < stages.size(); ++row) {
        std::printf("\n%-22s", stages[row].name);
        for (std::size_t column = 0; column < benches.size(); ++column) {
            std::printf(" %9.3f", times[1 + column * stages.size() + row] / cycle / block_size);
        }
    }
    std::printf("\nclock: %.2f GHz\n", 1e-9 / cycle);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc != 2) {
            throw std::runtime_error("usage: bench_stages FILE");
        }
        run(argv[1]);
        return 0;
    } catch (const std::exception& fault) {
        std::fprintf(stderr, "bench_stages: %s\n", fault.what());
        return 1;
    }
}
