#pragma once

#include <cstdint>
#include <vector>

#include <huffstream/byte_source.hpp>

namespace huffstream::archives {

/// How to make a file a whole archive, to which a new stream can be added: cut it to `keep` bytes,
/// then write `ending`. A crash between or within the steps leaves a file that this mends again.
struct append_plan {
    std::uint64_t keep = 0;
    /// The frames that end the stream of a writer that died. Empty if there is no such stream.
    std::vector<std::uint8_t> ending;
    /// What follows `keep`: an incomplete frame of this many bytes,
    std::uint64_t torn_bytes = 0;
    /// and then this many zeros.
    std::uint64_t zero_bytes = 0;
    /// The plain bytes that the incomplete frame was to hold; 0 if its header is incomplete too.
    std::uint32_t torn_plain_size = 0;
};

/// Examines a file, which the caller has locked, and changes nothing. It checks every header. It
/// decodes the last 64 MiB of a finished archive; of another, the last 4 MiB and all after the last
/// index or end frame. A file that is empty, or all zeros as after a power cut, has nothing to
/// keep. Throws `errc::not_an_archive`, `errc::too_new`, and `errc::corrupt` for damage, which
/// includes a whole frame behind a torn one.
///
/// Before the last 4 MiB it decodes only what lies within `plain_limit` of the contents' end.
append_plan plan_append(const byte_source& file, std::uint64_t plain_limit = to_end);

}  // namespace huffstream::archives
