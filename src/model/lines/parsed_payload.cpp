#include "model/lines/parsed_payload.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string_view>

#include "base/malformed.hpp"
#include "kernels/text.hpp"
#include "platform/huge_pages.hpp"

namespace huffstream::model::lines {
namespace {

/// The first class is that of slot marks, cut marks and newlines.
constexpr kernels::byte_classes mark_classes = [] {
    kernels::byte_classes classes{};
    for (const std::size_t mark :
         {std::size_t{slot_mark}, std::size_t{cut_mark}, std::size_t{'\n'}}) {
        classes.by_byte[mark] = 1;
        classes.by_low_nibble[0][mark % 16] |= static_cast<std::uint8_t>(1U << mark / 16);
    }
    return classes;
}();

/// Gives `visit` the position of each.
template <class Visitor>
void for_each_mark(const kernels::kernel& kernel, byte_view text, buffer& memory,
                   const Visitor& visit) {
    // Small enough that all the classes' masks stay in the first cache.
    constexpr std::size_t chunk_size = 8192;
    const auto masks = room_for<std::uint64_t>(memory, kernels::class_count * kernels::mask_stride);
    for (std::size_t chunk = 0; chunk < text.size(); chunk += chunk_size) {
        const std::size_t size = std::min(chunk_size, text.size() - chunk);
        kernels::text_kernel_for(kernel).classify(&text[chunk], size, mark_classes, masks.data());
        for (std::size_t at = 0; at < size; at += kernels::mask_bytes) {
            for (std::uint64_t left = masks[at / kernels::mask_bytes]; left != 0;
                 left &= left - 1) {
                visit(static_cast<std::uint32_t>(chunk + at) +
                      static_cast<std::uint32_t>(std::countr_zero(left)));
            }
        }
    }
}

}  // namespace

void parsed_payload::read_outline(byte_reader& in, std::size_t block_size) {
    std::size_t left = in.rest().size();
    std::size_t parts = 0;
    const auto end_part = [&] {
        part_sizes_[parts++] = left - in.rest().size();
        left = in.rest().size();
    };
    read_templates(in, block_size);
    end_part();
    read_pieces(in, block_size);
    end_part();
    read_columns(in, block_size);
    end_part();
    read_keys(in);
    end_part();
    read_symbols(in);
    end_part();
    literals_ = read_text(in, std::min(2 * block_size, max_literal_text), literal_memory_);
    end_part();
}

byte_view parsed_payload::read_text(byte_reader& in, std::size_t limit, buffer& memory) {
    const std::size_t size = in.varint(limit);
    const byte_span text = platform::dense_room(memory, size + overread);
    matches_.decode(in, text.first(size));
    std::memset(text.data() + size, 0, overread);
    return text.first(size);
}

std::size_t parsed_payload::read_names(byte_reader& in, byte_view symbols, std::size_t limit,
                                       std::span<std::uint16_t> names) {
    bit_reader bits(in.rest());
    const std::size_t distinct = names_.read(symbols, bits, limit, names);
    in.take(bits.finish());
    return distinct;
}

void parsed_payload::read_templates(byte_reader& in, std::size_t block_size) {
    const byte_view text =
        read_text(in, std::min(2 * block_size, max_template_text), template_memory_);
    template_text_ = text;
    if (text.empty() || (text.back() != '\n' && text.back() != cut_mark)) {
        throw malformed("the last template has no end");
    }
    templates_.clear();
    slots_.clear();
    // Room that is never used costs nothing, while growing step by step touches twice as much.
    slots_.reserve(std::min(text.size(), max_slots + 1));
    templates_.reserve(std::min(text.size(), max_templates + 1));
    std::uint32_t first_slot = 0;
    std::uint32_t largest_size = 0;
    std::uint32_t start = 0;
    for_each_mark(sequences_.kernel(), text, mark_masks_, [&](std::uint32_t mark) {
        const std::uint32_t size = mark - start + (text[mark] == '\n' ? 1 : 0);
        largest_size += size;
        if (text[mark] == slot_mark) {
            slots_.push_back({nullptr, start, size});
            largest_size += max_value_size;
        } else {
            const auto end_slot = static_cast<std::uint32_t>(slots_.size());
            templates_.push_back(
                {first_slot, end_slot - first_slot, start, size, largest_size, 0, text.data()});
            first_slot = end_slot;
            largest_size = 0;
        }
        if (slots_.size() > max_slots || templates_.size() > max_templates) {
            throw malformed("there are too many templates or slots");
        }
        start = mark + 1;
    });
}

void parsed_payload::read_pieces(byte_reader& in, std::size_t block_size) {
    const std::size_t count = in.varint(std::min(block_size, max_pieces));
    const byte_span symbols = symbols_.room(count);
    if (in.varint(1) == 0) {
        sequences_.read(in, symbols, "templates of pieces");
    } else {
        matches_.decode(in, symbols);
    }
    pieces_ = room_for<std::uint16_t>(piece_memory_, count);
    if (read_names(in, symbols, templates_.size(), pieces_) != templates_.size()) {
        throw malformed("a template is never used");
    }
    for (const std::uint16_t piece : pieces_) {
        ++templates_[piece].uses;
    }
}

void parsed_payload::read_columns(byte_reader& in, std::size_t block_size) {
    std::uint64_t values = 0;
    newlines_ = 0;
    for (const parsed_template& each : templates_) {
        const bool ends_line =
            each.tail_size != 0 && each.text[each.tail_start + each.tail_size - 1] == '\n';
        newlines_ += ends_line ? each.uses : 0;
        values += std::uint64_t{each.uses} * each.slot_count;
    }
    if (values > std::min(block_size, max_values)) {
        throw malformed("there are too many values");
    }
    value_count_ = values;

    const byte_span symbols = symbols_.room(slots_.size());
    sequences_.read(in, symbols, "columns of slots");
    const auto names = room_for<std::uint16_t>(slot_names_, slots_.size());
    columns_.assign(read_names(in, symbols, max_columns, names), {});
    for (const parsed_template& each : templates_) {
        for (std::size_t i = each.first_slot; i < each.first_slot + each.slot_count; ++i) {
            slots_[i].source = &columns_[names[i]];
            slots_[i].source->size += each.uses;
        }
    }
}

void parsed_payload::read_keys(byte_reader& in) {
    const std::size_t count = in.varint(columns_.size());
    has_keys_ = count != 0;
    for (std::size_t i = 0, next = 0; i < count; ++i, ++next) {
        next += in.varint(max_columns);
        if (next >= columns_.size()) {
            throw malformed("a template or column does not exist");
        }
        columns_[next].key = static_cast<std::uint16_t>(template_key + in.varint(columns_.size()));
        columns_[next].number = static_cast<std::uint16_t>(next);
    }
}

void parsed_payload::read_symbols(byte_reader& in) {
    const byte_span clusters = clusters_.room(columns_.size());
    sequences_.read(in, clusters, "codes of columns");
    std::array<std::uint32_t, 256> places{};
    for (std::size_t i = 0; i < clusters.size(); ++i) {
        places[clusters[i]] += columns_[i].size;
    }

    const byte_span symbols = symbols_.room(value_count_);
    std::uint32_t start = 0;
    for (std::size_t cluster = 0; start < value_count_; ++cluster) {
        const byte_span shared = symbols.subspan(start, places[cluster]);
        places[cluster] = start;
        start += static_cast<std::uint32_t>(shared.size());
        if (cluster < first_matched_cluster) {
            sequences_.read(in, shared, "values");
        } else {
            matches_.decode(in, shared);
        }
    }

    const auto histories = room_for<value_ref>(histories_, value_count_);
    for (std::size_t i = 0; i < clusters.size(); ++i) {
        std::uint32_t& place = places[clusters[i]];
        columns_[i].next_symbol = symbols.data() + place;
        columns_[i].history = histories.data() + place;
        place += columns_[i].size;
    }
}

void parsed_payload::fill_columns() {
    literal_starts_.assign(1, 0);
    std::size_t at = 0;
    for (column& each : columns_) {
        const byte_view later(each.next_symbol + 1, each.size - 1);
        each.is_constant = each.key == no_key && !later.empty() && later.back() == symbol::same &&
                           std::equal(later.begin() + 1, later.end(), later.begin());
        each.next_literal = static_cast<std::uint32_t>(literal_starts_.size() - 1);
        for (std::size_t count = sequences_.kernel().count_byte(
                 each.next_symbol, each.is_constant ? 1 : each.size, symbol::literal);
             count != 0; --count) {
            const std::size_t end = find_byte(literals_, at, '\n');
            if (end == literals_.size()) {
                throw malformed("the literals run out");
            }
            if (end - at > max_value_size) {
                throw malformed("a value is too long");
            }
            at = end + 1;
            literal_starts_.push_back(static_cast<std::uint32_t>(at));
        }
    }
    if (at != literals_.size()) {
        throw malformed("literals are left over");
    }
}

}  // namespace huffstream::model::lines
