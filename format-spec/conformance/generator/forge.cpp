#include "forge.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace forge {
namespace {

constexpr std::size_t max_section = 1 << 18;

/// The size of the first stretch of `symbols`: a long run, or what comes before the next one.
std::size_t stretch_size(std::string_view symbols) {
    constexpr std::size_t long_run = 8;
    for (std::size_t at = 0; at < symbols.size();) {
        const std::size_t stop =
            std::min(symbols.find_first_not_of(symbols[at], at), symbols.size());
        if (stop - at >= long_run) {
            return at == 0 ? stop : at;
        }
        at = stop;
    }
    return symbols.size();
}

}  // namespace

number xxh3(std::string_view data) {
    return XXH3_64bits(data.data(), data.size());
}

bytes little_endian(number value, std::size_t size) {
    bytes result;
    for (std::size_t i = 0; i < size; ++i) {
        result += static_cast<char>(value >> (8 * i));
    }
    return result;
}

bytes hex(std::string_view digits) {
    bytes result;
    for (std::size_t at = 0; at < digits.size(); at += 3) {
        result += static_cast<char>(std::stoi(std::string(digits.substr(at, 2)), nullptr, 16));
    }
    return result;
}

bytes repeated(std::string_view unit, std::size_t times) {
    bytes result;
    for (std::size_t i = 0; i < times; ++i) {
        result += unit;
    }
    return result;
}

frame data_frame(number kind, const bytes& block, bytes payload) {
    const number checksum = xxh3(block);
    if (kind == matches || kind == lines) {
        payload += little_endian(xxh3(payload), 4);
    }
    if (kind != run && kind != huffman) {
        const bytes mask = little_endian(checksum, 8);
        for (std::size_t i = 0; i < payload.size(); ++i) {
            payload[i] = static_cast<char>(payload[i] ^ mask[i % 8]);
        }
    }
    return {.kind = kind,
            .plain_size = block.size(),
            .payload_size = payload.size(),
            .checksum = checksum,
            .newlines = static_cast<number>(std::count(block.begin(), block.end(), '\n')),
            .payload = payload,
            .block = block};
}

frame stored_frame(const bytes& block) {
    return data_frame(stored, block, block);
}

frame run_frame(std::size_t size, char byte) {
    return data_frame(run, bytes(size, byte), {byte});
}

frame other_frame(number kind, const bytes& payload) {
    return {.kind = kind,
            .payload_size = payload.size(),
            .checksum = xxh3(payload),
            .payload = payload,
            .block = {}};
}

void patch(frame& target, std::size_t at, const bytes& replacement) {
    target.payload.replace(at, replacement.size(), replacement);
    target.payload_size = target.payload.size();
    target.checksum = xxh3(target.payload);
}

bytes spell(std::span<const frame> all) {
    bytes archive;
    for (const frame& each : all) {
        const bytes header = "\xF5HFS" + little_endian(each.version, 1) +
                             little_endian(each.kind, 1) + little_endian(each.link, 2) +
                             little_endian(each.plain_size, 4) +
                             little_endian(each.payload_size, 4) + little_endian(each.offset, 8) +
                             little_endian(each.checksum, 8) + little_endian(each.newlines, 4);
        archive += header + little_endian(xxh3(header), 4) + each.payload;
    }
    return archive;
}

void stream::place(frame next) {
    next.offset = offset_;
    next.link = hash_ & 0xFFFF;
    position_ += header_size + next.payload.size();
    frames_.push_back(std::move(next));
}

stream& stream::add(frame listed) {
    place(std::move(listed));
    const frame& added = frames_.back();
    for (const number field :
         {added.payload_size, added.plain_size, added.newlines, added.checksum}) {
        entries_ += little_endian(field, 4);
    }
    hash_ = xxh3(little_endian(hash_, 8) + little_endian(added.checksum, 8));
    offset_ += added.plain_size;
    newlines_ += added.newlines;
    listed_ += 1;
    return *this;
}

stream& stream::add(const frames& listed) {
    for (const frame& each : listed) {
        add(each);
    }
    return *this;
}

stream& stream::add_index() {
    const number previous = std::exchange(index_position_, position_);
    place(other_frame(index, little_endian(previous, 8) + little_endian(listed_, 8) +
                                 little_endian(newlines_, 8) + std::exchange(entries_, {})));
    return *this;
}

frames stream::finish() {
    const bool after_index = !frames_.empty() && frames_.back().kind == index;
    place(other_frame(end, little_endian(position_, 8) + little_endian(newlines_, 8) +
                               little_endian(after_index ? position_ - index_position_ : 0, 4) +
                               little_endian(hash_ >> 32, 4)));
    return std::move(frames_);
}

frames whole_stream(const frames& listed) {
    stream result;
    for (std::size_t count = 1; count <= listed.size(); ++count) {
        result.add(listed[count - 1]);
        if (count % 4096 == 0 || (count == listed.size() && count > 8)) {
            result.add_index();
        }
    }
    return result.finish();
}

bits& bits::put(number value, number width) {
    for (number i = 0; i < width; ++i, ++size_) {
        bytes_.resize(size_ / 8 + 1);
        bytes_.back() =
            static_cast<char>(bytes_.back() | static_cast<int>(value >> i & 1) << size_ % 8);
    }
    return *this;
}

bits& bits::put_exp_golomb(number value, number order) {
    const number shifted = value + (number{1} << order);
    const number width = std::bit_width(shifted) - 1;
    return put(0, width - order).put(1, 1).put(shifted, width);
}

char bits::put_number(number value, binning bins) {
    const number direct = number{1} << bins.direct_bits;
    if (value < direct) {
        return static_cast<char>(value);
    }
    const number top = std::bit_width(value) - 1;
    const number width = top - bins.step_bits;
    put(value, width);
    return static_cast<char>(direct + ((top - bins.direct_bits) << bins.step_bits) +
                             (value >> width) - (number{1} << bins.step_bits));
}

bytes table(number base, number width, const std::vector<table_run>& runs) {
    bits out;
    out.put(base - 1, 3).put(width, 3);
    for (const table_run& each : runs) {
        out.put_exp_golomb(each.gap, 2).put_exp_golomb(each.lengths.size() - 1, 0);
        for (const number length : each.lengths) {
            out.put(length - base, width);
        }
    }
    return out.padded();
}

bytes varint(number value) {
    bytes result;
    for (; value >= 0x80; value >>= 7) {
        result += static_cast<char>(value | 0x80);
    }
    return result + static_cast<char>(value);
}

bytes head(number form, number argument) {
    return varint(argument << 3 | form);
}

bytes sequence(std::string_view symbols) {
    bytes result;
    while (!symbols.empty()) {
        const std::string_view section =
            symbols.substr(0, stretch_size(symbols.substr(0, max_section)));
        if (section.size() < symbols.size()) {
            result += head(cut, section.size());
        }
        result += section.find_first_not_of(section[0]) == std::string_view::npos
                      ? head(run_form, static_cast<std::uint8_t>(section[0]))
                      : head(packed, 0) + bytes(section);
        symbols.remove_prefix(section.size());
    }
    return result;
}

bytes segment(std::string_view literals, const std::vector<copy>& copies, number precision) {
    static constexpr std::array<std::array<binning, 3>, 3> binnings = {{
        {{{3, 1, 18}, {3, 1, 18}, {2, 0, 25}}},
        {{{4, 2, 18}, {5, 2, 18}, {3, 1, 25}}},
        {{{6, 2, 18}, {7, 3, 18}, {4, 3, 25}}},
    }};
    const auto& [run_code, length_code, offset_code] = binnings[precision % 3];
    bytes runs;
    bytes lengths;
    bytes offsets;
    bits fields;
    for (const copy& each : copies) {
        runs += fields.put_number(each.run, run_code);
        lengths += fields.put_number(each.length, length_code);
        offsets += fields.put_number(each.offset, offset_code);
    }
    return varint(4 * copies.size() + precision) + varint(literals.size()) + sequence(literals) +
           sequence(runs) + sequence(lengths) + sequence(offsets) + fields.padded();
}

bytes literal_matches(std::string_view text) {
    bytes result;
    for (std::size_t at = 0; at < text.size(); at += max_section - 1) {
        result += segment(text.substr(at, max_section - 1));
    }
    return result;
}

}  // namespace forge
