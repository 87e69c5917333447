// Values are found with masks, which have one bit for each byte. In the drawings the lowest bit is
// on the left, so a carry runs to the right. For `style::words`:
//
//   text              12:05:59,123 id=cafe1-x host:80 v2. end
//   trigger           11.11.11.111........1........11..1.....
//   letter            .............11.1111..1.1111....1...111
//   mark_words        111111111111.11.1111111.1111.11.11..111
//   grow_backward     11.11.11.111....11111........11.11.....
//   grow_forward      111111111111....1111111......11.11.....
//
// The last line marks the values, so the template is `0 id=0 host:0 0. end`.

#include "model/lines/tokenizer.hpp"

#include <bit>
#include <string_view>
#include <utility>

#include "model/lines/format.hpp"

namespace huffstream::model::lines {
namespace {

using kernels::mask_bytes;
using kernels::mask_stride;
using mask = std::uint64_t;

static_assert(kernels::max_run_size == max_value_size && slot_mark == '0');

/// A bitmap is one mask for each 64 bytes of a chunk. The first seven are the kernel's byte
/// classes: a trigger makes its word a value, and a joiner belongs to a word if more of the word
/// follows.
enum bitmap_id : std::size_t {
    trigger,
    letter,
    joiner,
    colon,
    comma,
    quote,
    newline,
    word,
    marked,
    bitmap_count
};
static_assert(word == kernels::class_count);

constexpr kernels::byte_classes make_classes(std::string_view triggers, std::string_view letters,
                                             std::string_view joiners) {
    kernels::byte_classes classes{};
    const auto add = [&classes](bitmap_id into, std::string_view members) {
        for (const char member : members) {
            const auto byte = static_cast<std::uint8_t>(member);
            classes.by_byte[byte] |= static_cast<std::uint8_t>(1U << into);
            classes.by_low_nibble[into][byte % 16] |= static_cast<std::uint8_t>(1U << byte / 16);
        }
    };
    add(trigger, "0123456789");
    add(trigger, triggers);
    add(letter, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    add(letter, letters);
    add(joiner, joiners);
    add(colon, ":");
    add(comma, ",");
    add(quote, "\"");
    add(newline, "\n");
    return classes;
}

constexpr kernels::byte_classes word_classes = make_classes("", "", ".-");
constexpr kernels::byte_classes field_classes = make_classes("/", ".-_:+~%@$\\?&#*", "");
constexpr kernels::byte_classes name_classes = make_classes("/_.", "-:+~%@$\\?&#*", "");

/// The masks of one bitmap. A mask of zeros lies on either side, so no loop needs an edge case.
class bitmap {
public:
    bitmap(mask* masks, bitmap_id which) : masks_(masks + which * mask_stride) {}

    mask& operator[](std::size_t i) const { return masks_[i]; }
    /// Gives each byte the bit of the byte `distance` after it.
    [[nodiscard]] mask ahead(std::size_t i, unsigned distance) const {
        return masks_[i] >> distance | masks_[i + 1] << (64 - distance);
    }
    /// Gives each byte the bit of the byte `distance` before it.
    [[nodiscard]] mask behind(std::size_t i, unsigned distance) const {
        return masks_[i] << distance | (masks_ - 1)[i] >> (64 - distance);
    }

private:
    mask* masks_;
};

/// Marks the bytes that can be part of a value. A colon or comma counts only within a time of day,
/// so that an address and its port stay apart.
///
///   text              12:05:59,123 id=cafe1-x host:80 v2. end
///   within a time     ..1..1..1..............................
///   joiner in a word  .....................1.................
///   words             111111111111.11.1111111.1111.11.11..111
[[gnu::always_inline]] inline void mark_words(mask* masks, std::size_t count) {
    const bitmap triggers(masks, trigger);
    const bitmap letters(masks, letter);
    const bitmap joiners(masks, joiner);
    const bitmap colons(masks, colon);
    const bitmap commas(masks, comma);
    const bitmap words(masks, word);
    for (std::size_t i = 0; i < count; ++i) {
        const mask between_digits = triggers.behind(i, 1) & triggers.ahead(i, 1);
        const mask in_time = (colons[i] & triggers.ahead(i, 2) & ~triggers.ahead(i, 3)) |
                             (commas[i] & colons.behind(i, 3) & colons.behind(i, 6));
        words[i] = triggers[i] | letters[i] | (between_digits & in_time) |
                   (joiners[i] & (triggers.ahead(i, 1) | letters.ahead(i, 1)));
    }
}

/// Adds to `triggers` each run of `open` bytes that ends at one, in this mask or in the next. A
/// carry cannot run backward, so the marks spread by a distance that doubles each round.
///
///   text              x abcdefg7 y
///   open              1.1111111..1
///   triggers          .........1..
///   distance 1        ........11..
///   distance 2        ......1111..
///   distance 4        ..11111111..
inline mask spread_backward(mask triggers, mask open, mask next_triggers, mask next_open) {
    // Adding one carries through the open bytes that the next mask starts with: 111.1 becomes
    // ...11, and `& ~next_open` leaves ...1., the first byte that is not open.
    const mask reached = (next_open + 1) & ~next_open & next_triggers;
    mask grown = triggers | (open & (0 - reached) & mask{1} << 63);
    for (unsigned distance = 1; distance < 64; distance *= 2) {
        grown |= open & grown >> distance;
        open &= open >> distance;
    }
    return grown;
}

/// Marks each trigger and the letters before it.
[[gnu::always_inline]] inline void grow_backward(mask* masks, std::size_t count) {
    const bitmap triggers(masks, trigger);
    const bitmap letters(masks, letter);
    const bitmap values(masks, marked);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = spread_backward(triggers[i], letters[i], triggers[i + 1], letters[i + 1]);
    }
}

void start_values(mask* masks, std::size_t count) {
    mark_words(masks, count);
    grow_backward(masks, count);
}

/// The same, on four masks at a time.
HUFFSTREAM_FOR_AVX2 void start_values_wide(mask* masks, std::size_t count) {
    mark_words(masks, count);
    grow_backward(masks, count);
}

/// Marks the rest of each word that has a mark. Adding the marks to the words sends a carry from a
/// word's first mark to its end, which flips each unmarked bit on the way.
///
///   text              12:05:59,123 id=cafe1-x host:80 v2. end
///   words             111111111111.11.1111111.1111.11.11..111
///   started           11.11.11.111....11111........11.11.....
///   sum               .1.11.11.111111..1111..11111..11.11.111
///   sum ^ words       1.1..1..1...1...1....111.....1.11.1....
///   values            111111111111....1111111......11.11.....
void grow_forward(mask* masks, std::size_t count) {
    const bitmap words(masks, word);
    const bitmap values(masks, marked);
    mask carry = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const mask started = values[i] | (carry & words[i]);
        values[i] = (((words[i] + started) ^ words[i]) | started) & words[i];
        carry = values[i] >> 63;
    }
}

/// Gives each byte the XOR of the bits up to its own. See the drawing below.
mask running_parity(mask bits) {
    for (unsigned distance = 1; distance < 64; distance *= 2) {
        bits ^= bits << distance;
    }
    return bits;
}

/// Marks what lies between quotes, except for the short strings before a colon, which are names in
/// JSON. A newline closes an open quote, by flipping every bit from its own on.
///
///   text              {"key": "a b"} "x"
///   quotes            .1...1..1...1..1.1
///   running_parity    .1111...1111...11.
///   strings           ..111....111....1.
///   name_ends         .....1............
///   spread_backward   ..1111............
///   values            .........111....1.
void mark_quoted(mask* masks, std::size_t count) {
    const bitmap quotes(masks, quote);
    const bitmap colons(masks, colon);
    const bitmap newlines(masks, newline);
    const bitmap strings(masks, word);
    const bitmap values(masks, marked);
    mask open = 0;
    for (std::size_t i = 0; i < count; ++i) {
        mask inside = running_parity(quotes[i]) ^ open;
        while (const mask unclosed = inside & newlines[i]) {
            inside ^= ~mask{0} << std::countr_zero(unclosed);
        }
        strings[i] = inside & ~quotes[i];
        open = 0 - (inside >> 63);
    }
    for (std::size_t i = 0; i < count; ++i) {
        const mask name_ends = quotes[i] & colons.ahead(i, 1);
        const mask next_name_ends = quotes[i + 1] & colons[i + 1] >> 1;
        values[i] |=
            strings[i] & ~spread_backward(name_ends, strings[i], next_name_ends, strings[i + 1]);
    }
}

/// Marks each two words of three letters that stand before a number, near the start of a line,
/// with the space between them.
///
///   text              [Mon Nov 21 08:53:20 2005] got one
///   short_words       .1...1.....................1...1..
///   dates             .1................................
///   values            .1111111.11.11111111.1111.........
void mark_dates(mask* masks, std::size_t count) {
    const bitmap triggers(masks, trigger);
    const bitmap letters(masks, letter);
    const bitmap newlines(masks, newline);
    const bitmap short_words(masks, word);
    const bitmap values(masks, marked);
    for (std::size_t i = 0; i < count; ++i) {
        short_words[i] = ~letters.behind(i, 1) & letters[i] & letters.ahead(i, 1) &
                         letters.ahead(i, 2) &
                         ~(letters.ahead(i, 3) | triggers.ahead(i, 3) | newlines.ahead(i, 3));
    }
    mask spilled = 0;
    for (std::size_t i = 0; i < count; ++i) {
        // The chunk's start is taken for a line's.
        mask near_start = i == 0 ? (mask{2} << max_date_indent) - 1 : 0;
        for (unsigned distance = 1; distance <= max_date_indent + 1; ++distance) {
            near_start |= newlines.behind(i, distance);
        }
        const mask dates = near_start & short_words[i] & short_words.ahead(i, 4) &
                           (triggers.ahead(i, 8) | triggers.ahead(i, 9));
        values[i] |= std::exchange(spilled, 0) | dates;
        for (unsigned distance = 1; distance < 7; ++distance) {
            values[i] |= dates << distance;
            spilled |= dates >> (64 - distance);
        }
    }
}

/// Moves bit n of the low half to bit 2n.
mask spread_out(mask bits) {
    bits &= 0xFFFFFFFF;
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
    bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
    bits = (bits | bits << 2) & 0x3333333333333333;
    return (bits | bits << 1) & 0x5555555555555555;
}

std::size_t mask_count(byte_view chunk) {
    return (chunk.size() + mask_bytes - 1) / mask_bytes;
}

}  // namespace

