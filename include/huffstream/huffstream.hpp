#pragma once

// Compressing and restoring bytes, at once or as a stream.
//
// Failures throw `huffstream::error`. Free functions may be called from any thread; an encoder or
// decoder serves one thread at a time. No function keeps a span beyond the call.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include <huffstream/error.hpp>
#include <huffstream/export.hpp>

namespace huffstream {

class byte_source;  // in <huffstream/byte_source.hpp>

inline constexpr int min_level = 1;
inline constexpr int max_level = 9;
inline constexpr std::size_t min_block_size = std::size_t{1} << 10;
inline constexpr std::size_t max_block_size = std::size_t{1} << 24;
/// The most that `decompress` returns unless it is told otherwise: 1 GiB.
inline constexpr std::size_t default_max_size = std::size_t{1} << 30;

/// How to compress. The same input, level and block size always give the same archive.
/// A value out of range is `errc::invalid_argument`.
struct params {
    /// 1 is plain Huffman coding; 2 to 9 put a model in front of it.
    int level = 1;
    /// The most plain bytes in a frame, 1 KiB to 16 MiB. 0 takes the level's default.
    std::size_t block_size = 0;
    /// The most threads to use, the caller's included, and never more than the process has cores.
    /// 0 takes them all. This is the only field that a decoder reads.
    unsigned threads = 1;
};

/// Returns a whole archive of `plain`.
HUFFSTREAM_API std::vector<std::byte> compress(std::span<const std::byte> plain,
                                               const params& settings = {});

/// Returns the contents of `archive`, which may be several joined. Contents larger than `max_size`
/// are `errc::over_limit`, found before they are allocated.
HUFFSTREAM_API std::vector<std::byte> decompress(std::span<const std::byte> archive,
                                                 std::size_t max_size = default_max_size);

/// The size of a buffer that always suffices for `compress_into`.
HUFFSTREAM_API std::size_t compress_bound(std::size_t plain_size, const params& settings = {});

/// Writes a whole archive of `plain` to the start of `out` and returns its size. If it does not
/// fit, that is `errc::over_limit`. The rest of `out` may be overwritten. The spans must not
/// overlap.
HUFFSTREAM_API std::size_t compress_into(std::span<const std::byte> plain, std::span<std::byte> out,
                                         const params& settings = {});

/// Writes the contents of `archive` to the start of `out` and returns their size. If they do not
/// fit, that is `errc::over_limit`. After an error `out` holds no unverified byte. The spans must
/// not overlap.
HUFFSTREAM_API std::size_t decompress_into(std::span<const std::byte> archive,
                                           std::span<std::byte> out);

/// How many of a file's first bytes `is_archive` wants to see.
inline constexpr std::size_t signature_size = 40;

/// Whether data that begins with `start` is meant as an archive, be it whole or damaged.
HUFFSTREAM_API bool is_archive(std::span<const std::byte> start) noexcept;

/// The library's version, as "major.minor.patch".
HUFFSTREAM_API std::string_view version() noexcept;

/// The kernel in use: "avx512", "avx2", "ssse3", "neon" or "portable". The environment variable
/// HUFFSTREAM_KERNEL forces one; if the processor lacks it, this and every function that codes
/// throw `errc::invalid_argument`.
HUFFSTREAM_API std::string_view kernel_name();

/// Receives output, in order. It takes all of the bytes, which are valid during the call only, or
/// throws. With more than one thread it may be called from a worker, also between the caller's
/// calls, so that finished work never waits for more input; two calls never overlap.
using sink = std::function<void(std::span<const std::byte>)>;

/// Compresses one stream in bounded memory. After any exception, the sink's included, every later
/// call throws the same one, and no end frame is written.
class HUFFSTREAM_API encoder {
public:
    /// The sink receives whole frames.
    explicit encoder(sink output, const params& settings = {});
    /// A moved-from encoder may only be assigned to or destroyed.
    encoder(encoder&& other) noexcept;
    encoder& operator=(encoder&& other) noexcept;
    /// Does not finish the stream: an abandoned archive must not look whole.
    ~encoder();

    /// Adds plain bytes. A frame goes out whenever a block fills.
    void write(std::span<const std::byte> plain);

    /// `write` without the copy: put bytes at the start of the span, which is never empty and is
    /// valid until the next call, and pass their number to `commit`.
    [[nodiscard]] std::span<std::byte> prepare();
    void commit(std::size_t size);

    /// Adds all of a source, and returns how many bytes that was. Each thread reads its own blocks
    /// of a seekable one, which is faster than `write`. `go_on`, unless it is empty, is told on the
    /// caller's thread how many have been taken, and stops it there by returning false.
    std::uint64_t write_from(const byte_source& from,
                             const std::function<bool(std::uint64_t taken)>& go_on = {});

    /// The bytes that wait for their block to fill, or for a flush.
    [[nodiscard]] std::size_t pending() const noexcept;

    /// Ends the block early. On return the sink has had frames for all that was written.
    void flush();

    /// Flushes and writes the end frame. After it `finish` and `flush` do nothing, and writing is
    /// `errc::invalid_argument`.
    void finish();

    /// Private to the library.
    class HUFFSTREAM_LOCAL state;
    [[nodiscard]] HUFFSTREAM_LOCAL state& get() const noexcept { return *state_; }

private:
    std::unique_ptr<state> state_;
};

/// Restores an archive, which may be several joined, in bounded memory. After any exception, the
/// sink's included, every later call throws the same one.
class HUFFSTREAM_API decoder {
public:
    /// The sink receives each block as soon as its frame has arrived and been verified. When an
    /// error is thrown, it has had every block before the fault and none after.
    explicit decoder(sink output, const params& settings = {});
    /// A moved-from decoder may only be assigned to or destroyed.
    decoder(decoder&& other) noexcept;
    decoder& operator=(decoder&& other) noexcept;
    ~decoder();

    /// Adds the archive's next bytes, in pieces of any size.
    void write(std::span<const std::byte> archive);

    /// `write` without the copy: put bytes at the start of the span, which is never shorter than
    /// `needed()` and is valid until the next call, and pass their number to `commit`.
    [[nodiscard]] std::span<std::byte> prepare();
    void commit(std::size_t size);

    /// How many bytes complete the current header or payload; never 0. A reader that asks for no
    /// more than this never waits on a live stream while a block could be delivered.
    [[nodiscard]] std::size_t needed() const noexcept;

    /// Whether the input so far is a whole archive, so that it may end here.
    [[nodiscard]] bool at_end() const noexcept;

    /// The number of zero bytes after the last stream. They are allowed, since tapes add them.
    [[nodiscard]] std::uint64_t padding() const noexcept;

    /// Waits until the sink has had every whole frame's block. Only threads leave any to wait for.
    void flush();

    /// Declares the input ended, and flushes. `errc::truncated` unless the archive is whole.
    void finish();

private:
    class HUFFSTREAM_LOCAL state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream
