#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "archive/frame_walker.hpp"
#include "stream/index.hpp"

namespace huffstream::archives {

/// A row of frames whose details are read only when one of them is needed. It reaches to the start
/// of the next section.
struct index_section {
    boundary start;
    /// Where the index frame that lists them is; 0 if only their headers do.
    std::uint64_t index_position = 0;
};

/// A section without an index frame ends after this many headers, which bounds the reads of a seek.
inline constexpr std::size_t section_headers = 256;

/// A listed frame, as an index frame or an earlier look at its header has it.
struct indexed_frame {
    boundary at;
    stream::index_entry entry;

    /// As much of its header as the entry tells.
    [[nodiscard]] frame::header partial_header() const noexcept;
    [[nodiscard]] bool matches(const frame::header& fields) const noexcept;
};

using frame_table = std::vector<indexed_frame>;

/// The frames that a section's index frame lists, if that is intact and adds up to `end`.
std::optional<frame_table> table_from_index(const byte_source& file, const index_section& section,
                                            const boundary& end);

/// The same from their headers.
std::optional<frame_table> table_from_headers(const byte_source& file, const boundary& start,
                                              const boundary& end);

/// Borrows a file for one thread, and reads it in bulk wherever small reads lie close together, as
/// among tiny frames. It may miss changes to the file.
byte_source with_read_cache(const byte_source& file);

/// The start of an archive, up to its last index or end frame.
struct indexed_prefix {
    /// In order. The last one holds no frames, and marks the end of the one before.
    std::vector<index_section> sections = {{}};
    stream::frame_cursor end{};
};

/// Finds the last index or end frame, and follows the chain of them back to the archive's start.
/// The prefix is empty if anything about them is amiss, or if hopping forward would be quicker.
indexed_prefix read_index_chain(const byte_source& file);

}  // namespace huffstream::archives
