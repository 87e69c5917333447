#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "model/byte_reader.hpp"
#include "model/lines/line_decoder.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/lines/outline.hpp"
#include "model/lines/trial.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {
namespace {

constexpr std::size_t kib = 1024;

enum class care : std::uint8_t {
    frugal,    ///< Searches for matches only where a sample shows a clear gain.
    steady,    ///< Always searches.
    thorough,  ///< Also compares all ways to model a block, even if the usual one looks good.
};

/// What a level spends. docs/levels.md says the same in words.
struct recipe {
    int match_effort;       ///< For a block that goes to the match model whole,
    int repetitive_effort;  ///< and for one that repeats itself as logs do, which is quicker.
    lines::line_effort line_effort;
    std::size_t sample_size;  ///< The most of a block that the ways to model it are compared on.
    care takes;
};

constexpr int first_line_level = 3;
constexpr std::array<recipe, 7> recipes{{
    // Within the braces: text effort, bulk effort, bulk share, symbol effort, key rounds.
    {2, 2, {2, 2, 1, 0, 0}, 24 * kib, care::frugal},
    {3, 3, {3, 3, 1, 0, 0}, 32 * kib, care::frugal},
    {3, 4, {4, 3, 40, 0, 0}, 32 * kib, care::frugal},
    {4, 5, {5, 3, 20, 0, 0}, 48 * kib, care::frugal},
    {5, 6, {6, 5, 3, 0, 2}, 128 * kib, care::steady},
    {7, 7, {7, 6, 3, 4, 5}, 128 * kib, care::thorough},
    {7, 9, {9, 7, 3, 5, 8}, 192 * kib, care::thorough},
}};

/// Below this, the line model's fixed costs outweigh what it can learn.
constexpr std::size_t min_line_block = 512;
/// Below this they may, so both models are tried.
constexpr std::size_t small_block = 16 * kib;
/// A frugal level searches if that saves one byte in this many.
constexpr std::size_t worthwhile_share = 10;

/// Escape is left out: logs have colours.
bool is_control(std::uint8_t byte) {
    return byte < '\t' || (byte > '\r' && byte < '\x1B');
}

/// Whether most of a few spots are as free of control bytes as text is. Not all need be: a crash
/// leaves a run of zeros in a log.
bool looks_like_text(byte_view block) {
    constexpr std::size_t spots = 8;
    constexpr std::size_t spot_size = min_line_block / 4;
    constexpr std::ptrdiff_t stray_controls = 3;
    std::size_t text_spots = 0;
    for (std::size_t i = 0; i < spots; ++i) {
        const byte_view spot =
            block.subspan((block.size() - spot_size) * i / (spots - 1), spot_size);
        text_spots +=
            std::count_if(spot.begin(), spot.end(), is_control) <= stray_controls ? 1U : 0U;
    }
    return 4 * text_spots >= 3 * spots;
}

bool is_repetitive(byte_view bytes, std::size_t quickly_coded_size) {
    return quickly_coded_size < bytes.size() / 6;
}

/// Whether lines and values are so short that the line model would be many times slower than usual.
bool is_dense(const lines::outline& text) {
    return 5 * (text.pieces().size() + text.values().size()) > 2 * text.covered().size();
}

/// Some of `block` that ends at `end` if it can, from the start of a line.
byte_view sample_of(byte_view block, std::size_t end, const recipe& plan) {
    const std::size_t share = plan.takes == care::frugal ? block.size() / 12 : block.size();
    const std::size_t size = std::clamp(share, small_block, plan.sample_size);
    const std::size_t sample_end = std::min(end, block.size());
    if (sample_end <= size) {
        return block.first(std::min(size, block.size()));
    }
    const byte_view sample = block.subspan(sample_end - size, size);
    const std::size_t newline = lines::find_byte(sample, 0, '\n');
    return newline < size / 2 ? sample.subspan(newline + 1) : sample;
}

struct line_scratch {
    line_scratch(sequence_writer& sequences, match_encoder& matches)
        : outline(sequences.kernel()), coder(sequences, matches) {}

    /// Whether the latest block took far more memory than a log of the default size does.
    [[nodiscard]] bool is_swollen() const {
        return outline.pieces().size() + outline.values().size() > 1024 * kib ||
               std::max(outline.template_text().size(), coder.text_size()) > 1536 * kib;
    }

    lines::outline outline;
    lines::line_encoder coder;
};

}  // namespace

std::size_t default_block_size(int level) noexcept {
    return level < first_line_level ? 1024 * kib : 4096 * kib;
}

class encoder::state {
public:
    explicit state(const kernels::kernel& kernel) : sequences_(kernel), matches_(sequences_) {}

    /// Leaves the payload in `payload()`.
    kind encode(byte_view block, int level) {
        // Growing step by step would leave freed copies behind, which count as memory in use.
        payload_.reserve(block.size() + block.size() / 16);
        other_.reserve(payload_.capacity());
        if (level < first_line_level) {
            encode_matches(block, match_encoder::min_effort, payload_);
            return kind::matches;
        }
        const recipe& plan = recipes.at(static_cast<std::size_t>(level - first_line_level));
        const bool lined =
            block.size() >= min_line_block && looks_like_text(block) && encode_lines(block, plan);
        const bool much_text = lined && lines_->coder.text_size() > block.size() / 5;
        // Odd blocks each swell other buffers, and the largest of all would add up.
        if (lines_ && lines_->is_swollen()) {
            lines_.reset();
        }
        if (!lined) {
            encode_matches(block, match_effort_for(block, plan), payload_);
            return kind::matches;
        }
        return matches_beat_lines(block, plan, much_text) ? kind::matches : kind::lines;
    }

