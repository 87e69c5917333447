#include "model/model.hpp"

#include <algorithm>
#include <vector>

#include "model/byte_reader.hpp"
#include "model/lines/line_decoder.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/lines/trial.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/sample.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {
namespace {

// The fractions below are rules of thumb. They steer the encoder and are no part of the format.

/// Below this size, the line model's fixed costs outweigh what it can learn.
constexpr std::size_t min_line_block = 512;
/// Below this size they still may, so both models are tried. It is also the least sample.
constexpr std::size_t small_block = 16 * kib;
/// A fast level samples at most 1/12 of a block, so that trials stay a small part of its time.
constexpr std::size_t fast_sample_divisor = 12;
/// A fast level searches deeply only if that shrinks a sample by a tenth.
constexpr std::size_t min_search_gain_divisor = 10;
/// Bytes that the quickest search shrinks sixfold have long matches, which are cheap to search.
constexpr std::size_t repetitive_ratio = 6;
/// A log's distinct templates are a small part of it. Over 1/7, the token style may be wrong.
constexpr std::size_t usual_template_divisor = 7;
/// A sample only hints at the whole block, so a model must win it by 1/16 to overrule the other.
constexpr std::size_t clear_win_divisor = 16;
/// A block of this size with too many templates is like a build's transcript: its parts differ, so
/// its sample is spread over it. Such a sample costs the line model 1/12 more than its share.
constexpr std::size_t min_transcript_size = 1 * mib;
constexpr std::size_t transcript_bias_divisor = 12;
/// If the line model leaves over 1/4 of a block as text, it found too little to be sure to win.
constexpr std::size_t much_text_divisor = 4;
/// A deep search seldom takes over a third off the quick search's size, or over a tenth where
/// there is little to find.
constexpr std::size_t repetitive_gain_divisor = 3;
constexpr std::size_t other_gain_divisor = 10;
/// The line model's buffers are freed after a block with more tokens or text than this. Unusual
/// blocks each grow different buffers, which together would pass a thread's 64 MiB.
constexpr std::size_t max_retained_tokens = 1024 * kib;
constexpr std::size_t max_retained_text = 1536 * kib;
/// Text whose distinct templates are over half of it may be prose, with little for the line model.
constexpr std::size_t prose_template_divisor = 2;
/// Such text with a slot in every 12 bytes gains little from parts, at many times a log's time.
constexpr std::size_t crowded_slot_divisor = 12;
/// Where less than this fits the limits, the frames would be too small for the line model to learn.
constexpr std::size_t min_fitting_size = 128 * kib;
/// A payload seldom exceeds its block by over 1/16, so its vector seldom has to grow.
constexpr std::size_t payload_slack_divisor = 16;

bool is_repetitive(byte_view bytes, std::size_t quickly_coded_size) {
    return quickly_coded_size < bytes.size() / repetitive_ratio;
}

bool clearly_beats(std::size_t size, std::size_t other_size) {
    return size < other_size - other_size / clear_win_divisor;
}

std::size_t token_count(const lines::tokenized_block& tokens) {
    return tokens.pieces().size() + tokens.values().size();
}

/// The line model's time goes by pieces and values, not bytes. With over two of them in five bytes
/// it is many times slower than on a log.
bool is_dense(const lines::tokenized_block& tokens) {
    constexpr std::size_t max_tokens = 2;
    constexpr std::size_t per_bytes = 5;
    return per_bytes * token_count(tokens) > max_tokens * tokens.covered().size();
}

std::size_t sample_size_for(byte_view block, const level_settings& level) {
    const std::size_t wanted =
        level.choice == choice_policy::fast ? block.size() / fast_sample_divisor : block.size();
    return std::clamp(wanted, small_block, level.sample_size);
}

lines::line_effort line_effort_of(const level_settings& level) {
    return {.text_effort = level.text_effort,
            .bulk_effort = level.bulk_effort,
            .bulk_divisor = level.bulk_divisor,
            .symbol_effort = level.symbol_effort,
            .cuts_values = level.cuts_values,
            .plan = level.plan,
            .clusters_by_cost = level.clusters_by_cost};
}

struct line_scratch {
    line_scratch(sequence_writer& sequences, match_encoder& matches)
        : tokens(sequences.kernel()), coder(sequences, matches) {}

    /// Whether the latest block took far more memory than a log of the default size does.
    [[nodiscard]] bool is_oversized() const {
        return token_count(tokens) > max_retained_tokens ||
               std::max(tokens.template_text().size(), coder.text_size()) > max_retained_text;
    }

    lines::tokenized_block tokens;
    lines::line_encoder coder;
};

}  // namespace

