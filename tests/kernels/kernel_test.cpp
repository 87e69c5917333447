// Every kernel that the processor has, against the plainest statement of what each loop does.

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <vector>

#include <doctest/doctest.h>

#include "base/bytes.hpp"
#include "kernels/select.hpp"
#include "support/samples.hpp"

using namespace huffstream;
using kernels::margin;
using numbers = std::vector<std::uint8_t>;

namespace {

template <class Check>
void for_each_kernel_and_size(Check check) {
    std::vector<std::size_t> sizes = {511,  512,  513,  639,  640,   1023,  1024,
                                      4095, 4096, 4097, 4736, 20000, 24576, 70001};
    for (std::size_t size = 0; size <= 200; ++size) {
        sizes.push_back(size);
    }
    for (const auto* kernel : kernels::available()) {
        for (const auto size : sizes) {
            INFO(std::string(kernel->name), ", size ", size);
            check(*kernel, size);
        }
    }
}

numbers random_below(std::size_t limit, std::size_t size, std::size_t first = 0) {
    test::random_source random(size * 257 + limit);
    numbers result(size);
    for (auto& value : result) {
        value = static_cast<std::uint8_t>(first + random.below(limit));
    }
    return result;
}

numbers with_margin(numbers values, std::uint8_t filler) {
    values.resize(values.size() + margin, filler);
    return values;
}

/// With the margins of a side that `merge` reads. Its first symbol is at `front_margin`.
numbers as_side(numbers values) {
    values.insert(values.begin(), kernels::front_margin, 0xDD);
    return with_margin(values, 0);
}

numbers packed(const numbers& values, unsigned width) {
    numbers bits((values.size() * width + 7) / 8);
    for (std::size_t bit = 0; bit < values.size() * width; ++bit) {
        bits[bit / 8] |= (values[bit / width] >> bit % width & 1) << bit % 8;
    }
    return bits;
}

bool starts_with(const numbers& whole, const numbers& start) {
    return std::equal(start.begin(), start.end(), whole.begin());
}

}  // namespace

TEST_CASE("count finds every byte, also of a value that first appears late") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        for (const std::size_t limit : {1, 90, 256}) {
            auto bytes = random_below(limit, size);
            if (size > 2) {
                bytes[size * 2 / 3] = 0x7E;
                bytes.back() = 0xF1;
            }
            std::array<std::uint32_t, 256> expected{};
            for (const auto byte : bytes) {
                ++expected[byte];
            }
            std::array<std::uint32_t, 256> counts{};
            counts.fill(77);
            kernel.count(bytes.data(), size, counts.data());
            CHECK(counts == expected);
            CHECK(kernel.count_byte(bytes.data(), size, 0) == expected[0]);
        }
    });
}

TEST_CASE("count stays exact while the mix of bytes changes") {
    // Text, then text with strays, new common values, and at last random bytes.
    numbers bytes = random_below(40, 30000, '0');
    for (const auto& [limit, first] : {std::pair{41, 48}, {3, 1}, {128, 0}, {130, 0}, {256, 0}}) {
        const numbers more = random_below(limit, 30011, first);
        bytes.insert(bytes.end(), more.begin(), more.end());
    }
    for (std::size_t at = 5000; at < bytes.size(); at += 997) {
        bytes[at] = static_cast<std::uint8_t>(at);
    }
    for (const auto* kernel : kernels::available()) {
        for (std::size_t size = 25000; size <= bytes.size(); size += 12345) {
            INFO(std::string(kernel->name), ", size ", size);
            const numbers start(bytes.data(), bytes.data() + size);
            std::array<std::uint32_t, 256> expected{};
            for (const auto byte : start) {
                ++expected[byte];
            }
            std::array<std::uint32_t, 256> counts{};
            kernel->count(start.data(), size, counts.data());
            CHECK(counts == expected);
        }
    }
}

TEST_CASE("count_ones and the checksum agree with their definitions") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        const auto bytes = random_below(256, size);
        std::size_t ones = 0;
        for (const auto byte : bytes) {
            ones += std::popcount(byte);
        }
        CHECK(kernel.count_ones(bytes.data(), size) == ones);
        CHECK(kernel.checksum(bytes.data(), size) ==
              kernels::portable.checksum(bytes.data(), size));
    });
    // xxHash's published value for no input.
    CHECK(kernels::portable.checksum(nullptr, 0) == 0x2D06800538D394C2U);
}

