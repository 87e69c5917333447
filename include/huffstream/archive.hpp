#pragma once

// Reading any part of an archive without decoding the rest. Failures throw `huffstream::error`.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <huffstream/error.hpp>
#include <huffstream/export.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {

/// As the end of a range: all that there is.
inline constexpr std::uint64_t to_end = std::numeric_limits<std::uint64_t>::max();

/// Copies an archive's bytes from `position` on to the start of `out`, which is never empty, and
/// returns how many: at least one, or 0 at the end. It reports a failure by throwing.
using positioned_source =
    std::function<std::size_t(std::uint64_t position, std::span<std::byte> out)>;

/// The same for input that comes in order, such as a pipe.
using sequential_source = std::function<std::size_t(std::span<std::byte> out)>;

/// A frame and its place. Everything counts from 0, through the whole archive.
struct frame_info {
    std::uint64_t number = 0;           ///< Index and end frames are not counted.
    std::uint64_t stream = 0;           ///< The stream that it belongs to.
    std::uint64_t position = 0;         ///< Its first byte in the archive.
    std::uint64_t offset = 0;           ///< Its block's first byte in the contents.
    std::uint64_t newlines_before = 0;  ///< In the contents before its block.
    std::uint32_t size = 0;             ///< Its bytes in the archive, header included.
    std::uint32_t plain_size = 0;       ///< Of its block; 0 in a skippable frame.
    std::uint32_t newlines = 0;         ///< In its block.
    /// "stored", "run", "huffman", "matches", "lines" or "skippable". Valid for ever.
    std::string_view kind;
};

namespace detail {

template <class Bytes>
concept byte_owner = !std::is_reference_v<Bytes> &&
                     std::is_convertible_v<const Bytes&, std::span<const std::byte>> &&
                     std::is_move_constructible_v<Bytes>;

}  // namespace detail

/// Random access to an archive, which may be several joined, or still being written. It sees the
/// whole frames that were there when it was opened.
///
/// Any number of threads may call the const functions at once. Only verified bytes are handed
/// over. A damaged frame is `errc::corrupt` for the reads that need it, and harms no other. The
/// last few blocks are kept, so small reads in order decode each frame once.
///
/// An answer is short only at the end of a finished archive. In an unfinished one, asking for more
/// than there is delivers what there is and then throws as a `decoder` would: `errc::truncated`,
/// unless zeros stand in place of the last bytes. Stay within `size()` to read a live archive.
class HUFFSTREAM_API archive {
public:
    /// Opens a file, and holds it open. The constructors read the end frames, the last index
    /// frames and the headers that these do not list. They throw `errc::io`,
    /// `errc::not_an_archive`, `errc::too_new`, `errc::truncated` for no bytes at all, and
    /// `errc::corrupt` if damage hides the archive's size. A path that cannot seek is
    /// `errc::invalid_argument`.
    explicit archive(const std::string& path);
    /// Reads from memory, which the caller must keep alive and unchanged.
    explicit archive(std::span<const std::byte> bytes);
    /// Takes over a temporary that owns its bytes, such as the vector that `compress` returns.
    template <detail::byte_owner Bytes>
    // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): an archive is no `byte_owner`
    explicit archive(Bytes&& bytes)
        : archive(owning{}, std::make_shared<const Bytes>(std::forward<Bytes>(bytes))) {}
    /// Reads a seekable source.
    explicit archive(const byte_source& from);
    /// Reads `size` bytes through `source`, which is called by every thread that reads.
    archive(positioned_source source, std::uint64_t size);

    /// A moved-from archive may only be assigned to or destroyed.
    archive(archive&& other) noexcept;
    archive& operator=(archive&& other) noexcept;
    ~archive();

    /// The size of the contents.
    [[nodiscard]] std::uint64_t size() const noexcept;
    /// The size of the archive itself.
    [[nodiscard]] std::uint64_t compressed_size() const noexcept;
    /// The newlines in the contents, which is what `wc -l` counts.
    [[nodiscard]] std::uint64_t newlines() const noexcept;
    /// The streams, an unfinished one included.
    [[nodiscard]] std::uint64_t stream_count() const noexcept;
    /// The frames, apart from index and end frames.
    [[nodiscard]] std::uint64_t frame_count() const noexcept;
    /// Whether the last stream has its end frame. If not, it is being written or was cut short.
    [[nodiscard]] bool finished() const noexcept;

