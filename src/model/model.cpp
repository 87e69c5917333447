#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "model/byte_reader.hpp"
#include "model/lines/line_decoder.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/lines/outline.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {
namespace {

using lines::context;
using lines::style;

constexpr std::size_t kib = 1024;

/// What a level spends. docs/levels.md says the same in words.
struct recipe {
    int match_effort;  ///< For a block that goes to the match model whole.
    lines::line_effort line_effort;
    std::size_t trial_size;  ///< How much of a block the ways to model it are compared on.
    bool always_compares;    ///< Even if the usual way looks good.
};

constexpr int first_line_level = 3;
constexpr std::array<recipe, 7> recipes{{
    {3, {2, 0, 0}, 32 * kib, false},
    {3, {3, 0, 0}, 48 * kib, false},
    {4, {3, 0, 0}, 48 * kib, false},
    {4, {4, 0, 0}, 48 * kib, false},
    {6, {6, 0, 2}, 128 * kib, false},
    {7, {7, 5, 5}, 256 * kib, true},
    {9, {9, 7, 8}, 512 * kib, true},
}};

/// Below this, the line model's fixed costs outweigh what it can learn.
constexpr std::size_t min_line_block = 512;

/// Whether a few spots of the block have the digits, and the lack of control bytes, of a log.
bool looks_like_lines(byte_view block) {
    constexpr std::size_t spots = 8;
    constexpr std::size_t spot_size = min_line_block / 4;
    if (block.size() < min_line_block) {
        return false;
    }
    std::size_t controls = 0;
    for (std::size_t spot = 0; spot < spots; ++spot) {
        const std::size_t start = (block.size() - spot_size) * spot / (spots - 1);
        for (const std::uint8_t byte : block.subspan(start, spot_size)) {
            controls += byte < '\t' || (byte > '\r' && byte < '\x1B') ? 1U : 0U;
        }
    }
    return controls <= spots * spot_size / 32;
}

/// Whether so many of the lines so far were new that another way may do better.
bool has_many_templates(const lines::outline& text) {
    return 5 * text.template_text().size() > text.covered().size();
}

}  // namespace

std::size_t default_block_size(int level) noexcept {
    return level < first_line_level ? 1024 * kib : 4096 * kib;
}

class encoder::state {
public:
    explicit state(const kernels::kernel& kernel)
        : sequences_(kernel),
          matches_(sequences_),
          outline_(kernel),
          lines_(sequences_, matches_) {}

    /// Leaves the payload in `payload()`.
    kind encode(byte_view block, int level) {
        payload_.clear();
        if (level < first_line_level) {
            matches_.encode(block, match_encoder::min_effort, payload_);
            return kind::matches;
        }
        const recipe& plan = recipes[static_cast<std::size_t>(level - first_line_level)];
        if (looks_like_lines(block) && encode_lines(block, plan)) {
            return kind::lines;
        }
        payload_.clear();
        matches_.encode(block, plan.match_effort, payload_);
        return kind::matches;
    }

    [[nodiscard]] byte_view payload() const { return payload_; }

private:
    /// False if matches suit the block better.
    bool encode_lines(byte_view block, const recipe& plan) {
        lines::line_effort effort = plan.line_effort;
        outline_.start(block, style::words);
        if (!outline_.extend(plan.trial_size)) {
            return false;
        }
        if (plan.always_compares || has_many_templates(outline_)) {
            const byte_view sample = outline_.covered();
            std::size_t least = trial_size(context::usual);
            style best = style::words;
            for (const style other : {style::quoted, style::fields}) {
                outline_.start(sample, other);
                const std::size_t size =
                    outline_.extend(sample.size()) ? trial_size(context::usual) : SIZE_MAX;
                if (size < least) {
                    least = size;
                    best = other;
                }
            }
            outline_.start(block, best);
            if (!outline_.extend(sample.size())) {
                return false;
            }
            if (plan.always_compares) {
                for (const context other : {context::narrow, context::whole_line}) {
                    const std::size_t size = trial_size(other);
                    if (size < least) {
                        least = size;
                        effort.reach = other;
                    }
                }
            }
            trial_.clear();
            matches_.encode(sample, 3, trial_);
            if (trial_.size() < least) {
                return false;
            }
        }
        return outline_.extend(block.size()) && lines_.encode(outline_, effort, payload_);
    }

    std::size_t trial_size(context reach) {
        trial_.clear();
        return lines_.encode(outline_, {3, 0, 0, reach}, trial_) ? trial_.size() : SIZE_MAX;
    }

    sequence_writer sequences_;
    match_encoder matches_;
    lines::outline outline_;
    lines::line_encoder lines_;
    std::vector<std::uint8_t> payload_;
    std::vector<std::uint8_t> trial_;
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
