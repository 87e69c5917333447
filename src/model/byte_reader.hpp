#pragma once

// Reading a model's payload from front to back, and the varints that hold its counts.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "base/malformed.hpp"

namespace huffstream::model {

/// Appends `value` seven bits at a time, lowest first; a byte's top bit says that more follow.
inline void write_varint(std::uint64_t value, std::vector<std::uint8_t>& out) {
    for (; value >= 0x80; value >>= 7) {
        out.push_back(static_cast<std::uint8_t>(value | 0x80));
    }
    out.push_back(static_cast<std::uint8_t>(value));
}

/// A cursor that throws `malformed` where it would run past the end.
class byte_reader {
public:
    explicit byte_reader(byte_view bytes) : rest_(bytes) {}

    [[nodiscard]] byte_view rest() const { return rest_; }

    byte_view take(std::size_t size) {
        if (size > rest_.size()) {
            throw malformed("the payload ends early");
        }
        const auto taken = rest_.first(size);
        rest_ = rest_.subspan(size);
        return taken;
    }

    std::uint8_t byte() { return take(1)[0]; }

    /// Reads a varint of at most four bytes, in its shortest form, that is at most `limit`.
    std::size_t varint(std::size_t limit) {
        std::size_t value = 0;
        for (unsigned shift = 0; shift < 28; shift += 7) {
            const std::uint8_t next = byte();
            value |= std::size_t{next & 0x7FU} << shift;
            if (next == 0 && shift != 0) {
                break;
            }
            if (next < 0x80) {
                if (value > limit) {
                    throw malformed("a count is too large");
                }
                return value;
            }
        }
        throw malformed("a varint is too long");
    }

    /// For whoever owns the whole payload, after its last part.
    void expect_end() const {
        if (!rest_.empty()) {
            throw malformed("the payload has leftover bytes");
        }
    }

private:
    byte_view rest_;
};

}  // namespace huffstream::model
