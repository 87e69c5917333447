#include "model/matches/match_encoder.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "model/matches/efforts.hpp"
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

static_assert(enough_copies + max_parse_chunk / min_match_length <= max_segment_copies);
static_assert(enough_literals + max_parse_chunk <= max_segment_literals);

constexpr std::size_t row_of(int effort, int first) {
    return static_cast<std::size_t>(effort - first);
}

/// Lowers the effort where searching is slow, and raises it again where it is quick, so that no
/// input takes many times as long as another. It counts steps, since time would vary the output.
class effort_limiter {
public:
    explicit effort_limiter(int effort)
        : highest_(effort),
          effort_(effort),
          steps_per_byte_(steps_per_byte[row_of(effort, first_lazy_effort)]),
          budget_(steps_per_byte_ * initial_budget_chunks * max_parse_chunk) {}

    [[nodiscard]] int effort() const { return effort_; }

    void record(std::size_t size, std::size_t steps) {
        const std::size_t allowed = steps_per_byte_ * size;
        budget_ += allowed;
        spent_ += steps;
        if (spent_ > budget_ && steps > allowed) {
            effort_ =
                std::max(effort_ - (steps > severe_overspend * allowed ? 2 : 1), fallback_effort);
        } else if (spent_ + allowed < budget_) {
            effort_ = std::min(effort_ + 1, highest_);
        }
    }

private:
    /// The budget starts with this many chunks' worth, so that one slow chunk changes nothing.
    static constexpr std::size_t initial_budget_chunks = 2;
    /// A chunk that takes this many times its steps lowers the effort by two instead of one.
    static constexpr std::size_t severe_overspend = 3;

    int highest_;
    int effort_;
    std::size_t steps_per_byte_;
    std::size_t budget_;
    std::size_t spent_ = 0;
};

}  // namespace

struct match_encoder::state {
    explicit state(sequence_writer& sequences) : segments(sequences) {}

    /// Calls `parse(begin, end)` for each chunk, and writes a segment now and then.
    template <typename Parse>
    void encode(byte_view bytes, std::vector<std::uint8_t>& out, Parse parse) {
        const auto size = static_cast<std::uint32_t>(bytes.size());
        for (std::uint32_t done = 0; done < size;) {
            const std::uint32_t start = done;
            copies.restart(start);
            while (done < size && copies.all().size() < enough_copies &&
                   done - start - copies.matched() < enough_literals) {
                const std::uint32_t end = std::min(done + max_parse_chunk, size);
                copies.make_room((end - done) / min_match_length);
                parse(done, end);
                done = end;
            }
            segments.write(bytes.subspan(start, done - start), copies, out);
        }
    }

    void encode_fast(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        fast.start(bytes, fast_settings[row_of(effort, min_effort)]);
        encode(bytes, out,
               [&](std::uint32_t begin, std::uint32_t end) { fast.parse(begin, end, copies); });
    }

    void encode_with_search(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        lazy.start(bytes);
        if (effort >= first_optimal_effort) {
            finder.start(bytes, match_finder::min_short_length);
            optimal.start(bytes);
        } else {
            finder.start(bytes, lazy_parser::shortest_useful_match(bytes));
        }
        effort_limiter limiter(effort);
        encode(bytes, out, [&](std::uint32_t begin, std::uint32_t end) {
            const int now = limiter.effort();
            const std::size_t steps =
                now >= first_optimal_effort
                    ? optimal.parse(begin, end, optimal_settings[row_of(now, first_optimal_effort)],
                                    copies)
                    : lazy.parse(begin, end, lazy_settings[row_of(now, fallback_effort)], copies);
            limiter.record(end - begin, steps);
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
