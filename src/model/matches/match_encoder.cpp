#include "model/matches/match_encoder.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "model/matches/fast_parser.hpp"
#include "model/matches/lazy_parser.hpp"
#include "model/matches/optimal_parser.hpp"
#include "model/matches/segment.hpp"
#include "model/matches/segment_writer.hpp"

namespace huffstream::model {
namespace {

// A segment ends once it has enough symbols to pay for its tables.
constexpr std::size_t enough_copies = 8 * 1024;
constexpr std::size_t enough_literals = 128 * 1024;

static_assert(enough_copies + max_stretch / min_match_length <= max_segment_copies);
static_assert(enough_literals + max_stretch <= max_segment_literals);

constexpr int first_lazy_effort = 4;
constexpr int first_optimal_effort = 7;

constexpr std::array<fast_parser::settings, 2> fast_settings{{
    // table bits, good length
    {14, 32},
    {16, 1024},
}};

constexpr std::array<lazy_parser::settings, 3> lazy_settings{{
    // short depth, long depth, good length; lookahead
    {{1, 1, 64}, 1},
    {{2, 4, 128}, 1},
    {{6, 16, 256}, 2},
}};

constexpr std::array<optimal_parser::settings, 3> optimal_settings{{
    // short depth, long depth, good length; passes; trim; lead
    {{3, 6, 128}, 1, 4, 2 * bit_cost},
    {{6, 16, 256}, 2, 12, bit_cost},
    {{16, 48, 512}, 3, 32, bit_cost / 2},
}};

}  // namespace

struct match_encoder::state {
    explicit state(sequence_writer& sequences) : segments(sequences) {}

    /// Has `parser` work through `bytes` stretch by stretch, and writes a segment now and then.
    template <typename Parser>
    void encode(Parser& parser, byte_view bytes, std::vector<std::uint8_t>& out) {
        const auto size = static_cast<std::uint32_t>(bytes.size());
        for (std::uint32_t done = 0; done < size;) {
            const std::uint32_t start = done;
            copies.restart(start);
            while (done < size && copies.all().size() < enough_copies &&
                   done - start - copies.matched() < enough_literals) {
                const std::uint32_t end = std::min(done + max_stretch, size);
                copies.make_room((end - done) / min_match_length);
                parser.parse(done, end, copies);
                done = end;
            }
            segments.write(bytes.subspan(start, done - start), copies, out);
        }
    }

    copy_list copies;
    segment_writer segments;
    match_finder finder;
    fast_parser fast;
    lazy_parser lazy{finder};
    optimal_parser optimal{finder};
};

match_encoder::match_encoder(sequence_writer& sequences)
    : state_(std::make_unique<state>(sequences)) {}

match_encoder::~match_encoder() = default;

void match_encoder::encode(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
    if (bytes.size() > max_size) {
        throw std::length_error("too many bytes for the match model");
    }
    effort = std::clamp(effort, min_effort, max_effort);
    if (effort >= first_optimal_effort) {
        const auto step = static_cast<std::size_t>(effort - first_optimal_effort);
        state_->optimal.start(bytes, optimal_settings[step]);
        state_->encode(state_->optimal, bytes, out);
    } else if (effort >= first_lazy_effort) {
        const auto step = static_cast<std::size_t>(effort - first_lazy_effort);
        state_->lazy.start(bytes, lazy_settings[step]);
        state_->encode(state_->lazy, bytes, out);
    } else {
        state_->fast.start(bytes, fast_settings[static_cast<std::size_t>(effort - min_effort)]);
        state_->encode(state_->fast, bytes, out);
    }
}

}  // namespace huffstream::model
