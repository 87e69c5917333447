#include "support/order0_peers.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <vector>

#include <htscodecs/rANS_static4x16.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

// libzstd installs no header for these, and their arguments changed in 1.5.4.
static_assert(ZSTD_VERSION_NUMBER >= 10504);
extern "C" {
std::size_t HUF_compress4X_repeat(void* out, std::size_t capacity, const void* in, std::size_t size,
                                  unsigned largest_symbol, unsigned table_log, void* workspace,
                                  std::size_t workspace_size, std::size_t* table, int* repeat,
                                  int flags);
std::size_t HUF_decompress4X_hufOnly_wksp(std::uint32_t* table, void* out, std::size_t size,
                                          const void* in, std::size_t in_size, void* workspace,
                                          std::size_t workspace_size, int flags);
}

namespace huffstream::bench {
namespace {

using input = std::span<const std::byte>;
using output = std::span<std::byte>;

/// Codes each block apart. The blocks' sizes are kept aside, at no cost to the peer. `encode`
/// returns 0 for a block that is to be stored.
template <class Encode, class Decode>
order0_codec by_blocks(const std::string& name, std::size_t block_size, Encode encode,
                       Decode decode) {
    const auto sizes = std::make_shared<std::vector<std::size_t>>();
    const auto encode_all = [=](input plain, output out) {
        sizes->clear();
        std::size_t total = 0;
        for (std::size_t done = 0; done < plain.size(); done += block_size) {
            const input block = plain.subspan(done, std::min(block_size, plain.size() - done));
            const std::size_t size = encode(block, out.subspan(total));
            if (size == 0) {
                std::memcpy(&out[total], block.data(), block.size());
            }
            sizes->push_back(size);
            total += size == 0 ? block.size() : size;
        }
        return total;
    };
    const auto decode_all = [=](input packed, output plain) {
        for (const std::size_t size : *sizes) {
            const output block = plain.first(std::min(block_size, plain.size()));
            if (size == 0) {
                std::memcpy(block.data(), packed.data(), block.size());
            } else {
                decode(packed.first(size), block);
            }
            packed = packed.subspan(size == 0 ? block.size() : size);
            plain = plain.subspan(block.size());
        }
    };
    return {name, encode_all, decode_all};
}

int huff0_flags() {
#if defined(__x86_64__)
    return __builtin_cpu_supports("bmi2") ? 1 : 0;
#else
    return 0;
#endif
}

std::size_t checked(std::size_t result) {
    if (ZSTD_isError(result) != 0) {
        throw std::runtime_error(std::string("huff0: ") + ZSTD_getErrorName(result));
    }
    return result;
}

unsigned char* pointer(input bytes) {
    return reinterpret_cast<unsigned char*>(const_cast<std::byte*>(bytes.data()));
}

z_stream zlib_stream(input in, output out) {
    z_stream stream{};
    stream.next_in = pointer(in);
    stream.avail_in = static_cast<uInt>(in.size());
    stream.next_out = pointer(out);
    stream.avail_out = static_cast<uInt>(out.size());
    return stream;
}

}  // namespace

order0_codec huff0(std::size_t block_size) {
    constexpr unsigned default_table_log = 11;
    constexpr std::uint32_t max_table_log = 12;
    static std::array<std::uint64_t, 2048> workspace;
    return by_blocks(
        "huff0", block_size,
        [](input block, output out) {
            static std::array<std::size_t, 258> table;
            int no_repeat = 0;
            return checked(HUF_compress4X_repeat(
                out.data(), out.size(), block.data(), block.size(), 255, default_table_log,
                workspace.data(), sizeof workspace, table.data(), &no_repeat, huff0_flags()));
        },
        [](input packed, output block) {
            static std::array<std::uint32_t, 1 + (1 << max_table_log)> table;
            if (packed.size() == 1) {
                std::fill(block.begin(), block.end(), packed[0]);
                return;
            }
            table[0] = max_table_log * 0x01000001;
            checked(HUF_decompress4X_hufOnly_wksp(table.data(), block.data(), block.size(),
                                                  packed.data(), packed.size(), workspace.data(),
                                                  sizeof workspace, huff0_flags()));
        });
}

order0_codec rans(std::size_t block_size) {
    return by_blocks(
        "htscodecs rANS 32x16", block_size,
        [](input block, output out) -> std::size_t {
            const auto plain_size = static_cast<unsigned>(block.size());
            unsigned size = rans_compress_bound_4x16(plain_size, RANS_ORDER_X32);
            if (rans_compress_to_4x16(pointer(block), plain_size, pointer(out), &size,
                                      RANS_ORDER_X32) == nullptr) {
                throw std::runtime_error("rANS failed to encode");
            }
            return size;
        },
        [](input packed, output block) {
            auto size = static_cast<unsigned>(block.size());
            rans_uncompress_to_4x16(pointer(packed), static_cast<unsigned>(packed.size()),
                                    pointer(block), &size);
        });
}

order0_codec zlib_huffman_only() {
    constexpr int raw_deflate = -15;
    return {"zlib Z_HUFFMAN_ONLY",
            [](input plain, output out) -> std::size_t {
                z_stream stream = zlib_stream(plain, out);
                deflateInit2(&stream, 1, Z_DEFLATED, raw_deflate, 9, Z_HUFFMAN_ONLY);
                deflate(&stream, Z_FINISH);
                deflateEnd(&stream);
                return stream.total_out;
            },
            [](input packed, output plain) {
                z_stream stream = zlib_stream(packed, plain);
                inflateInit2(&stream, raw_deflate);
                inflate(&stream, Z_FINISH);
                inflateEnd(&stream);
            }};
}

order0_codec plain_copy() {
    const auto copy = [](input from, output to) {
        std::memcpy(to.data(), from.data(), from.size());
        return from.size();
    };
    return {"memcpy", copy, copy};
}

}  // namespace huffstream::bench
