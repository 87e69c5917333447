#include <doctest/doctest.h>

#include <algorithm>
#include <stdexcept>

#include "kernels/select.hpp"
#include "model/matches/copy_list.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/payloads.hpp"

namespace huffstream::model {
namespace {

using test::numbers;
using test::to_numbers;

/// Reuses its encoder and decoder, as the frame layer does.
class match_codec {
public:
    explicit match_codec(const kernels::kernel& kernel = kernels::active())
        : writer_(kernel), reader_(kernel) {}

    numbers encode(const numbers& block, int effort) {
        numbers payload;
        encoder_.encode(block, effort, payload);
        return payload;
    }

    numbers decode(const numbers& payload, std::size_t size) {
        numbers block(size);
        byte_reader in(payload);
        decoder_.decode(in, block);
        in.expect_end();
        return block;
    }

    /// Checks the round trip and returns the payload's size.
    std::size_t coded_size(const numbers& block, int effort) {
        const numbers payload = encode(block, effort);
        CAPTURE(effort);
        CAPTURE(block.size());
        REQUIRE((decode(payload, block.size()) == block));
        return payload.size();
    }

    std::string refusal(const numbers& payload, std::size_t size) {
        return test::refusal_of([&] { decode(payload, size); });
    }

private:
    sequence_writer writer_;
    sequence_reader reader_;
    match_encoder encoder_{writer_};
    match_decoder decoder_{reader_};
};

constexpr int all_efforts[] = {2, 3, 4, 5, 6, 7, 8, 9};
constexpr int one_effort_a_parser[] = {2, 5, 7};

/// Fresh bytes and copies of earlier ones, with lengths and offsets of every magnitude.
numbers patchwork(std::size_t size, std::uint64_t seed) {
    test::random_source random(seed);
    const std::size_t alphabet = 2 + random.below(255);
    const std::size_t magnitudes = 2 + random.below(10);
    const auto some = [&](std::size_t bits) {
        return random.below(std::size_t{2} << random.below(bits));
    };
    numbers block{0};
    std::size_t offset = 1;
    while (block.size() < size) {
        for (std::size_t left = some(magnitudes); left != 0; --left) {
            block.push_back(static_cast<std::uint8_t>(random.below(alphabet)));
        }
        offset = random.below(3) == 0 ? offset : 1 + some(22) % block.size();
        for (std::size_t left = some(magnitudes); left != 0; --left) {
            block.push_back(block[block.size() - offset]);
        }
    }
    return {block.data(), block.data() + size};
}

TEST_CASE("the match model restores blocks of every small size at every effort") {
    match_codec codec;
    for (std::size_t size = 0; size < 200; ++size) {
        for (const int effort : all_efforts) {
            codec.coded_size(patchwork(size, size), effort);
            codec.coded_size(numbers(size, 'x'), effort);
        }
    }
    CHECK(codec.encode({}, 9).empty());
}

TEST_CASE("the match model restores blocks that end around a chunk's edge") {
    match_codec codec;
    for (std::size_t size = max_parse_chunk - 2; size < max_parse_chunk + 20; ++size) {
        for (const int effort : one_effort_a_parser) {
            codec.coded_size(patchwork(size, size), effort);
        }
    }
}

TEST_CASE("the match model restores seeded patchworks at every effort") {
    match_codec codec;
    for (std::uint64_t seed = 0; seed < 8; ++seed) {
        for (const int effort : all_efforts) {
            codec.coded_size(patchwork(std::size_t{1500} << seed, seed), effort);
        }
    }
}

TEST_CASE("matches overlap themselves with any period") {
    match_codec codec;
    for (std::size_t period = 1; period < 70; ++period) {
        numbers block = to_numbers(test::random_bytes(1000, period));
        for (const std::size_t start : {100U, 400U, 900U}) {
            for (std::size_t i = start; i < start + start / 9; ++i) {
                block[i] = block[i - period];
            }
        }
        for (const int effort : one_effort_a_parser) {
            CHECK(codec.coded_size(block, effort) < 920);
        }
    }
}

TEST_CASE("a match reaches across the largest block") {
    match_codec codec;
    numbers block(match_encoder::max_size, 0);
    const numbers noise = to_numbers(test::random_bytes(5000));
    std::ranges::copy(noise, block.begin());
    std::ranges::copy(noise, block.end() - 5000);
    for (const int effort : {3, 4}) {
        CHECK(codec.coded_size(block, effort) < 7000);
    }
    block.push_back(0);
    CHECK_THROWS_AS(codec.encode(block, 2), std::length_error);
}

TEST_CASE("a match payload depends on neither earlier blocks nor the kernel") {
    // Long enough for the finder's rings to wrap around.
    const numbers earlier = to_numbers(test::log_bytes(1'200'000, 2));
    const numbers block = to_numbers(test::log_bytes(150'000));
    match_codec used;
    for (const int effort : one_effort_a_parser) {
        used.coded_size(earlier, effort);
        const numbers payload = used.encode(block, effort);
        for (const kernels::kernel* kernel : kernels::available()) {
            CHECK((match_codec(*kernel).encode(block, effort) == payload));
        }
    }
}

TEST_CASE("a log after dense input, which lowers the effort, is coded about as well as alone") {
    match_codec codec;
    test::random_source random(1);
    numbers dense(10 * max_parse_chunk);
    for (std::uint8_t& byte : dense) {
        byte = static_cast<std::uint8_t>("0123456789,"[random.below(11)]);
    }
    const numbers log = to_numbers(test::log_bytes(10 * max_parse_chunk));
    numbers both = dense;
    both.insert(both.end(), log.begin(), log.end());
    for (const int effort : {4, 7}) {
        const std::size_t apart = codec.coded_size(dense, effort) + codec.coded_size(log, effort);
        CHECK(codec.coded_size(both, effort) < apart + apart / 25);
    }
}

TEST_CASE("a stronger parser makes a log smaller") {
    match_codec codec;
    const numbers log = to_numbers(test::log_bytes(200'000));
    CHECK(codec.coded_size(log, 2) < log.size() / 3);
    CHECK(codec.coded_size(log, 6) < codec.coded_size(log, 2));
    CHECK(codec.coded_size(log, 9) < codec.coded_size(log, 6));
}

TEST_CASE("matches that do not pay are left out") {
    match_codec codec;
    for (const numbers& block :
         {to_numbers(test::random_bytes(300'000)), to_numbers(test::skewed_bytes(300'000, 12))}) {
        numbers literals;
        sequence_writer(kernels::active()).write(block, literals);
        for (const int effort : one_effort_a_parser) {
            CHECK(codec.coded_size(block, effort) < literals.size() + literals.size() / 200);
        }
    }
}

TEST_CASE("match payloads delimit themselves") {
    match_codec codec;
    const numbers block = patchwork(3000, 1);
    numbers payload = codec.encode(block, 5);
    payload.insert(payload.end(), 20, 0xFF);
    sequence_reader reader(kernels::active());
    byte_reader in(payload);
    numbers restored(block.size());
    match_decoder(reader).decode(in, restored);
    CHECK(restored == block);
    CHECK(in.rest().size() == 20);
}

TEST_CASE("the example of the match specification decodes") {
    const numbers payload{0x08, 0x06, 0x00, 'a',  'b',  'c',  'x',  '!',
                          '\n', 0x30, 0x07, 0x20, 0x18, 0x28, 0x04, 0x04};
    CHECK(match_codec().decode(payload, 19) == to_numbers(test::to_bytes("abcabcabcabcaxcax!\n")));
}

TEST_CASE("each broken rule of a match payload is named") {
    match_codec codec;
    // One copy, with every sequence a run of one symbol.
    const auto one_copy = [](unsigned literals, unsigned run, unsigned length, unsigned offset) {
        numbers payload{0x04, static_cast<std::uint8_t>(literals), 0x09};
        for (const unsigned symbol : {run, length, offset}) {
            write_varint(symbol << 3 | 1, payload);
        }
        return payload;
    };
    CHECK(codec.decode(one_copy(2, 1, 3, 0), 7) == numbers(7, 1));
    CHECK(codec.refusal(one_copy(2, 3, 3, 0), 9) == "a copy needs more literals than are left");
    CHECK(codec.refusal(one_copy(2, 0, 3, 0), 7) == "a match starts before the block");
    CHECK(codec.refusal(one_copy(2, 1, 3, 1), 7) == "a match starts before the block");
    CHECK(codec.refusal(one_copy(2, 1, 3, 0), 5) == "a copy runs past the block's end");
    CHECK(codec.refusal(one_copy(2, 1, 3, 0), 6) == "literals run past the block's end");
    CHECK(codec.refusal(one_copy(2, 1, 3, 0), 8) == "the payload ends early");
    CHECK(codec.refusal(one_copy(2, 1, 8, 0), 12) == "the payload ends early");  // no raw bits

    // The first symbol beyond each binning's range.
    CHECK(codec.refusal(one_copy(2, 38, 3, 0), 7) == "a copy needs more literals than are left");
    CHECK(codec.refusal(one_copy(2, 1, 38, 0), 1 << 20) == "a copy runs past the block's end");
    CHECK(codec.refusal(one_copy(2, 1, 3, 27), 7) == "a match starts before the block");

    const std::string bad_size = "a segment is empty or runs past the block's end";
    CHECK(codec.refusal(one_copy(2, 1, 3, 0), 3) == bad_size);
    CHECK(codec.refusal({0x00, 0x00}, 1) == bad_size);
    CHECK(codec.refusal({0x07, 0x01}, 9) == "a segment has an impossible precision");
    CHECK(codec.refusal({0x01, 0x01, 0x01}, 1) == "a segment has an impossible precision");
    CHECK(codec.refusal({0x80, 0x80, 0x10}, 1 << 20) == "a count is too large");
    CHECK(codec.refusal({0x00, 0x80, 0x80, 0x10}, 1 << 20) == "a count is too large");
}

TEST_CASE("a match payload cut short is refused, and a damaged one does no harm") {
    match_codec codec;
    test::random_source random(1);
    std::size_t refused = 0;
    for (std::uint64_t seed = 0; seed < 7; ++seed) {
        const numbers block = patchwork(std::size_t{100} << seed, seed);
        const numbers payload = codec.encode(block, 8);
        for (auto end = payload.begin(); end != payload.end(); ++end) {
            REQUIRE(codec.refusal({payload.begin(), end}, block.size()) != "accepted");
        }
        for (int trial = 0; trial < 500; ++trial) {
            refused +=
                codec.refusal(test::damaged(payload, random), block.size()) != "accepted" ? 1U : 0U;
        }
    }
    CHECK(refused > 500);  // damage to a literal is for the checksum to find
}

}  // namespace
}  // namespace huffstream::model