    [[nodiscard]] byte_view payload() const { return payload_; }

private:
    std::size_t encode_matches(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        out.clear();
        matches_.encode(bytes, effort, out);
        return out.size();
    }

    /// Searching is slowest where there is least to find, so a sample shows whether it pays.
    int match_effort_for(byte_view block, const recipe& plan) {
        if (plan.repetitive_effort <= lines::trial_effort || block.size() < small_block) {
            return plan.repetitive_effort;
        }
        const byte_view sample = sample_of(block, block.size() / 2, plan);
        const std::size_t quick = encode_matches(sample, lines::trial_effort, other_);
        if (is_repetitive(sample, quick)) {
            return plan.repetitive_effort;
        }
        const bool pays =
            plan.takes != care::frugal ||
            encode_matches(sample, plan.match_effort, other_) < quick - quick / worthwhile_share;
        return pays ? plan.match_effort : lines::trial_effort;
    }

    /// False if the block exceeds the line model's limits, or clearly suits matches better.
    bool encode_lines(byte_view block, const recipe& plan) {
        if (!lines_) {
            lines_ = std::make_unique<line_scratch>(sequences_, matches_);
        }
        auto& [outline, coder] = *lines_;
        // In a log the templates are a small part. If they outgrow that, the style may be wrong.
        const std::size_t usual_text = std::max(block.size() / 7, small_block);
        outline.start(block, lines::style::words);
        if (!outline.extend(usual_text) || (plan.takes == care::frugal && is_dense(outline))) {
            return false;
        }
        const bool doubtful = outline.template_text().size() > usual_text;
        const bool thorough = plan.takes == care::thorough;
        lines::line_effort effort = plan.line_effort;
        if (doubtful || thorough) {
            const std::size_t end =
                doubtful ? outline.covered().size() : (block.size() + plan.sample_size) / 2;
            const byte_view sample = sample_of(block, end, plan);
            const auto best = lines::best_approach(sample, thorough, outline, coder, other_);
            if (!thorough && encode_matches(sample, lines::trial_effort, other_) <
                                 best.sample_size - best.sample_size / 16) {
                return false;
            }
            outline.start(block, best.how);
            effort.reach = best.reach;
        }
        payload_.clear();
        return outline.extend(SIZE_MAX) && coder.encode(outline, effort, payload_);
    }

    /// Tries matches where they may beat the payload of lines, and keeps theirs if they do.
    bool matches_beat_lines(byte_view block, const recipe& plan, bool much_text) {
        if (!much_text && plan.takes != care::thorough && block.size() >= small_block) {
            return false;
        }
        const std::size_t quick = encode_matches(block, lines::trial_effort, other_);
        const bool repetitive = is_repetitive(block, quick);
        // More effort seldom takes off over a third, and little where there is little to find.
        const std::size_t hoped_for = quick - quick / (repetitive ? 3 : 10);
        const bool searches = plan.takes == care::frugal ? repetitive && quick < payload_.size()
                                                         : hoped_for < payload_.size();
        const int effort = repetitive ? plan.repetitive_effort : plan.match_effort;
        if (searches && effort > lines::trial_effort) {
            encode_matches(block, effort, other_);
        }
        if (other_.size() >= payload_.size()) {
            return false;
        }
        payload_.swap(other_);
        return true;
    }

    sequence_writer sequences_;
    match_encoder matches_;
    std::unique_ptr<line_scratch> lines_;
    std::vector<std::uint8_t> payload_;
    std::vector<std::uint8_t> other_;
};

encoder::encoder(const kernels::kernel& kernel) : state_(std::make_unique<state>(kernel)) {}

encoder::~encoder() = default;

std::optional<encoding> encoder::encode(byte_view block, int level, byte_span out) {
    const kind model = state_->encode(block, level);
    const byte_view payload = state_->payload();
    if (payload.size() > out.size()) {
        return std::nullopt;
    }
    copy_bytes(payload, out.data());
    return encoding{model, payload.size()};
}

class decoder::state {
public:
    state(const kernels::kernel& kernel, const huffman::observer* watcher)
        : sequences_(kernel, watcher), matches_(sequences_), lines_(sequences_, matches_) {}

    void decode(kind model, byte_view payload, byte_span block) {
        byte_reader in(payload);
        if (model == kind::lines) {
            lines_.decode(in, block);
        } else {
            matches_.decode(in, block);
        }
        in.expect_end();
    }

private:
    sequence_reader sequences_;
    match_decoder matches_;
    lines::line_decoder lines_;
};

decoder::decoder(const kernels::kernel& kernel, const huffman::observer* watcher)
    : state_(std::make_unique<state>(kernel, watcher)) {}

decoder::~decoder() = default;

void decoder::decode(kind model, byte_view payload, byte_span block) {
    state_->decode(model, payload, block);
}

}  // namespace huffstream::model
