#pragma once

// `--append` holds flock(2) on its archive, which a writer's death releases.

namespace huffstream::cli {

/// Takes the writer's lock. False, with `errno`, if it cannot; EWOULDBLOCK means another has it.
bool lock_for_writing(int file);

/// Whether another holds the writer's lock.
bool is_locked(int file) noexcept;

/// Whether some process is known to have the file open for writing. `file` must be read-only.
bool is_open_for_writing(int file) noexcept;

}  // namespace huffstream::cli
