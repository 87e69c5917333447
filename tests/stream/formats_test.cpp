#include <doctest/doctest.h>

#include <huffstream/formats.hpp>
#include <huffstream/huffstream.hpp>

#include "support/samples.hpp"

namespace huffstream::test {

TEST_CASE("other compressors' formats are named, and nothing else is") {
    using namespace std::string_view_literals;
    const std::vector<std::pair<std::string_view, std::string_view>> starts = {
        {"\x1F\x8B\x08\0"sv, "gzip"},
        {"\x1F\x9D\x90", "compress"},
        {"\x78\xDA\x4B", "zlib"},
        {"\x28\xB5\x2F\xFD", "zstd"},
        {"P*M\x18\x04\0\0\0size\x28\xB5\x2F\xFD"sv, "zstd"},
        {"_*M\x18\xFF\xFF\xFF\xFF", "zstd"},
        {"P*M\x18\0\0\0\0\x04\x22\x4D\x18"sv, "lz4"},
        {"\xFD\x37zXZ\0"sv, "xz"},
        {"\x5D\0\0\x80\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0"sv, "lzma"},
        {"\x5D\0\0\x03\0\x05\0\0\0\0\0\0\0\0"sv, "lzma"},
        {"LZIP\x01\x0C", "lzip"},
        {"BZh91AY&SY", "bzip2"},
        {"BZh9\x17\x72\x45\x38\x50\x90\0\0\0\0"sv, "bzip2"},
        {"PK\x03\x04", "zip"},
        {"7z\xBC\xAF\x27\x1C", "7z"},
        {"\x89LZO\0\r\n\x1A\n"sv, "lzop"},
        {"\xFF\x06\0\0sNaPpY"sv, "snappy"},
        {"BZh is a word\n", ""},
        {"BZh9 is a word\n", ""},
        {"LZIP is a format\n", ""},
        {"PK is a country\n", ""},
        {"] and the rest of a line\n", ""},
        {"x\xDA\xA9 is UTF-8\n", ""},
        {"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"sv, ""},
    };
    for (const auto& [start, name] : starts) {
        CHECK(format_name(to_bytes(start)) == name);
        for (std::size_t size = 0; size < start.size() && !name.empty(); ++size) {
            const std::string_view early = format_name(to_bytes(start.substr(0, size)));
            CHECK((early.empty() || early == name || early == "zstd"));
        }
    }
    CHECK(format_name(compress(log_bytes(1000))).empty());
}

}  // namespace huffstream::test
