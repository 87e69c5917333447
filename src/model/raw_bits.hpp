#pragma once

// Fields of raw bits, packed from each byte's lowest bit up, with zeros to fill the last byte.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "base/malformed.hpp"

namespace huffstream::model {

/// The widest field: one word, less the bits that may precede the field in its first byte.
inline constexpr unsigned max_field_bits = 56;

constexpr std::uint64_t low_bits(std::uint64_t value, unsigned count) {
    return value & ((std::uint64_t{1} << count) - 1);
}

/// Writes fields to memory with room for them and for 8 bytes more. Keep it in a local variable,
/// where it lives in registers.
class bit_cursor {
public:
    explicit bit_cursor(std::uint8_t* start) : start_(start), next_(start) {}

    /// `value` must fit in `count` bits, at most `max_field_bits`.
    void write(std::uint64_t value, unsigned count) {
        pending_ |= value << pending_count_;
        pending_count_ += count;
        store(next_, pending_);
        next_ += pending_count_ / 8;
        pending_ >>= pending_count_ & ~7U;
        pending_count_ %= 8;
    }

    [[nodiscard]] std::size_t bytes_used() const {
        return static_cast<std::size_t>(next_ - start_) + (pending_count_ != 0 ? 1 : 0);
    }

private:
    std::uint8_t* start_;
    std::uint8_t* next_;
    std::uint64_t pending_ = 0;
    unsigned pending_count_ = 0;
};

/// Writes fields to a buffer of its own, which grows as needed and survives `clear`.
class bit_writer {
public:
    void clear() {
        position_ = 0;
        pending_ = 0;
    }

    /// `value` must fit in `count` bits, at most `max_field_bits`.
    void write(std::uint64_t value, unsigned count) {
        const std::size_t index = position_ / 8;
        if (index + 8 > buffer_.size()) {
            buffer_.resize(2 * index + 64);
        }
        const std::size_t filled = position_ % 8;
        const std::uint64_t word = pending_ | value << filled;
        position_ += count;
        pending_ = word >> ((filled + count) & ~std::size_t{7});
        store(buffer_.data() + index, word);
    }

    /// All that was written, padded to a whole byte.
    [[nodiscard]] byte_view bytes() const { return {buffer_.data(), (position_ + 7) / 8}; }

private:
    std::vector<std::uint8_t> buffer_;
    std::size_t position_ = 0;
    std::uint64_t pending_ = 0;
};

/// Reads fields. Past the end it reads zeros and `finish` throws, so loops need no check of their
/// own. The fields need no stored size: give it the rest of the payload and skip `finish()` bytes.
class bit_reader {
public:
    explicit bit_reader(byte_view bytes) : bytes_(bytes) {}

    /// The next bits, of which at least `max_field_bits` are real.
    [[nodiscard]] std::uint64_t peek() const {
        const std::size_t index = position_ / 8;
        if (index + 8 <= bytes_.size()) [[likely]] {
            return load<std::uint64_t>(bytes_.data() + index) >> position_ % 8;
        }
        std::uint64_t word = 0;
        for (std::size_t i = bytes_.size(); i > index; --i) {
            word = word << 8 | bytes_[i - 1];
        }
        return word >> position_ % 8;
    }

    void skip(unsigned count) { position_ += count; }

    std::uint64_t read(unsigned count) {
        const std::uint64_t value = low_bits(peek(), count);
        skip(count);
        return value;
    }

    /// Checks that every bit read was there and that the padding is zero. Returns the bytes used.
    [[nodiscard]] std::size_t finish() const {
        const std::size_t used = (position_ + 7) / 8;
        if (used > bytes_.size()) {
            throw malformed("the payload ends early");
        }
        if (low_bits(peek(), static_cast<unsigned>(8 * used - position_)) != 0) {
            throw malformed("padding bits are not zero");
        }
        return used;
    }

private:
    byte_view bytes_;
    std::size_t position_ = 0;
};

}  // namespace huffstream::model