    /// Describes a frame. A number from `frame_count()` up is `errc::invalid_argument`.
    [[nodiscard]] frame_info frame(std::uint64_t number) const;

    /// Fills `out` with the contents from byte `offset` on, and returns how many bytes there were.
    std::size_t read(std::uint64_t offset, std::span<std::byte> out) const;

    /// Gives `output` the bytes from `begin` up to, not including, `end`, on the caller's thread.
    /// A reversed range is `errc::invalid_argument`.
    void read_bytes(std::uint64_t begin, std::uint64_t end, const sink& output) const;

    /// Gives `output` the lines from `first` to `last` inclusive, counted from 1, with their
    /// newlines. Line 0 or a reversed range is `errc::invalid_argument`.
    void read_lines(std::uint64_t first, std::uint64_t last, const sink& output) const;

    /// The byte at which a line starts, counted as above; `size()` for a line past the end.
    [[nodiscard]] std::uint64_t line_offset(std::uint64_t line) const;

    /// The byte at which the last `count` lines before `size()` start.
    [[nodiscard]] std::uint64_t tail_offset(std::uint64_t count) const;

    /// The bytes at which one of `count` near-equal parts in whole lines, counted from 1, begins
    /// and ends. Only a finished archive has parts.
    [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> part_offsets(std::uint64_t number,
                                                                       std::uint64_t count) const;

private:
    struct owning {};

    template <class Bytes>
    archive(owning tag, const std::shared_ptr<const Bytes>& bytes) : archive(tag, *bytes, bytes) {}
    archive(owning tag, std::span<const std::byte> bytes, std::shared_ptr<const void> owner);

    class HUFFSTREAM_LOCAL state;
    std::unique_ptr<state> state_;
};

/// Returns the block of one frame, cut out of any archive; an index, end or skippable frame gives
/// no bytes. Less than a frame is `errc::truncated`, and more is `errc::invalid_argument`. It may
/// be called from any thread.
HUFFSTREAM_API std::vector<std::byte> decode_frame(std::span<const std::byte> frame_bytes);

/// A fault that recovery passed over.
struct gap {
    /// The bytes of the archive that were of no use: none, if frames are simply missing.
    std::uint64_t position = 0;
    std::uint64_t size = 0;
    /// How many bytes had been recovered before it.
    std::uint64_t output_offset = 0;
    /// Where the lost bytes began in the original contents.
    std::uint64_t offset = 0;
    /// How many were lost: 0 if the fault cost none, as in an index frame, and no value if nothing
    /// tells, as when a stream's end is gone.
    std::optional<std::uint64_t> lost;
    /// False after a loss of unknown size: `offset` is then the least that it can be.
    bool offset_is_exact = true;
    /// All of this and the cause, in one line.
    std::string message;
};

/// Hears of each gap, in order with the output. The gap is valid during the call only.
using gap_handler = std::function<void(const gap&)>;

/// What recovery came to.
struct recovery {
    std::uint64_t recovered = 0;  ///< Plain bytes.
    std::uint64_t lost = 0;       ///< Plain bytes in the gaps of known size.
    std::uint64_t gaps = 0;       ///< Faults, the harmless ones included.
    bool complete = true;         ///< Whether the output is known to be the whole contents.
};

/// Gives `output` the block of every intact frame, and tells `on_gap`, which may be empty, of all
/// that lies between. It takes linear time and bounded memory. Damage is no error here, but input
/// without a trace of a frame is `errc::not_an_archive`, and no input is `errc::truncated`. Of
/// `settings` it reads only `threads`. With more than one, a worker may call `output` and `on_gap`;
/// two calls never overlap. It may be called from any thread, and keeps no argument.
HUFFSTREAM_API recovery recover(const sequential_source& source, const sink& output,
                                const gap_handler& on_gap = {}, const params& settings = {});
HUFFSTREAM_API recovery recover(std::span<const std::byte> bytes, const sink& output,
                                const gap_handler& on_gap = {}, const params& settings = {});

}  // namespace huffstream
