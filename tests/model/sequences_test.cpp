#include "model/sequences.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "kernels/select.hpp"
#include "model/entropy.hpp"
#include "model/payloads.hpp"
#include "model/raw_bits.hpp"
#include "model/sequence_forms.hpp"

namespace huffstream::model {
namespace {

using test::numbers;
using test::refusal_of;
using test::to_numbers;

numbers written(const numbers& symbols, const kernels::kernel& kernel = kernels::portable) {
    numbers payload;
    sequence_writer(kernel).write(symbols, payload);
    return payload;
}

numbers read_back(const numbers& payload, std::size_t count,
                  const kernels::kernel& kernel = kernels::portable,
                  const huffman::observer* on_sequence = nullptr) {
    numbers symbols(count);
    byte_reader in(payload);
    sequence_reader(kernel, on_sequence).read(in, symbols, "name");
    in.expect_end();
    return symbols;
}

std::string refusal(const numbers& payload, std::size_t count) {
    return refusal_of([&] { read_back(payload, count); });
}

form first_form(const numbers& payload) {
    return static_cast<form>(low_bits(payload.at(0), form_bits));
}

/// The symbol 3, but for one in `rarity` on average.
numbers mostly_threes(std::size_t count, std::size_t rarity) {
    test::random_source random(count);
    numbers symbols = to_numbers(test::skewed_bytes(count, 9));
    for (std::uint8_t& symbol : symbols) {
        symbol = random.below(rarity) == 0 ? symbol : 3;
    }
    return symbols;
}

std::vector<numbers> samples(std::size_t count) {
    return {numbers(count, 200),
            to_numbers(test::random_bytes(count)),
            to_numbers(test::skewed_bytes(count, 5)),
            to_numbers(test::skewed_bytes(count, 200)),
            mostly_threes(count, 3),
            mostly_threes(count, 40),
            mostly_threes(count, 20'000)};
}

TEST_CASE("sequences of every kind and size come back, with the same bytes on every kernel") {
    std::vector<std::size_t> sizes{511, 512, 513, 32'767, 32'768, 32'769, max_section_size + 1};
    for (std::size_t size = 0; size < 140; ++size) {
        sizes.push_back(size);
    }
    for (const std::size_t size : sizes) {
        CAPTURE(size);
        for (const numbers& symbols : samples(size)) {
            const numbers payload = written(symbols);
            REQUIRE(payload.size() <= size + 1 + size / 1000);
            for (const kernels::kernel* kernel : kernels::available()) {
                REQUIRE(written(symbols, *kernel) == payload);
                REQUIRE(read_back(payload, size, *kernel) == symbols);
            }
        }
    }
}

TEST_CASE("each sequence gets the form that suits it") {
    CHECK(written({}).empty());
    CHECK(written(numbers(5000, 2)) == numbers{0x11});
    CHECK(first_form(written(to_numbers(test::random_bytes(5000)))) == form::packed);
    CHECK(first_form(written(to_numbers(test::skewed_bytes(500, 60)))) == form::plain_order);
    CHECK(first_form(written(to_numbers(test::skewed_bytes(5000, 60)))) == form::tree_order);
    CHECK(first_form(written(mostly_threes(5000, 10))) == form::sparse);
}

TEST_CASE("a sequence with a usual symbol takes far less than a bit a symbol") {
    CHECK(8 * written(mostly_threes(20'000, 100)).size() < 20'000 / 6);
}

TEST_CASE("a long sequence gets a new code where its symbols change") {
    const numbers front = to_numbers(test::skewed_bytes(65'536, 40, 1));
    const numbers back = to_numbers(test::skewed_bytes(65'536, 40, 2));
    numbers both = front;
    both.insert(both.end(), back.begin(), back.end());
    CHECK(first_form(written(front)) == form::tree_order);
    CHECK(written(both).size() <= written(front).size() + written(back).size() + 3);
    CHECK(read_back(written(both), both.size()) == both);
}

TEST_CASE("the examples of the sequence specification hold") {
    CHECK(written({1, 2, 3, 4, 5}) == numbers{0x28, 0xD1, 0x58});
    numbers sparse(100, 0);
    sparse[5] = sparse[70] = 9;
    CHECK(written(sparse) == numbers{0x02, 0x02, 0x20, 0x84, 0x49, 0x01});
}

TEST_CASE("plain order reads codewords of every length") {
    numbers symbols;
    for (std::size_t symbol = 0, count = 1, before = 0; symbol < 16; ++symbol) {
        symbols.insert(symbols.end(), count, static_cast<std::uint8_t>(symbol));
        before = std::exchange(count, count + before + 1);
    }
    huffman::symbol_counts counts;
    kernels::portable.count(symbols.data(), symbols.size(), counts.data());
    REQUIRE(huffman::optimal_lengths(counts, kernels::portable)[0] == huffman::max_code_length);
    numbers payload(1 + symbols.size() + plain_order_margin, head_of(form::plain_order));
    const auto size =
        write_plain_order(symbols, counts, kernels::portable, symbols.size(), &payload[1]);
    payload.resize(1 + size.value_or(0));
    CHECK(read_back(payload, symbols.size()) == symbols);
}

TEST_CASE("the observer sees each code under its sequence's name") {
    std::vector<std::string> names;
    numbers seen;
    const huffman::observer on_sequence =
        [&](std::string_view name, const huffman::code_lengths& lengths, byte_view symbols) {
            names.emplace_back(name);
            seen.assign(symbols.begin(), symbols.end());
            CHECK(lengths[symbols[0]] != 0);
        };
    for (const std::size_t size : {500U, 5000U}) {
        const numbers symbols = to_numbers(test::skewed_bytes(size, 60));
        read_back(written(symbols), size, kernels::portable, &on_sequence);
        CHECK(seen == symbols);
    }
    read_back(written(mostly_threes(5000, 10)), 5000, kernels::portable, &on_sequence);
    REQUIRE(names.size() >= 4);
    CHECK(names[0] == "name");
    CHECK(names[2] == "name, gaps");
    CHECK(names[3].starts_with("name, exceptions"));
}

TEST_CASE("each broken rule of a sequence is named") {
    const std::string bad_head = "a sequence has an impossible head";
    CHECK(refusal({0x06}, 4) == bad_head);              // no such form
    CHECK(refusal({0x0B}, 4) == bad_head);              // a code with an argument
    CHECK(refusal({0x40}, 4) == bad_head);              // no bits a symbol
    CHECK(refusal({0x81, 0x10}, 4) == bad_head);        // a run of 256
    CHECK(refusal({0x25, 0x01}, 4) == bad_head);        // a cut that leaves nothing
    CHECK(refusal({0x0D, 0x0D, 0x01}, 4) == bad_head);  // two cuts in a row
    CHECK(refusal({0x0D, 0x01, 0x09}, 4) == "accepted");
    CHECK(refusal({0x05, 0x01}, 4) == "a sequence has a section of an impossible size");
    CHECK(refusal({0x01}, max_section_size + 1) ==
          "a sequence has a section of an impossible size");
    CHECK(refusal({0x81, 0x00}, 4) == "a varint is too long");
    CHECK(refusal({0x81, 0x80, 0x80, 0x80, 0x01}, 4) == "a varint is too long");
    CHECK(refusal({0x28, 0xD1, 0xD8}, 5) == "padding bits are not zero");
    CHECK(refusal({0x01, 0x00}, 4) == "the payload has leftover bytes");
    CHECK(refusal({0x02, 0x00}, 4) == "a sparse sequence has no exceptions");
    CHECK(refusal({0x02, 0x03, 0x01, 0x09}, 5) == "a count is too large");
    CHECK(refusal({0x02, 0x01, 0x19, 0x09}, 4) == "accepted");
    CHECK(refusal({0x02, 0x01, 0x19, 0x09}, 3) == "an exception lies past its sequence's end");
    CHECK(refusal({0x02, 0x01, 0xA1, 0x01, 0x09}, max_section_size) ==
          "an exception lies past its sequence's end");
    CHECK(refusal({0x02, 0x08, 0x02, 0x04, 0x02}, 64) == "sparse sequences are nested too deeply");
}

TEST_CASE("plain order refuses padding that is not zero") {
    numbers symbols;
    for (std::size_t i = 0; i < 99; ++i) {
        symbols.push_back(i % 2 == 0 ? 'a' : 'b');
    }
    numbers payload = written(symbols);
    REQUIRE(first_form(payload) == form::plain_order);
    payload.back() |= 1;
    CHECK(refusal(payload, symbols.size()) == "padding bits are not zero");
}

TEST_CASE("a sequence cut short is refused, and a damaged one does no harm") {
    test::random_source random(1);
    std::size_t refused = 0;
    for (const std::size_t size : {9U, 300U, 1500U}) {
        for (const numbers& symbols : samples(size)) {
            const numbers payload = written(symbols);
            for (auto end = payload.begin(); end != payload.end(); ++end) {
                REQUIRE(refusal({payload.begin(), end}, size) != "accepted");
            }
            for (int trial = 0; trial < 100; ++trial) {
                refused += refusal(test::damaged(payload, random), size) != "accepted" ? 1U : 0U;
            }
        }
    }
    CHECK(refused > 500);
}

TEST_CASE("varints come back at each change of size") {
    for (const std::size_t value : {0U, 127U, 128U, 16'383U, 16'384U, (1U << 21), (1U << 28) - 1}) {
        numbers payload;
        write_varint(value, payload);
        CHECK(byte_reader(payload).varint(value) == value);
    }
}

TEST_CASE("raw fields of every width come back from both writers") {
    test::random_source random(1);
    std::vector<std::pair<std::uint64_t, unsigned>> fields;
    numbers memory(8 * 1000);
    bit_cursor cursor(memory.data());
    bit_writer writer;
    for (int i = 0; i < 1000; ++i) {
        const auto width = static_cast<unsigned>(random.below(max_field_bits + 1));
        fields.emplace_back(low_bits(random.next(), width), width);
        cursor.write(fields.back().first, width);
        writer.write(fields.back().first, width);
    }
    memory.resize(cursor.bytes_used());
    CHECK(std::ranges::equal(memory, writer.bytes()));
    bit_reader reader(memory);
    for (const auto& [value, width] : fields) {
        REQUIRE(reader.read(width) == value);
    }
    CHECK(reader.finish() == memory.size());
    CHECK(reader.read(8) == 0);
    CHECK(refusal_of([&] { return reader.finish(); }) == "the payload ends early");
}

TEST_CASE("a binning gives back every number in its range") {
    for (const binning& bins : {binning(2, 0, 18), binning(7, 3, 18)}) {
        std::uint32_t number = 0;
        while (number < 1U << 18 &&
               bins.join(bins.split(number).symbol, bins.split(number).raw) == number) {
            ++number;
        }
        CHECK(number == 1U << 18);
        CHECK(bins.join(bins.split(number - 1).symbol + 1, 0) == binning::out_of_range);
    }
}

TEST_CASE("the integer logarithm is close to the real one") {
    for (std::uint32_t value = 1; value < 1U << 30; value += value / 50 + 1) {
        REQUIRE(std::abs(1.0 * log2_cost(value) / bit_cost - std::log2(value)) < 0.02);
    }
}

}  // namespace
}  // namespace huffstream::model
