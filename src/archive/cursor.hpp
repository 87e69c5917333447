#pragma once

#include <cstddef>
#include <cstdint>

#include "archive/input.hpp"
#include "base/buffer.hpp"
#include "base/bytes.hpp"

namespace huffstream::archives {

/// Moves forward through a file or a pipe, with a view of the bytes ahead. It takes a file to end
/// where it ended at the start, and never waits on a pipe for more than was asked.
class cursor {
public:
    /// `from` must outlive the cursor.
    explicit cursor(const input& from, std::uint64_t position = 0);

    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }

    /// Where a file ends. For a pipe it is `to_end`, until the end has been met.
    [[nodiscard]] std::uint64_t limit() const noexcept { return limit_; }

    /// The next `size` bytes; fewer only at the end. A view lasts until the next peek.
    byte_view peek(std::size_t size);

    /// The bytes ahead that have been read already.
    [[nodiscard]] byte_view buffered() const noexcept { return {room_.data() + begin_, filled_}; }

    /// Whether `size` bytes are ahead. To find out, a pipe is read, and a file is not.
    bool holds(std::size_t size);

    /// Passes bytes that are known to be there.
    void skip(std::size_t size) noexcept;

    /// Passes bytes that have been read already, and leaves them to `keeper`, if it can without a
    /// copy. Returns where they are.
    byte_view take(std::size_t size, buffer& keeper);

    /// Passes zeros, and returns whether they reached the end.
    bool skip_zeros();

    /// How much more than was asked a read may bring.
    void read_ahead(std::size_t size) noexcept { ahead_ = size; }

private:
    void make_room(std::size_t size);

    const input* from_;
    std::uint64_t position_;
    std::uint64_t limit_;
    std::size_t ahead_ = 0;
    buffer room_;
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t filled_ = 0;
};

}  // namespace huffstream::archives
