#include <huffstream/formats.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace huffstream {
namespace {

using namespace std::string_view_literals;

struct signature {
    std::string_view bytes;
    std::string_view name;
};

// A signature that is a word includes the binary byte after it, so that no text matches.
constexpr auto signatures = std::to_array<signature>({
    {"\x1F\x8B"sv, "gzip"},
    {"\x1F\x9D"sv, "compress"},
    {"\x78\x01"sv, "zlib"},
    {"\x78\x9C"sv, "zlib"},
    {"\x28\xB5\x2F\xFD"sv, "zstd"},
    {"\x27\xB5\x2F\xFD"sv, "zstd"},  // zstd still reads what its releases 0.5 to 0.7 wrote
    {"\x26\xB5\x2F\xFD"sv, "zstd"},
    {"\x25\xB5\x2F\xFD"sv, "zstd"},
    {"\xFD\x37\x7A\x58\x5A\x00"sv, "xz"},
    {"LZIP\x00"sv, "lzip"},
    {"LZIP\x01"sv, "lzip"},
    {"\x04\x22\x4D\x18"sv, "lz4"},
    {"\x02\x21\x4C\x18"sv, "lz4"},
    {"mozLz40\x00"sv, "lz4"},
    {"BZ3v1\x00"sv, "bzip3"},
    {"PK\x03\x04"sv, "zip"},
    {"PK\x05\x06"sv, "zip"},
    {"PK\x07\x08"sv, "zip"},
    {"7z\xBC\xAF\x27\x1C"sv, "7z"},
    {"Rar!\x1A\x07"sv, "rar"},
    {"\x89LZO\x00\r\n\x1A\n"sv, "lzop"},
    {"LRZI\x00"sv, "lrzip"},
    {"\xFF\x06\x00\x00sNaPpY"sv, "snappy"},
    {"\x82SNAPPY\x00"sv, "snappy"},
    {"\xFF\x06\x00\x00S2sTwO"sv, "s2"},
});

std::uint64_t little_endian(std::string_view bytes) noexcept {
    std::uint64_t value = 0;
    for (std::size_t i = bytes.size(); i-- > 0;) {
        value = value << 8U | static_cast<unsigned char>(bytes[i]);
    }
    return value;
}

/// "BZh" and a digit could be text, so what follows must be a block's mark, or binary.
bool is_bzip2(std::string_view start) noexcept {
    if (start.size() < 4 || !start.starts_with("BZh") || start[3] < '1' || start[3] > '9') {
        return false;
    }
    const std::string_view rest = start.substr(4, 36);
    const auto is_binary = [](unsigned char byte) {
        return byte < '\a' || (byte > '\r' && byte < '\x1B');
    };
    return "1AY&SY"sv.starts_with(rest.substr(0, 6)) ||
           std::any_of(rest.begin(), rest.end(), is_binary);
}

/// The header of zlib's best levels is also how UTF-8 begins an "x" and an Arabic letter.
bool is_best_zlib(std::string_view start) noexcept {
    return start.size() > 2 && start.starts_with("\x78\xDA") &&
           (static_cast<unsigned char>(start[2]) & 0xC0U) != 0x80;
}

/// It has no signature, only settings: a byte of properties, the dictionary's size, and the plain
/// size, which is all ones if unknown. The range coder's first byte is always 0.
bool is_lzma(std::string_view start) noexcept {
    constexpr std::uint64_t usual_properties = 0x5D;
    constexpr std::uint64_t largest_properties = 224;
    constexpr std::uint64_t smallest_dictionary = 4096;
    constexpr std::uint64_t largest_likely_size = std::uint64_t{1} << 38;
    if (start.size() < 14 || start[13] != '\0') {
        return false;
    }
    const std::uint64_t properties = little_endian(start.substr(0, 1));
    const std::uint64_t dictionary = little_endian(start.substr(1, 4));
    const std::uint64_t size = little_endian(start.substr(5, 8));
    // Encoders round the dictionary to a power of two, or to three times one.
    if (dictionary < smallest_dictionary || dictionary >> std::countr_zero(dictionary) > 3) {
        return false;
    }
    return size == UINT64_MAX ? properties <= largest_properties
                              : properties == usual_properties && size < largest_likely_size;
}

/// zstd and lz4 share this kind of frame: one of 16 signatures, a size, and that many bytes.
bool is_skippable_frame(std::string_view start) noexcept {
    return start.size() >= 4 && (little_endian(start.substr(0, 4)) & ~0xFULL) == 0x184D2A50;
}

std::string_view after_skippable_frames(std::string_view start) noexcept {
    constexpr std::size_t header_size = 8;
    while (is_skippable_frame(start)) {
        const std::uint64_t size = header_size + little_endian(start.substr(4, 4));
        start.remove_prefix(std::min<std::uint64_t>(size, start.size()));
    }
    return start;
}

std::string_view name_by_signature(std::string_view start) noexcept {
    for (const signature& format : signatures) {
        if (start.starts_with(format.bytes)) {
            return format.name;
        }
    }
    return {};
}

}  // namespace

std::string_view format_name(std::span<const std::byte> start) noexcept {
    const std::string_view text(reinterpret_cast<const char*>(start.data()), start.size());
    if (is_skippable_frame(text)) {
        // If the first real frame is out of sight, zstd is far the likelier.
        return name_by_signature(after_skippable_frames(text)) == "lz4" ? "lz4" : "zstd";
    }
    if (is_bzip2(text)) {
        return "bzip2";
    }
    if (is_best_zlib(text)) {
        return "zlib";
    }
    const std::string_view name = name_by_signature(text);
    return name.empty() && is_lzma(text) ? "lzma" : name;
}

}  // namespace huffstream