class encoder::state {
public:
    explicit state(const kernels::kernel& kernel) : sequences_(kernel), matches_(sequences_) {}

    /// Leaves the payload in `payload()`.
    kind encode(byte_view block, const level_settings& level) {
        // Growing step by step would leave freed copies behind, which count as memory in use.
        payload_.reserve(block.size() + block.size() / payload_slack_divisor);
        other_.reserve(payload_.capacity());
        fitting_size_.reset();
        newlines_.reset();
        const auto form =
            level.models == model_set::lines_or_matches && block.size() >= min_line_block
                ? lines::form_of(block)
                : std::nullopt;
        const bool as_lines = form && encode_lines(block, *form, level);
        const bool much_text =
            as_lines && lines_->coder.text_size() > block.size() / much_text_divisor;
        const bool oversized = lines_ && lines_->is_oversized();
        if (fitting_size_ &&
            (*fitting_size_ < min_fitting_size ||
             !suits_lines(sample_before(block, *fitting_size_, sample_size_for(block, level)),
                          *form))) {
            fitting_size_.reset();
        }
        if (oversized) {
            lines_.reset();
        }
        if (!as_lines) {
            encode_matches(block, match_effort_for(block, level), payload_);
            return kind::matches;
        }
        return matches_beat_lines(block, level, much_text) ? kind::matches : kind::lines;
    }

    [[nodiscard]] byte_view payload() const { return payload_; }
    [[nodiscard]] std::optional<std::size_t> fitting_size() const noexcept { return fitting_size_; }
    [[nodiscard]] std::optional<std::size_t> newlines() const noexcept { return newlines_; }

private:
    std::size_t encode_matches(byte_view bytes, int effort, std::vector<std::uint8_t>& out) {
        out.clear();
        matches_.encode(bytes, effort, out);
        return out.size();
    }

    /// Searching is slowest where there is least to find, so a sample shows whether it pays.
    int match_effort_for(byte_view block, const level_settings& level) {
        if (level.repetitive_effort <= lines::trial_effort || block.size() < small_block) {
            return level.repetitive_effort;
        }
        const byte_view sample =
            sample_before(block, block.size() / 2, sample_size_for(block, level)).bytes;
        const std::size_t quick = encode_matches(sample, lines::trial_effort, other_);
        if (is_repetitive(sample, quick)) {
            return level.repetitive_effort;
        }
        const bool pays = level.choice != choice_policy::fast ||
                          encode_matches(sample, level.match_effort, other_) <
                              quick - quick / min_search_gain_divisor;
        return pays ? level.match_effort : lines::trial_effort;
    }

    /// Returns false if the block exceeds the line model's limits, or clearly suits matches better.
    bool encode_lines(byte_view block, lines::text_form form, const level_settings& level) {
        if (!lines_) {
            lines_ = std::make_unique<line_scratch>(sequences_, matches_);
        }
        auto& [tokens, coder] = *lines_;
        const std::size_t usual_text = std::max(block.size() / usual_template_divisor, small_block);
        tokens.start(block, lines::style::words, form);
        const bool fits = tokens.extend(usual_text);
        if (level.choice == choice_policy::fast && is_dense(tokens)) {
            return false;
        }
        if (!fits) {
            fitting_size_ = tokens.covered().size();
            return false;
        }
        const bool many_templates = tokens.template_text().size() > usual_text;
        lines::line_effort effort = line_effort_of(level);
        if (many_templates || level.choice == choice_policy::exhaustive) {
            const auto best = choose_style(block, form, level, many_templates);
            if (!best) {
                return false;
            }
            tokens.start(block, best->token_style, form);
            effort.slot_context = best->slot_context;
        }
        payload_.clear();
        if (!tokens.extend(SIZE_MAX) || !coder.encode(tokens, effort, payload_)) {
            fitting_size_ = tokens.covered().size();
            return false;
        }
        newlines_ = tokens.newlines();
        fitting_size_ = coder.columns().exhausted_at(tokens);
        return true;
    }

