#include "archive/pipe_tail.hpp"

#include <utility>

#include "archive/content_range.hpp"
#include "archive/frame_walker.hpp"
#include "kernels/select.hpp"

namespace huffstream::archives {
namespace {

/// For each generation. Most tails are far smaller, and so touch no disk.
constexpr std::size_t tail_memory_limit = std::size_t{2} << 20;

}  // namespace

pipe_tail::pipe_tail(std::uint64_t lines)
    : lines_(lines),
      file_(byte_source::positioned(
          [this](std::uint64_t position, std::span<std::byte> out) {
              return (position < newer_.start.position ? older_ : newer_).read(position, out);
          },
          [this] { return end_.position; })) {}

void pipe_tail::add(const boundary& at, const frame::header& fields, byte_view bytes) {
    if (lines_ == 0) {
        return;
    }
    if (at.newlines - newer_.start.newlines > lines_) {
        std::swap(older_, newer_);
        newer_.memory.clear();
        newer_ = {.start = at, .memory = std::move(newer_.memory)};
    }
    const auto added = std::as_bytes(bytes);
    newer_.memory.insert(newer_.memory.end(), added.begin(), added.end());
    if (newer_.memory.size() > tail_memory_limit) {
        if (!newer_.spill_file) {
            newer_.spill_file = platform::open_nameless_file();
        }
        try {
            platform::write_all(newer_.spill_file.get(), newer_.memory);
        } catch (const platform::system_error& failure) {
            throw platform::system_error("keep a long tail in TMPDIR", failure.cause());
        }
        newer_.spilled += newer_.memory.size();
        newer_.memory.clear();
    }
    end_ = at.after(fields);
    last_block_position_ = fields.is_data() ? at.position : last_block_position_;
}

std::optional<std::uint64_t> pipe_tail::first_line() const {
    if (!last_block_position_) {
        return std::nullopt;
    }
    const std::uint64_t position = *last_block_position_;
    const frame::header fields = read_header_at(file_, position);
    std::vector<std::uint8_t> payload(fields.payload_size);
    read_exactly(file_, position + frame::header_size, payload);
    buffer room;
    const byte_span block = room.room(fields.plain_size);
    frame::decoder(kernels::active()).decode(fields, payload, block, position);
    return first_of_last_lines(lines_, end_.newlines, block.back());
}

std::size_t pipe_tail::generation::read(std::uint64_t position, std::span<std::byte> out) const {
    const std::uint64_t offset = position - start.position;
    return offset < spilled ? platform::read_some_at(spill_file.get(), offset, out)
                            : byte_source::memory(memory).read(offset - spilled, out);
}

}  // namespace huffstream::archives
