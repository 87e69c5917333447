#pragma once

// The loops of text.hpp and probes.hpp, for AVX2 and SSSE3 alike.

#include "kernels/probes.hpp"
#include "kernels/text.hpp"
#include "kernels/x86_vector.hpp"

namespace huffstream::kernels {
namespace {

/// The low nibble picks a byte of a class's table, and the high nibble a bit of that byte. So '7',
/// which is 0x37, is in the class if bit 3 of byte 7 is set. The shuffle gives 0 for bytes from 128
/// up, so they are in no class.
inline void classify(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
                     std::uint64_t* masks) {
    constexpr std::size_t parts = mask_bytes / step;
    const vector nibble_bits =
        HUFFSTREAM_VECTOR(set1_epi64x)(static_cast<long long>(0x8040201008040201));
    vector tables[class_count];
    for (std::size_t k = 0; k < class_count; ++k) {
        tables[k] = in_each_half(classes.by_low_nibble[k]);
    }
    std::uint8_t padded[mask_bytes] = {};
    for (std::size_t at = 0; at < size; at += mask_bytes, ++masks) {
        const std::uint8_t* from = chunk + at;
        if (size - at < mask_bytes) {
            __builtin_memcpy(padded, from, size - at);
            from = padded;
        }
        vector bytes[parts];
        vector bits[parts];
        for (std::size_t part = 0; part < parts; ++part) {
            bytes[part] = load_vector(from + part * step);
            bits[part] = shuffle(nibble_bits, high_nibbles(bytes[part]));
        }
        for (std::size_t k = 0; k < class_count; ++k) {
            std::uint64_t members = 0;
            for (std::size_t part = 0; part < parts; ++part) {
                members |= std::uint64_t{equal_bytes(shuffle(tables[k], bytes[part]) & bits[part],
                                                     bits[part])}
                           << part * step;
            }
            masks[k * mask_stride] = members;
        }
    }
}

class vector_probe {
public:
    vector_probe(const std::uint8_t* text, const probe& tables)
        : text_(text + tables.distance),
          low_(in_each_half(tables.by_low_nibble)),
          high_(in_each_half(tables.by_high_nibble)) {}

    [[nodiscard]] vector buckets_at(std::size_t place) const {
        const vector bytes = load_vector(text_ + place);
        return shuffle(low_, bytes & broadcast(0x0F)) & shuffle(high_, high_nibbles(bytes));
    }

private:
    const std::uint8_t* text_;
    vector low_;
    vector high_;
};

inline std::size_t first_probed(const std::uint8_t* text, std::size_t count, const probe* probes) {
    static_assert(probe_count == 4);
    if (count < step) {
        return probe_portable(text, count, probes);
    }
    const vector_probe first(text, probes[0]);
    const vector_probe second(text, probes[1]);
    const vector_probe third(text, probes[2]);
    const vector_probe fourth(text, probes[3]);
    const auto misses_at = [&](std::size_t place) -> std::uint64_t {
        return equal_bytes(first.buckets_at(place) & second.buckets_at(place) &
                               third.buckets_at(place) & fourth.buckets_at(place),
                           vector{});
    };
    constexpr std::uint64_t all_miss = (std::uint64_t{1} << step) - 1;
    const std::size_t last = count - step;
    for (std::size_t place = 0; place < last; place += step) {
        if (const std::uint64_t misses = misses_at(place); misses != all_miss) {
            return place + static_cast<std::size_t>(__builtin_ctzll(~misses));
        }
    }
    // The last vector overlaps places that had no hit. With none of its own, this adds `step`.
    return last + static_cast<std::size_t>(__builtin_ctzll(~misses_at(last)));
}

}  // namespace
}  // namespace huffstream::kernels
