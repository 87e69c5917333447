#pragma once

#include <cstddef>

#include "base/buffer.hpp"

namespace huffstream::platform {

/// As `memory.room(size)`, for bytes that will all be written. Where the system has huge pages, a
/// large room is put on them: in a virtual machine, a page fault costs more than decoding its page.
byte_span dense_room(buffer& memory, std::size_t size);

}  // namespace huffstream::platform
