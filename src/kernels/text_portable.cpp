#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "kernels/text.hpp"

namespace huffstream::kernels {
namespace {

/// Transposes a matrix of 8 by 8 bits, a row to a byte. It swaps the off-diagonal quarters of each
/// square of 2, then of 4, then of 8. In a matrix of 4 by 4:
///
///   a b c d      a e c g      a e i m
///   e f g h  ->  b f d h  ->  b f j n
///   i j k l      i m k o      c g k o
///   m n o p      j n l p      d h l p
std::uint64_t transpose_bits(std::uint64_t rows) {
    const auto swap = [&rows](std::uint64_t where, unsigned distance) {
        const std::uint64_t differing = (rows ^ rows >> distance) & where;
        rows ^= differing ^ differing << distance;
    };
    swap(0x00AA00AA00AA00AA, 7);
    swap(0x0000CCCC0000CCCC, 14);
    swap(0x00000000F0F0F0F0, 28);
    return rows;
}

void classify(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
              std::uint64_t* masks) {
    std::array<std::uint8_t, 256> table{};
    std::memcpy(table.data(), classes.by_byte, sizeof classes.by_byte);
    std::array<std::uint8_t, mask_bytes> padded{};
    for (std::size_t at = 0; at < size; at += mask_bytes, ++masks) {
        const std::uint8_t* bytes = chunk + at;
        if (size - at < mask_bytes) {
            std::memcpy(padded.data(), bytes, size - at);
            bytes = padded.data();
        }
        for (std::size_t part = 0; part < 8; ++part) {
            std::uint64_t rows = 0;
            for (std::size_t i = 0; i < 8; ++i) {
                rows |= std::uint64_t{table[bytes[8 * part + i]]} << 8 * i;
            }
            const std::uint64_t columns = transpose_bits(rows);
            for (std::size_t k = 0; k < class_count; ++k) {
                reinterpret_cast<std::uint8_t*>(masks + k * mask_stride)[part] =
                    static_cast<std::uint8_t>(columns >> 8 * k);
            }
        }
    }
}

constexpr text_kernel text_portable{classify, extract_by_runs};

/// Copies unmarked text. Where the chunk has bytes to spare, in steps of a fixed size.
std::uint8_t* copy_text(const std::uint8_t* from, std::size_t size, std::size_t readable,
                        std::uint8_t* to) {
    constexpr std::size_t step = 32;
    if (size + step > readable) {
        std::memcpy(to, from, size);
        return to + size;
    }
    std::size_t done = 0;
    do {
        std::memcpy(to + done, from + done, step);
        done += step;
    } while (done < size);
    return to + size;
}

}  // namespace

// Visits only the bytes where a value starts or a line ends. With $ for a newline:
//
//   chunk         id=42 at 7$
//   marked        ...11....1.
//   marked << 1   ....11....1
//   starts        ...1.....1.
//   stops         ...1.....11
void extract_by_runs(const std::uint8_t* chunk, std::size_t size, const std::uint64_t* marked,
                     const std::uint64_t* newlines, std::uint32_t origin, extracted_chunk& out) {
    std::uint8_t* text = out.text;
    std::uint16_t* line_end = out.line_ends;
    std::uint32_t* value = out.values;
    std::size_t copied = 0;
    for (std::size_t word = 0; word * mask_bytes < size; ++word) {
        const std::uint64_t carried = word == 0 ? 0 : marked[word - 1] >> 63;
        const std::uint64_t starts = marked[word] & ~(marked[word] << 1 | carried);
        for (std::uint64_t stops = starts | newlines[word]; stops != 0; stops &= stops - 1) {
            const auto bit = static_cast<unsigned>(std::countr_zero(stops));
            std::size_t at = word * mask_bytes + bit;
            if ((starts >> bit & 1) == 0) {
                *line_end++ = static_cast<std::uint16_t>(static_cast<std::size_t>(text - out.text) +
                                                         at + 1 - copied);
                continue;
            }
            text = copy_text(chunk + copied, at - copied, size - copied, text);
            std::size_t last_word = word;
            std::uint64_t unmarked = ~marked[word] >> bit << bit;
            while (unmarked == 0) {
                unmarked = ~marked[++last_word];
            }
            copied = last_word * mask_bytes + static_cast<std::size_t>(std::countr_zero(unmarked));
            do {
                const std::size_t run = std::min(copied - at, max_run_size);
                *value++ = static_cast<std::uint32_t>((origin + at) << 8 | run);
                *text++ = '0';
                at += run;
            } while (at < copied);
        }
    }
    text = copy_text(chunk + copied, size - copied, size - copied, text);
    out.text_size = static_cast<std::size_t>(text - out.text);
    out.line_count = static_cast<std::size_t>(line_end - out.line_ends);
    out.value_count = static_cast<std::size_t>(value - out.values);
}

const text_kernel& text_kernel_for(const kernel& general) noexcept {
    switch (general.id) {
#if defined(__x86_64__)
        case instruction_set::ssse3:
            return text_ssse3;
        case instruction_set::avx2:
            return text_avx2;
        case instruction_set::avx512:
            return text_avx512;
#elif defined(__aarch64__)
        case instruction_set::neon:
            return text_neon;
#endif
        default:
            return text_portable;
    }
}

}  // namespace huffstream::kernels
