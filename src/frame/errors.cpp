// The wording of the errors that every reader shares.

#include <array>
#include <string>
#include <string_view>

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
    using namespace std::string_view_literals;
    struct signature {
        std::string_view bytes;
        std::string_view name;
    };
    static constexpr std::array<signature, 7> known = {{{"\x1F\x8B"sv, "gzip"},
                                                        {"\x28\xB5\x2F\xFD"sv, "zstd"},
                                                        {"\xFD\x37\x7A\x58\x5A\x00"sv, "xz"},
                                                        {"\x04\x22\x4D\x18"sv, "lz4"},
                                                        {"\x02\x21\x4C\x18"sv, "lz4"},
                                                        {"BZh"sv, "bzip2"},
                                                        {"PK\x03\x04"sv, "zip"}}};
    const std::string_view text(reinterpret_cast<const char*>(start.data()), start.size());
    std::string found = "no frame starts at byte 0";
    for (const signature& format : known) {
        if (text.starts_with(format.bytes)) {
            found = std::string(format.name) + " data starts at byte 0";
        }
    }
    return {errc::not_an_archive, "not a huffstream archive: " + found};
}

}  // namespace huffstream::frame
