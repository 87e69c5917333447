#include "model/lines/tokenized_block.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace huffstream::model::lines {
namespace {

/// A chunk of this size, and all that is made of it, stays in the first-level cache.
constexpr std::size_t usual_chunk_size = std::size_t{12} << 10;
/// The hash table of templates starts small, so that a small block clears little memory.
constexpr std::size_t first_index_size = 64;
/// It is at most a quarter full, so that most searches take one probe, and it grows fourfold.
constexpr std::size_t index_spread = 4;
/// Templates forged to collide are stored again instead of being searched for at length.
constexpr std::size_t max_template_probes = 16;

/// Whole lines from the start of `rest`, or the start of one that is longer than any chunk.
byte_view next_chunk(byte_view rest) {
    if (rest.size() <= usual_chunk_size) {
        return rest;
    }
    const byte_view widest = rest.first(std::min(rest.size(), kernels::max_chunk_size));
    return widest.first(std::min(find_byte(widest, usual_chunk_size, '\n') + 1, widest.size()));
}

/// The place after `start` of the comma or space before the next `name=` or `"name":`, or the size.
std::size_t next_pair(byte_view text, std::size_t start, std::size_t unit_size) {
    std::size_t separator = start;
    for (std::size_t at = start + unit_size; at < text.size(); ++at) {
        const std::uint8_t byte = text[at];
        if (byte == ',' || (byte == ' ' && text[at - unit_size] != ',')) {
            separator = at;
        } else if ((byte == '=' || (byte == ':' && text[at - unit_size] == '"')) &&
                   separator != start) {
            return separator;
        }
    }
    return text.size();
}

/// May read up to 7 bytes past a shorter `text`.
std::uint32_t template_hash(byte_view text) {
    const std::uint8_t* const bytes = text.data();
    const std::size_t size = text.size();
    std::uint64_t sum = size;
    if (size >= 32) {
        // One multiplication serves four words. Each is rotated differently, so order matters.
        const auto add = [&sum](const std::uint8_t* from) {
            sum = (std::rotl(sum, 29) ^ load<std::uint64_t>(from)) * hash_factor +
                  std::rotl(load<std::uint64_t>(from + 8), 13) +
                  std::rotl(load<std::uint64_t>(from + 16), 27) +
                  std::rotl(load<std::uint64_t>(from + 24), 43);
        };
        for (std::size_t at = 0; at + 32 < size; at += 32) {
            add(bytes + at);
        }
        add(bytes + size - 32);
    } else {
        for (std::size_t at = 0; at < size; at += 8) {
            const std::size_t past_end = 8 - std::min<std::size_t>(size - at, 8);
            sum = (std::rotl(sum, 29) ^ load<std::uint64_t>(bytes + at) << 8 * past_end) *
                  hash_factor;
        }
    }
    return static_cast<std::uint32_t>((sum ^ sum >> 32) * hash_factor >> 32);
}

}  // namespace

void tokenized_block::start(byte_view block, style token_style, text_form form) {
    block_ = block;
    form_ = form;
    style_ = token_style;
    covered_ = newlines_ = text_size_ = piece_count_ = value_count_ = 0;
    templates_.clear();
    slots_.clear();
    index_.assign(first_index_size, 0);
    // Limits are checked after each chunk, so each list has room for one chunk more.
    const auto room = [&block](std::size_t limit) {
        return std::min(block.size(), limit + kernels::max_chunk_size) + kernels::margin;
    };
    text_.room(2 * room(max_template_text));
    pieces_ = room_for<std::uint16_t>(piece_memory_, room(max_pieces)).data();
    values_ = room_for<std::uint32_t>(value_memory_, room(max_values)).data();
}

bool tokenized_block::extend(std::size_t text_limit) {
    while (covered_ < block_.size() && text_size_ <= text_limit) {
        if (!add_chunk(next_chunk(block_.subspan(covered_))) || piece_count_ > max_pieces ||
            value_count_ > max_values || slots_.size() > max_slots ||
            text_size_ > max_template_text) {
            return false;
        }
    }
    return true;
}

bool tokenized_block::add_chunk(byte_view chunk) {
    const auto extracted =
        tokenizer_.extract_values(chunk, covered_, style_, form_, values_ + value_count_);
    covered_ += chunk.size();
    value_count_ += extracted.value_count;
    std::size_t start = 0;
    newlines_ += extracted.line_count;
    for (const std::size_t end : std::span(extracted.line_ends, extracted.line_count)) {
        if (!add_line({extracted.text + start, end - start})) {
            return false;
        }
        start = end;
    }
    if (start == extracted.text_size) {
        return true;
    }
    extracted.text[extracted.text_size] = cut_mark;
    return add_line({extracted.text + start, extracted.text_size + 1 - start});
}

/// Each piece but the last ends in a cut mark, which stands in for a byte of the next for a moment.
inline bool tokenized_block::add_line(byte_span text) {
    std::size_t start = 0;
    if (style_ == style::pairs) {
        for (std::size_t cut = next_pair(text, 0, form_.unit_size()); cut != text.size();
             cut = next_pair(text, cut, form_.unit_size())) {
            const std::uint8_t covered = std::exchange(text[cut], cut_mark);
            if (!add_piece(text.subspan(start, cut + 1 - start))) {
                return false;
            }
            text[cut] = covered;
            start = cut;
        }
    }
    return add_piece(text.subspan(start));
}

inline bool tokenized_block::add_piece(byte_view text) {
    const std::uint32_t hash = template_hash(text);
    for (std::size_t probe = 0; probe < max_template_probes; ++probe) {
        const std::uint32_t entry = index_[(hash + probe) & (index_.size() - 1)];
        if (entry == 0) {
            break;
        }
        line_template& known = templates_[entry - 1];
        if (known.hash == hash && known.text_size == text.size() &&
            std::memcmp(text_.data() + known.text_start, text.data(), text.size()) == 0) {
            ++known.uses;
            pieces_[piece_count_++] = static_cast<std::uint16_t>(entry - 1);
            return true;
        }
    }
    return add_template(text, hash);
}

bool tokenized_block::add_template(byte_view text, std::uint32_t hash) {
    if (templates_.size() == max_templates) {
        return false;
    }
    const auto start = static_cast<std::uint32_t>(text_size_);
    const auto first_slot = static_cast<std::uint32_t>(slots_.size());
    copy_bytes(text, text_.data() + start);
    text_size_ += text.size();
    for (std::size_t at = find_byte(text, 0, slot_mark); at != text.size();
         at = find_byte(text, at + 1, slot_mark)) {
        slots_.push_back(start + static_cast<std::uint32_t>(at));
    }
    pieces_[piece_count_++] = static_cast<std::uint16_t>(templates_.size());
    templates_.push_back({start, static_cast<std::uint32_t>(text.size()), first_slot,
                          static_cast<std::uint32_t>(slots_.size()) - first_slot, 1, hash});
    if (index_spread * templates_.size() > index_.size()) {
        index_.assign(index_spread * index_.size(), 0);
        for (std::size_t number = 0; number + 1 < templates_.size(); ++number) {
            index_template(number);
        }
    }
    index_template(templates_.size() - 1);
    return true;
}

void tokenized_block::index_template(std::size_t number) {
    for (std::size_t probe = 0; probe < max_template_probes; ++probe) {
        std::uint32_t& entry = index_[(templates_[number].hash + probe) & (index_.size() - 1)];
        if (entry == 0) {
            entry = static_cast<std::uint32_t>(number + 1);
            return;
        }
    }
}

}  // namespace huffstream::model::lines
