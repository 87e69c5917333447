#pragma once

// The hot loops, as one table of functions for each instruction set.
//
//   kernel.hpp  declares the Huffman coder's loops. portable.cpp defines what each does, and
//               ssse3.cpp, avx2.cpp, avx512.cpp and neon.cpp must give the same bytes.
//   text.hpp    declares the line model's loops, in the same way, for the text_*.cpp files.
//   select.hpp  picks the table for this processor when the program runs.
//
// A file that is compiled for an instruction set must keep all its code to itself: an inline
// function or template shared with other files could be the copy that the linker keeps. So this
// header holds data only, and such files use no function of the C++ library.

#include <cstddef>
#include <cstdint>

namespace huffstream::kernels {

enum class instruction_set : std::uint8_t { portable, ssse3, avx2, avx512, neon };

/// The loops from `map` on have no tail: they work in steps of up to this many symbols, and
/// may read or overwrite this many bytes past the end of each array. If `size` is a multiple of it,
/// `map` reads no more of `bytes`, and `merge` writes no more of `out`, than `size`.
inline constexpr std::size_t margin = 64;
/// `merge` may also read this many bytes before `left` and `right`.
inline constexpr std::size_t front_margin = 16;

/// Bits fill each byte from its least significant end.
struct kernel {
    instruction_set id;
    const char* name;

    /// Sets the 256 `counts` to how often each byte value occurs.
    void (*count)(const std::uint8_t* bytes, std::size_t size, std::uint32_t* counts);

    /// How often `value` occurs.
    std::size_t (*count_byte)(const std::uint8_t* bytes, std::size_t size, std::uint8_t value);

    /// The number of one bits in `size` bytes.
    std::size_t (*count_ones)(const std::uint8_t* bytes, std::size_t size);

    /// XXH3, 64 bits, seed 0.
    std::uint64_t (*checksum)(const std::uint8_t* bytes, std::size_t size);

    /// Writes `count << 8 | value` for each of the 256 counts that is not 0, in rising order, and
    /// returns how many. Counts are below 2^24, and `keys` has room for 256.
    std::size_t (*sort_counts)(const std::uint32_t* counts, std::uint32_t* keys);

    /// Looks each byte up in the 256-byte `table`. No byte exceeds `largest`.
    void (*map)(const std::uint8_t* bytes, std::size_t size, const std::uint8_t* table,
                std::uint8_t largest, std::uint8_t* out);

    /// Sends each rank below `pivot` to `left` and the others to `right`, with a 0 or 1 for each
    /// in `bits`, and returns how many went right. The ranks' margin must hold zeros, and `pivot`
    /// be above 0. `right` may be `ranks`. With `pivot` 2:
    ///
    ///   ranks   0 3 1 2 0 4
    ///   bits    0 1 0 1 0 1
    ///   left    0   1   0
    ///   right     3   2   4
    std::size_t (*split)(const std::uint8_t* ranks, std::size_t size, std::uint8_t pivot,
                         std::uint8_t* bits, std::uint8_t* left, std::uint8_t* right);

    /// `map` and `split` in one pass, for bytes and ranks below 128, and a `size` that is a
    /// multiple of the margin. Null in a kernel that would gain nothing by it.
    std::size_t (*map_and_split)(const std::uint8_t* bytes, std::size_t size,
                                 const std::uint8_t* table, std::uint8_t pivot, std::uint8_t* bits,
                                 std::uint8_t* left, std::uint8_t* right);

    /// Undoes `split`.
    void (*merge)(const std::uint8_t* bits, std::size_t size, const std::uint8_t* left,
                  const std::uint8_t* right, std::uint8_t* out);

    /// Writes each rank, less `first`, in `width` bits, 1 to 7. The ranks' margin must hold
    /// `first`.
    void (*pack)(const std::uint8_t* ranks, std::size_t size, std::uint8_t first, unsigned width,
                 std::uint8_t* bits);

    /// Reads `size` numbers of `width` bits, 1 to 7, and looks each up in `symbols`.
    void (*unpack)(const std::uint8_t* bits, std::size_t size, unsigned width,
                   const std::uint8_t* symbols, std::uint8_t* out);
};

extern const kernel portable;
#if defined(__x86_64__)
extern const kernel ssse3;
extern const kernel avx2;
extern const kernel avx512;
#elif defined(__aarch64__)
extern const kernel neon;
#endif

}  // namespace huffstream::kernels