    /// Compares the ways to take a sample apart. Nothing if matches clearly beat them all.
    std::optional<lines::trial_result> choose_style(byte_view block, lines::text_form form,
                                                    const level_settings& level,
                                                    bool many_templates) {
        auto& [tokens, coder] = *lines_;
        const bool exhaustive = level.choice == choice_policy::exhaustive;
        const bool is_transcript =
            many_templates && level.cuts_values && block.size() >= min_transcript_size;
        const std::size_t size = sample_size_for(block, level);
        // Otherwise the sample is where the templates grew too many, or else the block's middle.
        const sample tried =
            is_transcript
                ? spread_sample(block, 2 * size, sample_)
                : sample_before(
                      block, many_templates ? tokens.covered().size() : (block.size() + size) / 2,
                      size);
        const lines::trial_options options = {.form = form.from(tried.offset),
                                              .is_exhaustive = exhaustive,
                                              .words_overflowed = is_transcript && !exhaustive,
                                              .cuts_values = level.cuts_values};
        const auto best = lines::best_trial(tried.bytes, options, tokens, coder, other_);
        const std::size_t lines_size =
            best.sample_size - (is_transcript ? best.sample_size / transcript_bias_divisor : 0);
        if (!exhaustive &&
            clearly_beats(encode_matches(tried.bytes, lines::trial_effort, other_), lines_size)) {
            return std::nullopt;
        }
        return best;
    }

    /// Whether the block just tokenized is worth coding again in parts. Lines must not clearly lose
    /// on the sample and, if the block may be prose, must clearly win.
    bool suits_lines(const sample& tried, lines::text_form form) {
        auto& [tokens, coder] = *lines_;
        const bool like_prose =
            tokens.template_text().size() > tokens.covered().size() / prose_template_divisor;
        if (like_prose && tokens.slots().size() > tokens.covered().size() / crowded_slot_divisor) {
            return false;
        }
        const std::size_t as_lines =
            lines::best_trial(tried.bytes, {.form = form.from(tried.offset)}, tokens, coder, other_)
                .sample_size;
        const std::size_t as_matches = encode_matches(tried.bytes, lines::trial_effort, other_);
        return like_prose ? clearly_beats(as_lines, as_matches)
                          : !clearly_beats(as_matches, as_lines);
    }

    /// Tries the match model where it may beat the line model, and keeps its payload if it does.
    bool matches_beat_lines(byte_view block, const level_settings& level, bool much_text) {
        if (!much_text && level.choice != choice_policy::exhaustive &&
            block.size() >= small_block) {
            return false;
        }
        const std::size_t quick = encode_matches(block, lines::trial_effort, other_);
        const bool repetitive = is_repetitive(block, quick);
        const std::size_t best_case =
            quick - quick / (repetitive ? repetitive_gain_divisor : other_gain_divisor);
        const bool searches = level.choice == choice_policy::fast
                                  ? repetitive && quick < payload_.size()
                                  : best_case < payload_.size();
        const int effort = repetitive ? level.repetitive_effort : level.match_effort;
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
    std::vector<std::uint8_t> sample_;
    /// The output of a trial, or of the model that is compared with `payload_`.
    std::vector<std::uint8_t> other_;
    /// About how much of the latest block was within the line model's limits, if not all was.
    std::optional<std::size_t> fitting_size_;
    std::optional<std::size_t> newlines_;
};

encoder::encoder(const kernels::kernel& kernel) : state_(std::make_unique<state>(kernel)) {}

encoder::~encoder() = default;

std::optional<encoding> encoder::encode(byte_view block, int level, byte_span out) {
    const kind model = state_->encode(block, settings_of(level));
    const byte_view payload = state_->payload();
    if (payload.size() > out.size()) {
        return std::nullopt;
    }
    copy_bytes(payload, out.data());
    return encoding{model, payload.size(), state_->newlines()};
}

std::optional<std::size_t> encoder::fitting_size() const noexcept {
    return state_->fitting_size();
}

class decoder::state {
public:
    state(const kernels::kernel& kernel, const huffman::observer* on_sequence)
        : sequences_(kernel, on_sequence), matches_(sequences_), lines_(sequences_, matches_) {}

    bool decode(kind model, byte_view payload, byte_span block, const outline_test* is_wanted) {
        byte_reader in(payload);
        if (model == kind::matches) {
            matches_.decode(in, block);
        } else if (!lines_.decode(in, block, is_wanted)) {
            return false;
        }
        in.expect_end();
        return true;
    }

    [[nodiscard]] std::size_t line_newlines() const { return lines_.newlines(); }

private:
    sequence_reader sequences_;
    match_decoder matches_;
    lines::line_decoder lines_;
};

decoder::decoder(const kernels::kernel& kernel, const huffman::observer* on_sequence)
    : state_(std::make_unique<state>(kernel, on_sequence)) {}

decoder::~decoder() = default;

bool decoder::decode(kind model, byte_view payload, byte_span block,
                     const outline_test* is_wanted) {
    return state_->decode(model, payload, block, is_wanted);
}

std::size_t decoder::line_newlines() const {
    return state_->line_newlines();
}

}  // namespace huffstream::model
