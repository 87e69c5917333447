#include "support/codecs.hpp"

#include <dlfcn.h>
#include <lz4.h>
#include <lz4hc.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include <huffstream/huffstream.hpp>

namespace huffstream::bench {
namespace {

using input = std::span<const std::byte>;
using output = std::span<std::byte>;

template <typename Byte>
const Byte* start(input bytes) {
    return reinterpret_cast<const Byte*>(bytes.data());
}

template <typename Byte>
Byte* start(output bytes) {
    return reinterpret_cast<Byte*>(bytes.data());
}

void require(bool succeeded, const char* library) {
    if (!succeeded) {
        throw std::runtime_error(std::string(library) + " failed");
    }
}

codec ours(int level) {
    return {"", [level](input in, output out) { return compress_into(in, out, {.level = level}); },
            [](input in, output out) { return decompress_into(in, out); }};
}

template <class Function>
Function* released_function(const char* symbol) {
    const char* const path = std::getenv("HUFFSTREAM_RELEASE_LIBRARY");
    void* const library = path != nullptr ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : nullptr;
    void* const function = library != nullptr ? dlsym(library, symbol) : nullptr;
    require(function != nullptr, "loading HUFFSTREAM_RELEASE_LIBRARY");
    return reinterpret_cast<Function*>(function);
}

/// Release 1.0's shared library. HUFFSTREAM_KERNEL picks its kernel.
codec release(int level) {
    auto* const compress = released_function<std::size_t(input, output, const params&)>(
        "_ZN10huffstream13compress_intoESt4spanIKSt4byteLm18446744073709551615EES0_IS1_"
        "Lm18446744073709551615EERKNS_6paramsE");
    auto* const decompress = released_function<std::size_t(input, output)>(
        "_ZN10huffstream15decompress_intoESt4spanIKSt4byteLm18446744073709551615EES0_IS1_"
        "Lm18446744073709551615EE");
    return {"", [=](input in, output out) { return compress(in, out, {.level = level}); },
            decompress};
}

/// At its best: contexts are reused, and it writes no checksum.
codec zstd(int level) {
    const std::shared_ptr<ZSTD_CCtx> encoder(ZSTD_createCCtx(), ZSTD_freeCCtx);
    const std::shared_ptr<ZSTD_DCtx> decoder(ZSTD_createDCtx(), ZSTD_freeDCtx);
    const auto checked = [](std::size_t size) {
        require(ZSTD_isError(size) == 0, "zstd");
        return size;
    };
    return {"",
            [=](input in, output out) {
                return checked(ZSTD_compressCCtx(encoder.get(), out.data(), out.size(), in.data(),
                                                 in.size(), level));
            },
            [=](input in, output out) {
                return checked(ZSTD_decompressDCtx(decoder.get(), out.data(), out.size(), in.data(),
                                                   in.size()));
            }};
}

/// gzip's DEFLATE, by zlib.
codec gzip(int level) {
    return {"",
            [level](input in, output out) {
                uLongf size = out.size();
                require(
                    compress2(start<Bytef>(out), &size, start<Bytef>(in), in.size(), level) == Z_OK,
                    "zlib");
                return std::size_t{size};
            },
            [](input in, output out) {
                uLongf size = out.size();
                require(uncompress(start<Bytef>(out), &size, start<Bytef>(in), in.size()) == Z_OK,
                        "zlib");
                return std::size_t{size};
            }};
}

codec lz4(int level) {
    const auto size_of = [](auto bytes) {
        require(bytes.size() <= LZ4_MAX_INPUT_SIZE, "lz4");
        return static_cast<int>(bytes.size());
    };
    const auto checked = [](int size) {
        require(size > 0, "lz4");
        return static_cast<std::size_t>(size);
    };
    return {"",
            [=](input in, output out) {
                return checked(level < LZ4HC_CLEVEL_MIN
                                   ? LZ4_compress_default(start<char>(in), start<char>(out),
                                                          size_of(in), size_of(out))
                                   : LZ4_compress_HC(start<char>(in), start<char>(out), size_of(in),
                                                     size_of(out), level));
            },
            [=](input in, output out) {
                return checked(LZ4_decompress_safe(start<char>(in), start<char>(out), size_of(in),
                                                   size_of(out)));
            }};
}

codec xz(int level) {
    return {
        "",
        [level](input in, output out) {
            std::size_t size = 0;
            require(lzma_easy_buffer_encode(static_cast<std::uint32_t>(level), LZMA_CHECK_CRC64,
                                            nullptr, start<std::uint8_t>(in), in.size(),
                                            start<std::uint8_t>(out), &size, out.size()) == LZMA_OK,
                    "xz");
            return size;
        },
        [](input in, output out) {
            std::uint64_t memory_limit = UINT64_MAX;
            std::size_t taken = 0;
            std::size_t size = 0;
            require(lzma_stream_buffer_decode(&memory_limit, 0, nullptr, start<std::uint8_t>(in),
                                              &taken, in.size(), start<std::uint8_t>(out), &size,
                                              out.size()) == LZMA_OK,
                    "xz");
            return size;
        }};
}

}  // namespace

codec make_codec(const std::string& name) {
    using family = std::pair<std::string, codec (*)(int)>;
    for (const auto& [prefix, make] :
         {family{"huffstream-", ours}, family{"release-", release}, family{"zstd-", zstd},
          family{"gzip-", gzip}, family{"lz4-", lz4}, family{"xz-", xz}}) {
        if (name.starts_with(prefix) && name.size() > prefix.size() &&
            name.find_first_not_of("0123456789", prefix.size()) == std::string::npos) {
            codec made = make(std::stoi(name.substr(prefix.size())));
            made.name = name;
            return made;
        }
    }
    throw std::invalid_argument("no such codec: " + name);
}

}  // namespace huffstream::bench
