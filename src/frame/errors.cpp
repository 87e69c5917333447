// The wording of the errors that every reader shares.

#include <string>
#include <string_view>

#include <huffstream/formats.hpp>

#include "frame/header.hpp"

namespace huffstream::frame {

error damaged(std::uint64_t position, std::string_view reason) {
    return {errc::corrupt,
            "the frame at byte " + std::to_string(position) + " is damaged: " + std::string(reason),
            position};
}

error truncated(std::uint64_t size, std::string_view where) {
    return {errc::truncated,
            "the archive is truncated at byte " + std::to_string(size) + ", " + std::string(where),
            size};
}

error foreign(byte_view start) {
    const std::string_view format = format_name(std::as_bytes(start));
    const std::string found = format.empty() ? "no frame starts at byte 0"
                                             : std::string(format) + " data starts at byte 0";
    return {errc::not_an_archive, "not a huffstream archive: " + found};
}

}  // namespace huffstream::frame