mask* tokenizer::classify(byte_view chunk, const kernels::byte_classes& classes) {
    mask* const masks = room_for<mask>(masks_, bitmap_count * mask_stride + 1).data() + 1;
    for (std::size_t i = 0; i < bitmap_count; ++i) {
        *(masks + i * mask_stride - 1) = 0;
        masks[i * mask_stride + mask_count(chunk)] = 0;
    }
    kernel_->classify(chunk.data(), chunk.size(), classes, masks);
    return masks;
}

mask* tokenizer::mark_values(byte_view chunk, style token_style, bool with_dates) {
    const std::size_t count = mask_count(chunk);
    mask* const masks = classify(chunk, token_style == style::fields  ? field_classes
                                        : token_style == style::names ? name_classes
                                                                      : word_classes);
    if (is_wide_) {
        start_values_wide(masks, count);
    } else {
        start_values(masks, count);
    }
    grow_forward(masks, count);
    if (with_dates) {
        mark_dates(masks, count);
    }
    if (token_style == style::quoted && count != 0) {
        mark_quoted(masks, count);
        bitmap(masks, marked)[count - 1] &= ~mask{0} >> (count * mask_bytes - chunk.size());
    }
    return masks;
}

/// UTF-16 is marked by its low bytes alone. A value then takes in the bytes between its own, which
/// a step leaves as they are.
///
///   text              i . d . = . 4 . 2 .   .
///   low marks         .   .   .   1   1   .
///   values            . . . . . . 1 1 1 . . .
mask* tokenizer::mark_utf16_values(byte_view chunk, style token_style, text_form form) {
    const unsigned first = form.units == characters::at_even_bytes ? 0 : 1;
    const byte_span low = low_bytes_.room((chunk.size() + 1 - first) / 2);
    for (std::size_t i = 0; i < low.size(); ++i) {
        low[i] = chunk[2 * i + first];
    }
    const bitmap low_values(mark_values(low, token_style, form.has_dates_in_words), marked);
    const std::size_t count = mask_count(chunk);
    // From the end, so that no mask of the low bytes is overwritten before it is read.
    const bitmap& values = low_values;
    for (std::size_t i = count; i-- != 0;) {
        values[i] = spread_out(low_values[i / 2] >> 32 * (i % 2)) << first;
    }
    // Any other byte may be a digit or a newline too, and the format decides about those.
    mask* const masks = classify(chunk, word_classes);
    const bitmap between(masks, word);
    for (std::size_t i = 0; i < count; ++i) {
        between[i] = values.behind(i, 1) & values.ahead(i, 1);
    }
    for (std::size_t i = 0; i < count; ++i) {
        values[i] =
            (values[i] | between[i] | bitmap(masks, trigger)[i]) & ~bitmap(masks, newline)[i];
    }
    return masks;
}

kernels::extracted_chunk tokenizer::extract_values(byte_view chunk, std::size_t origin,
                                                   style token_style, text_form form,
                                                   std::uint32_t* values) {
    const mask* const masks = form.units == characters::bytes
                                  ? mark_values(chunk, token_style, form.has_dates_in_words)
                                  : mark_utf16_values(chunk, token_style, form.from(origin));
    const std::size_t room = chunk.size() + kernels::margin;
    kernels::extracted_chunk out{};
    out.text = text_.room(room).data();
    out.line_ends = room_for<std::uint16_t>(line_ends_, room).data();
    out.values = values;
    kernel_->extract_values(chunk.data(), chunk.size(), masks + marked * mask_stride,
                            masks + newline * mask_stride, static_cast<std::uint32_t>(origin), out);
    return out;
}

}  // namespace huffstream::model::lines
