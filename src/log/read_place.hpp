#pragma once

// How a follower knows its place again: in its own file, in a copy, or in a compacted one.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/byte_source.hpp>

namespace huffstream::logs {

/// Whether `next` starts with all of `old`, as far as the first and last bytes of that tell.
bool continues(const archive& old, const archive& next);

/// The same for two archives' contents, which must also be of one size. False for other files.
bool has_same_contents(int one, int other);

/// Whether `file` has the last bytes of `start` in the same place. False if that is empty.
bool starts_with(int file, int start);

/// How far one file has been read.
class read_place {
public:
    void note_delivered(std::span<const std::byte> bytes);
    /// All of the file before `position` has been read.
    void note_caught_up(int file, std::uint64_t position, bool is_plain);

    [[nodiscard]] bool has_delivered() const noexcept { return !last_bytes_.empty(); }

    /// Whether the file no longer has what it had when we last caught up.
    [[nodiscard]] bool is_gone_from(const byte_source& file) const;

    /// Where to go on in the contents of `copy`, if that holds what has been read.
    [[nodiscard]] std::optional<std::uint64_t> offset_in(int copy) const;

private:
    std::optional<std::uint64_t> position_;
    std::vector<std::byte> fingerprint_;
    bool is_plain_ = false;
    std::uint64_t delivered_since_ = 0;
    /// The last that were delivered, and once it is known the offset of their end.
    std::vector<std::byte> last_bytes_;
    std::optional<std::uint64_t> end_of_last_;
};

}  // namespace huffstream::logs
