#include "archive/scan.hpp"

#include <algorithm>
#include <cstring>

#include "base/buffer.hpp"

namespace huffstream::archives {

std::optional<frame::header> header_of(byte_view bytes) noexcept {
    if (bytes.size() < frame::header_size) {
        return std::nullopt;
    }
    return frame::try_read_header(bytes.first<frame::header_size>());
}

std::optional<std::size_t> find_sealed_header(byte_view bytes) noexcept {
    for (byte_view rest = bytes; rest.size() >= frame::header_size; rest = rest.subspan(1)) {
        const auto* found = static_cast<const std::uint8_t*>(
            std::memchr(rest.data(), frame::magic[0], rest.size() - frame::header_size + 1));
        if (found == nullptr) {
            break;
        }
        rest = rest.subspan(static_cast<std::size_t>(found - rest.data()));
        if (frame::is_sealed(rest.first<frame::header_size>())) {
            return bytes.size() - rest.size();
        }
    }
    return std::nullopt;
}

byte_view without_trailing_zeros(byte_view bytes) noexcept {
    std::size_t size = bytes.size();
    while (size >= 8 && load<std::uint64_t>(&bytes[size - 8]) == 0) {
        size -= 8;
    }
    while (size != 0 && bytes[size - 1] == 0) {
        --size;
    }
    return bytes.first(size);
}

std::uint64_t start_of_trailing_zeros(const input& file, std::uint64_t size) {
    constexpr std::size_t largest_step = std::size_t{1} << 16;
    buffer room;
    // Nearly every file has none, so the first look is a short one.
    for (std::size_t step = 64; size != 0; step = std::min(4 * step, largest_step)) {
        const byte_span piece = room.room(std::min<std::uint64_t>(step, size));
        size -= piece.size();
        file.read_exactly(size, piece);
        if (const byte_view used = without_trailing_zeros(piece); !used.empty()) {
            return size + used.size();
        }
    }
    return 0;
}

}  // namespace huffstream::archives
