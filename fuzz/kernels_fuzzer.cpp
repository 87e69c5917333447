// Every kernel against the portable one: loop by loop, on arrays with no more room than kernel.hpp
// promises, and then through the encoder, which adds the line model's loops.

#include <algorithm>
#include <array>
#include <vector>

#include "frame/decoder.hpp"
#include "frame/encoder.hpp"
#include "kernels/select.hpp"
#include "script.hpp"

using namespace huffstream;
using fuzz::expect;

namespace {

using array = std::vector<std::uint8_t>;

/// All that a kernel's loops gave.
struct results {
    std::vector<std::uint64_t> numbers;
    std::vector<array> arrays;

    void keep(const array& loose, std::size_t size) {
        arrays.emplace_back(loose.data(), loose.data() + size);
    }

    bool operator==(const results&) const = default;
};

array with_margin(byte_view bytes, std::uint8_t filling) {
    array loose(bytes.size() + kernels::margin, filling);
    copy_bytes(bytes, loose.data());
    return loose;
}

/// With the margins of a side that `merge` reads. Its first symbol is at `front_margin`.
array as_side(byte_view bytes) {
    array loose(kernels::front_margin + bytes.size() + kernels::margin, 1);
    copy_bytes(bytes, &loose[kernels::front_margin]);
    return loose;
}

void count(const kernels::kernel& kernel, const array& bytes, results& out) {
    std::array<std::uint32_t, 256> counts{};
    std::array<std::uint32_t, 256> keys{};
    kernel.count(bytes.data(), bytes.size(), counts.data());
    const std::size_t present = kernel.sort_counts(counts.data(), keys.data());
    out.numbers.assign(counts.begin(), counts.end());
    out.numbers.insert(out.numbers.end(), keys.data(), keys.data() + present);
    out.numbers.push_back(kernel.count_byte(bytes.data(), bytes.size(), bytes.back()));
    out.numbers.push_back(kernel.count_ones(bytes.data(), bytes.size()));
    out.numbers.push_back(kernel.checksum(bytes.data(), bytes.size()));
}

void split_and_merge(const kernels::kernel& kernel, const array& ranks, results& out) {
    const std::size_t size = ranks.size();
    array bits((size + 7) / 8 + kernels::margin);
    array left(size + kernels::margin);
    array right = with_margin(ranks, 0);
    const std::size_t ones = kernel.split(right.data(), size, std::max<std::uint8_t>(ranks[0], 1),
                                          bits.data(), left.data(), right.data());
    out.keep(bits, (size + 7) / 8);
    out.keep(left, size - ones);
    out.keep(right, ones);
    array merged(size % kernels::margin == 0 ? size : size + kernels::margin);
    kernel.merge(bits.data(), size, &as_side({left.data(), size - ones})[kernels::front_margin],
                 &as_side({right.data(), ones})[kernels::front_margin], merged.data());
    expect(std::equal(ranks.begin(), ranks.end(), merged.begin()), "merge undoes split");
}

void map_and_split(const kernels::kernel& kernel, array bytes, results& out) {
    const auto pivot = static_cast<std::uint8_t>(1 + bytes[0] % 127);
    array table(256);
    for (std::size_t value = 0; value < table.size(); ++value) {
        table[value] = static_cast<std::uint8_t>((value + bytes[value % bytes.size()]) % 128);
    }
    const std::size_t size = bytes.size() / kernels::margin * kernels::margin;
    bytes.resize(size);
    for (std::uint8_t& byte : bytes) {
        byte %= 128;
    }
    bytes = with_margin(bytes, 0xFF);
    array bits(size / 8 + kernels::margin);
    array left(size + kernels::margin);
    array right(size + kernels::margin);
    std::size_t ones = 0;
    if (kernel.map_and_split != nullptr) {
        ones = kernel.map_and_split(bytes.data(), size, table.data(), pivot, bits.data(),
                                    left.data(), right.data());
    } else {
        kernel.map(bytes.data(), size, table.data(), 127, right.data());
        ones = kernel.split(right.data(), size, pivot, bits.data(), left.data(), right.data());
    }
    out.keep(bits, size / 8);
    out.keep(left, size - ones);
    out.keep(right, ones);
}

void map_and_pack(const kernels::kernel& kernel, const array& bytes, unsigned width, results& out) {
    const std::size_t size = bytes.size();
    const auto first = static_cast<std::uint8_t>(bytes.back() % (257 - (1U << width)));
    array table(256);
    for (std::size_t value = 0; value < table.size(); ++value) {
        table[value] =
            static_cast<std::uint8_t>(first + (value + bytes[value % size]) % (1U << width));
    }
    array ranks(size + kernels::margin);
    kernel.map(with_margin(bytes, 0).data(), size, table.data(),
               *std::max_element(bytes.begin(), bytes.end()), ranks.data());
    out.keep(ranks, size);
    array bits((size * width + 7) / 8 + kernels::margin);
    kernel.pack(with_margin({ranks.data(), size}, first).data(), size, first, width, bits.data());
    out.keep(bits, (size * width + 7) / 8);
    kernel.unpack(bits.data(), size, width, table.data(), ranks.data());
    out.keep(ranks, size);
}

void encode(const kernels::kernel& kernel, const array& block, int level, results& out) {
    array payload(block.size());
    const frame::header fields = frame::encoder(kernel).encode(block, level, payload);
    out.keep(payload, fields.payload_size);
    out.numbers.push_back(fields.newlines);
    array decoded(block.size());
    frame::decoder(kernel).decode(fields, out.arrays.back(), decoded, 0);
    expect(decoded == block, "the block comes back");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::script script(data, size);
    const auto width = static_cast<unsigned>(1 + script.below(7));
    const int level = script.below(4) == 3 ? 3 : 1;
    const std::size_t bits = 6 + script.below(11);
    test::bytes made = {static_cast<std::byte>(script.below(256))};
    while (script.remaining_bytes() > 0 && made.size() < std::size_t{1} << bits) {
        script.extend(made, bits);
    }
    const byte_view numbers = as_numbers(made);
    const array bytes(numbers.begin(), numbers.end());

    std::vector<results> all;
    for (const kernels::kernel* kernel : kernels::available()) {
        results& own = all.emplace_back();
        count(*kernel, bytes, own);
        split_and_merge(*kernel, bytes, own);
        map_and_split(*kernel, bytes, own);
        map_and_pack(*kernel, bytes, width, own);
        encode(*kernel, bytes, level, own);
        expect(own == all.front(), "every kernel gives the same results");
    }
    return 0;
}