TEST_CASE("sort_counts orders by count, then by value") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        test::random_source random(size);
        std::array<std::uint32_t, 256> counts{};
        for (std::size_t i = 0; i < size; ++i) {
            counts[random.below(256)] = 1 + random.below(i % 2 == 0 ? 4 : (1 << 24) - 1);
        }
        std::vector<std::uint32_t> expected;
        for (std::uint32_t value = 0; value < 256; ++value) {
            if (counts[value] != 0) {
                expected.push_back(counts[value] << 8 | value);
            }
        }
        std::sort(expected.begin(), expected.end());
        std::vector<std::uint32_t> keys(256);
        keys.resize(kernel.sort_counts(counts.data(), keys.data()));
        CHECK(keys == expected);
    });
}

TEST_CASE("map looks up each byte") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        const auto table = random_below(256, 256);
        for (const std::size_t limit : {128, 129, 256}) {
            auto bytes = random_below(limit, size);
            numbers out(size + margin);
            kernel.map(with_margin(bytes, 0).data(), size, table.data(), limit - 1, out.data());
            for (auto& byte : bytes) {
                byte = table[byte];
            }
            CHECK(starts_with(out, bytes));
        }
    });
}

TEST_CASE("split sorts ranks to two sides, in place, and merge undoes it") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        for (const std::uint8_t pivot : {1, 100, 200, 255}) {
            const auto ranks = random_below(255, size, pivot % 2);
            numbers sides;
            std::array<numbers, 2> expected;
            for (const auto rank : ranks) {
                sides.push_back(rank >= pivot ? 1 : 0);
                expected[sides.back()].push_back(rank);
            }
            auto right = with_margin(ranks, 0);
            numbers left(expected[0].size() + margin);
            numbers bits((size + 7) / 8 + margin, 0xFF);
            CHECK(kernel.split(right.data(), size, pivot, bits.data(), left.data(), right.data()) ==
                  expected[1].size());
            CHECK(starts_with(left, expected[0]));
            CHECK(starts_with(right, expected[1]));
            CHECK(starts_with(bits, packed(sides, 1)));

            numbers out(size + margin);
            kernel.merge(with_margin(packed(sides, 1), 0xA7).data(), size,
                         &as_side(expected[0])[kernels::front_margin],
                         &as_side(expected[1])[kernels::front_margin], out.data());
            CHECK(starts_with(out, ranks));
        }
    });
}

TEST_CASE("map_and_split gives what map and split do") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        if (kernel.map_and_split == nullptr) {
            return;
        }
        size = size / margin * margin;
        const auto table = with_margin(random_below(128, 256), 0);
        const auto bytes = with_margin(random_below(128, size), 0xFF);
        for (const std::uint8_t pivot : {1, 64, 127}) {
            numbers sides;
            std::array<numbers, 2> expected;
            for (std::size_t i = 0; i < size; ++i) {
                sides.push_back(table[bytes[i]] >= pivot ? 1 : 0);
                expected[sides.back()].push_back(table[bytes[i]]);
            }
            numbers left(expected[0].size() + margin);
            numbers right(expected[1].size() + margin);
            numbers bits(size / 8 + margin, 0xFF);
            CHECK(kernel.map_and_split(bytes.data(), size, table.data(), pivot, bits.data(),
                                       left.data(), right.data()) == expected[1].size());
            CHECK(starts_with(left, expected[0]));
            CHECK(starts_with(right, expected[1]));
            CHECK(starts_with(bits, packed(sides, 1)));
        }
    });
}

TEST_CASE("pack writes places of every width, and unpack looks them up") {
    for_each_kernel_and_size([](const auto& kernel, std::size_t size) {
        for (unsigned width = 1; width <= 7; ++width) {
            const std::uint8_t first = 17 * width;
            auto places = random_below(1 << width, size);
            const auto expected = packed(places, width);
            numbers bits(expected.size() + margin, 0xFF);
            kernel.pack(with_margin(random_below(1 << width, size, first), first).data(), size,
                        first, width, bits.data());
            CHECK(starts_with(bits, expected));

            const auto symbols = with_margin(random_below(256, 1 << width), 0xEE);
            numbers out(size + margin);
            kernel.unpack(with_margin(expected, 0xFF).data(), size, width, symbols.data(),
                          out.data());
            for (auto& place : places) {
                place = symbols[place];
            }
            CHECK(starts_with(out, places));
        }
    });
}

TEST_CASE("a kernel is found by name, and one that the processor lacks is named in the error") {
    CHECK(kernels::available().back() == &kernels::portable);
    for (const auto* kernel : kernels::available()) {
        CHECK(&kernels::named(kernel->name) == kernel);
        const kernels::scoped_choice choice(*kernel);
        CHECK(&kernels::active() == kernel);
    }
    const auto thrown = test::error_of([] { kernels::named("mmx\x1B"); });
    REQUIRE(thrown);
    CHECK(thrown->code() == errc::invalid_argument);
    CHECK(std::string(thrown->what()).find("'mmx?'") != std::string::npos);
}
