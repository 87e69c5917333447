#pragma once

// Running a function on each block of an archive, on all cores, with the results in order.

#include <huffstream/export.hpp>

#include <any>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include <huffstream/archive.hpp>
#include <huffstream/byte_source.hpp>
#include <huffstream/code.hpp>
#include <huffstream/extract.hpp>

namespace huffstream {

/// A frame as `scan` shows it. It and its spans are valid during the call only.
class HUFFSTREAM_API frame_view {
public:
    /// Sees one Huffman-coded sequence: what it is for, such as "literals", its code and its
    /// symbols.
    using code_visitor = std::function<void(std::string_view purpose, const huffman_code& code,
                                            std::span<const std::byte> symbols)>;

    /// Private to the library.
    struct HUFFSTREAM_LOCAL state;
    HUFFSTREAM_LOCAL explicit frame_view(state& viewed) noexcept : state_(&viewed) {}
    [[nodiscard]] HUFFSTREAM_LOCAL state& get() const noexcept { return *state_; }

    frame_view(const frame_view&) = delete;
    frame_view& operator=(const frame_view&) = delete;

    [[nodiscard]] frame_info info() const noexcept;

    /// The frame as it stands in the archive. Only its header has been verified.
    [[nodiscard]] std::span<const std::byte> bytes() const noexcept;

    /// The verified block, which is empty in a skippable frame, or `errc::corrupt`. The first call
    /// decodes it, so a frame whose block nobody asks for costs almost nothing.
    [[nodiscard]] std::span<const std::byte> block() const;

    /// The part of `block()` that is in the selection.
    [[nodiscard]] std::span<const std::byte> selected() const;

    /// Verifies the frame, and shows `visit` each code that it really uses, in order.
    void for_each_code(const code_visitor& visit) const;

    /// Empty at first. What `work` leaves here, `deliver` finds.
    [[nodiscard]] std::any& result() const noexcept;

private:
    state* state_;
};

using frame_function = std::function<void(const frame_view&)>;

/// Shows each frame that holds some of the selection to `work` and then to `deliver`; either may
/// be empty. If everything is selected, skippable frames are shown too.
///
/// Calls of `work` run side by side, in any order, so that each finds its block in the cache.
/// Calls of `deliver` come one at a time and in the archive's order, on any of the threads. The
/// first exception, in that order, ends the scan and is thrown here. It returns what `extract`
/// does.
HUFFSTREAM_API std::optional<summary> scan(const byte_source& from, const frame_function& work,
                                           const frame_function& deliver,
                                           const read_options& options = {});

}  // namespace huffstream
