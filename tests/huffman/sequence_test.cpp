#include <algorithm>
#include <string>
#include <vector>

#include <doctest/doctest.h>

#include "base/malformed.hpp"
#include "huffman/sequence_decoder.hpp"
#include "huffman/sequence_encoder.hpp"
#include "kernels/select.hpp"
#include "support/samples.hpp"

using namespace huffstream;
using namespace huffstream::huffman;
using numbers = std::vector<std::uint8_t>;

namespace {

symbol_counts counts_of(byte_view symbols) {
    symbol_counts counts{};
    for (const auto symbol : symbols) {
        ++counts[symbol];
    }
    return counts;
}

numbers encoded(byte_view symbols, const kernels::kernel& kernel = kernels::active()) {
    sequence_encoder encoder(kernel);
    const std::size_t least = encoder.plan(counts_of(symbols));
    numbers out(2 * symbols.size() + 1000);
    out.resize(encoder.write(symbols, out).value());
    CHECK(out.size() >= least);
    return {out.begin(), out.end()};  // no spare capacity, so that a sanitizer sees overruns
}

void check_every_kernel(const test::bytes& plain) {
    const byte_view symbols = as_numbers(plain);
    const auto counts = counts_of(symbols);
    if (counts[symbols[0]] == symbols.size()) {
        return;
    }
    const numbers expected = encoded(symbols, kernels::portable);
    for (const auto* kernel : kernels::available()) {
        INFO(std::string(kernel->name), ", size ", plain.size());
        sequence_encoder encoder(*kernel);
        encoder.plan(counts);
        numbers exact(expected.size());
        CHECK(encoder.write(symbols, exact) == exact.size());
        CHECK(exact == expected);
        CHECK(!encoder.write(symbols, byte_span(exact).subspan(1)));

        sequence_decoder decoder(*kernel);
        numbers back(symbols.size());
        CHECK(decoder.read(expected, back, "") == expected.size());
        CHECK(std::ranges::equal(back, symbols));
        CHECK(decoder.newlines() == counts['\n']);
    }
}

std::string fault_of(byte_view in, std::size_t size,
                     const kernels::kernel& kernel = kernels::active()) {
    numbers out(size);
    try {
        sequence_decoder(kernel).read(in, out, "");
    } catch (const malformed& fault) {
        return fault.what();
    }
    return "none";
}

}  // namespace

TEST_CASE("every kernel writes the same bytes and reads them back, at every short length") {
    for (std::size_t size = 2; size <= 600; ++size) {
        check_every_kernel(test::skewed_bytes(size, 2 + size % 255, size));
    }
}

TEST_CASE("lengths around each edge of a vector and a strip round-trip") {
    for (const std::size_t edge : {std::size_t{4096}, strip_size, 2 * strip_size}) {
        for (const int step : {-65, -64, -63, -1, 0, 1, 31, 32, 33, 63, 64, 65}) {
            check_every_kernel(test::log_bytes(edge + step));
            check_every_kernel(test::skewed_bytes(edge + step, 256));
        }
    }
}

TEST_CASE("equal counts of any number of symbols round-trip") {
    for (std::size_t symbols = 2; symbols <= 256; ++symbols) {
        test::bytes plain(symbols * 5);
        for (std::size_t i = 0; i < plain.size(); ++i) {
            plain[i] = static_cast<std::byte>(i % symbols);
        }
        check_every_kernel(plain);
    }
}

TEST_CASE("Fibonacci counts round-trip, with the longest codes first or last") {
    test::bytes plain;
    for (std::size_t symbol = 0, count = 1, next = 1; symbol < 25; ++symbol) {
        plain.insert(plain.end(), count, static_cast<std::byte>(symbol * 10));
        count = std::exchange(next, next + count);
    }
    check_every_kernel(plain);
    std::ranges::reverse(plain);
    check_every_kernel(plain);
}

TEST_CASE("whole strips of the deepest symbols on either side fit the scratch memory") {
    code_lengths lengths{};
    for (std::uint8_t value = 0; value < 16; ++value) {
        lengths[value] = std::min(value + 1, 15);
    }
    for (const std::uint8_t value : {0, 13, 14, 15}) {
        const numbers symbols(strip_size + 9, value);
        sequence_encoder encoder(kernels::active());
        numbers out(encoder.plan(counts_of(symbols), lengths) + 30);
        out.resize(encoder.write(symbols, out).value());
        numbers back(symbols.size());
        sequence_decoder(kernels::active()).read(out, back, "");
        CHECK(back == symbols);
    }
}

TEST_CASE("code bits that end early, or have padding that is not zero, are refused") {
    const numbers coded = encoded(as_numbers(test::to_bytes("abracadabra")));
    CHECK(fault_of(coded, 11) == "none");
    CHECK(fault_of(byte_view(coded).first(coded.size() - 1), 11) == "its code bits end early");
    for (const std::size_t from_end : {1, 3}) {
        numbers padded = coded;
        padded[padded.size() - from_end] |= 0xF8;
        CHECK(fault_of(padded, 11) == "its code bits have padding that is not zero");
    }
}

TEST_CASE("all kernels judge damaged sequences alike") {
    test::random_source random(5);
    const numbers coded = encoded(as_numbers(test::skewed_bytes(700, 90)));
    for (int trial = 0; trial < 1500; ++trial) {
        numbers damaged = coded;
        damaged[random.below(damaged.size())] ^= 1 + random.below(255);
        const std::string verdict = fault_of(damaged, 700, kernels::portable);
        for (const auto* kernel : kernels::available()) {
            CHECK(fault_of(damaged, 700, *kernel) == verdict);
        }
    }
}
