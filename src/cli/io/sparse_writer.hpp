#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace huffstream::cli {

/// Writes to the end of a file, and skips long runs of zeros, which then take no room on the disk.
/// Failures throw `platform::system_error`.
class sparse_writer {
public:
    /// `platform::can_leave_holes` must hold for the file.
    explicit sparse_writer(int file);

    void write(std::span<const std::byte> bytes);

    /// Gives the file its full size, which it lacks while it ends in skipped zeros.
    void finish();

private:
    void write_data(std::span<const std::byte> bytes);

    int file_;
    std::uint64_t position_;
    /// The zeros before `position_` that the file's offset has yet to pass.
    std::uint64_t skipped_ = 0;
};

}  // namespace huffstream::cli
