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
constexpr int hurried_effort = 3;  // a lazy one below the first, which only `pace` picks
constexpr int first_optimal_effort = 7;

constexpr std::size_t rank(int effort, int first) {
    return static_cast<std::size_t>(effort - first);
}

constexpr std::array<fast_parser::settings, 2> fast_settings{{
    // table bits, hash bytes, good length
    {14, 7, 32},
    {16, 6, 1024},
}};

constexpr std::array<lazy_parser::settings, 4> lazy_settings{{
    // short depth, long depth, good length; lookahead; skip bits
    {{1, 1, 16}, 0, 2},
    {{1, 1, 64}, 1, 6},
    {{2, 4, 128}, 1, 6},
    {{6, 16, 256}, 2, 7},
}};

constexpr std::array<optimal_parser::settings, 3> optimal_settings{{
    // short depth, long depth, good length; passes; trim; lead
    {{3, 6, 128}, 1, 4, 2 * bit_cost},
    {{6, 16, 256}, 2, 12, bit_cost},
    {{16, 48, 512}, 3, 32, bit_cost / 2},
}};

// By effort from the first lazy one: how many search steps a byte may take on average.
constexpr std::array<std::size_t, 6> steps_per_byte{1, 1, 2, 5, 8, 12};

/// Lowers the effort where searching is slow, and raises it again where it is quick, so that no
/// input takes many times as long as another. It counts steps, since time would vary the output.
class pace {
public:
    explicit pace(int effort)
        : highest_(effort),
          effort_(effort),
          allowance_(steps_per_byte[rank(effort, first_lazy_effort)]),
          credit_(allowance_ * 2 * max_stretch) {}

    [[nodiscard]] int effort() const { return effort_; }

    void record(std::size_t size, std::size_t steps) {
        const std::size_t allowed = allowance_ * size;
        credit_ += allowed;
        spent_ += steps;
        if (spent_ > credit_ && steps > allowed) {
            effort_ = std::max(effort_ - (steps > 3 * allowed ? 2 : 1), hurried_effort);
        } else if (spent_ + allowed < credit_) {
            effort_ = std::min(effort_ + 1, highest_);
        }
    }

private:
    int highest_;
    int effort_;
    std::size_t allowance_;
    std::size_t credit_;
    std::size_t spent_ = 0;
};

}  // namespace

struct match_encoder::state {
    explicit state(sequence_writer& sequences) : segments(sequences) {}

    /// Calls `parse(begin, end)` for each stretch, and writes a segment now and then.
    template <typename Parse>
    void encode(byte_view bytes, std::vector<std::uint8_t>& out, Parse parse) {
        const auto size = static_cast<std::uint32_t>(bytes.size());
        for (std::uint32_t done = 0; done < size;) {
            const std::uint32_t start = done;
            copies.restart(start);
            while (done < size && copies.all().size() < enough_copies &&
                   done - start - copies.matched() < enough_literals) {
                const std::uint32_t end = std::min(done + max_stretch, size);
                copies.make_room((end - done) / min_match_length);
                parse(done, end);
                done = end;
            }
            segments.write(bytes.subspan(start, done - start), copies, out);
        }
    }

    void encode_fast(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        fast.start(bytes, fast_settings[rank(effort, min_effort)]);
        encode(bytes, out,
               [&](std::uint32_t begin, std::uint32_t end) { fast.parse(begin, end, copies); });
    }

    void encode_with_search(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        lazy.start(bytes);
        if (effort >= first_optimal_effort) {
            finder.start(bytes, 4);
            optimal.start(bytes);
        } else {
            finder.start(bytes, lazy_parser::shortest_useful_match(bytes));
        }
        pace pacing(effort);
        encode(bytes, out, [&](std::uint32_t begin, std::uint32_t end) {
            const int now = pacing.effort();
            const std::size_t steps =
                now >= first_optimal_effort
                    ? optimal.parse(begin, end, optimal_settings[rank(now, first_optimal_effort)],
                                    copies)
                    : lazy.parse(begin, end, lazy_settings[rank(now, hurried_effort)], copies);
            pacing.record(end - begin, steps);
        });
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
    if (effort < first_lazy_effort) {
        state_->encode_fast(bytes, effort, out);
    } else if (!bytes.empty()) {
        state_->encode_with_search(bytes, effort, out);
    }
}

}  // namespace huffstream::model
