#pragma once

// How many threads a coder uses. With `params::threads` at 0, that is as many as fit the process's
// processors, its CPU quota and its limits on memory: RLIMIT_AS, RLIMIT_DATA and, on Linux, those
// of its control groups. Any other number is lowered only to the number of processors.

#include <huffstream/export.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {

/// The most threads that an encoder with these settings would use now, the caller's included.
/// Settings out of range are `errc::invalid_argument`.
HUFFSTREAM_API unsigned encoder_threads(const params& settings);

/// The same for reading an archive. It allows for the largest frames that the format has.
HUFFSTREAM_API unsigned decoder_threads(const params& settings) noexcept;

}  // namespace huffstream
