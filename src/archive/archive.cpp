#include <huffstream/archive.hpp>

#include <algorithm>
#include <array>
#include <utility>

#include <huffstream/platform/file.hpp>

#include "archive/random_access.hpp"

namespace huffstream {
namespace {

byte_source open_without_waiting(const std::string& path) {
    // Opening a FIFO would wait for a writer, only for it to be refused.
    const auto file =
        std::make_shared<platform::descriptor>(platform::open_for_reading(path, false));
    const byte_source borrowed = byte_source::descriptor(file->get());
    return byte_source::positioned(
        [file, borrowed](std::uint64_t position, std::span<std::byte> out) {
            return borrowed.read(position, out);
        },
        [borrowed] { return borrowed.size(); });
}

}  // namespace

class archive::state : public archives::random_access {
public:
    explicit state(const byte_source& from) : random_access(from), sums(totals()) {}

    /// For answers that depend on where the contents end.
    void expect_finished() const {
        if (sums.unfinished) {
            throw error(*sums.unfinished);
        }
    }

    void copy_all(const archives::content_range& wanted, const sink& output) const {
        for_each_in(wanted, [&](const archives::indexed_frame& found) {
            const lease held(*this, found);
            const byte_view bytes = wanted.cut(found.at, held.block(), found.entry.newlines);
            if (!bytes.empty()) {
                output(std::as_bytes(bytes));
            }
        });
        if (!wanted.ends_before(end())) {
            expect_finished();
        }
    }

    const summary& sums;
    /// Of the memory that the archive took over, if it did.
    std::shared_ptr<const void> owner;
};

archive::archive(const byte_source& from) : state_(std::make_unique<state>(from)) {}

archive::archive(const std::string& path) : archive(open_without_waiting(path)) {}

archive::archive(std::span<const std::byte> bytes) : archive(byte_source::memory(bytes)) {}

archive::archive(owning /*tag*/, std::span<const std::byte> bytes,
                 std::shared_ptr<const void> owner)
    : archive(byte_source::memory(bytes)) {
    state_->owner = std::move(owner);
}

archive::archive(positioned_source source, std::uint64_t size)
    : archive(byte_source::positioned(std::move(source), [size] { return size; })) {}

archive::archive(archive&& other) noexcept = default;
archive& archive::operator=(archive&& other) noexcept = default;
archive::~archive() = default;

std::uint64_t archive::size() const noexcept {
    return state_->sums.plain_size;
}

std::uint64_t archive::compressed_size() const noexcept {
    return state_->sums.archive_size;
}

std::uint64_t archive::newlines() const noexcept {
    return state_->sums.newlines;
}

std::uint64_t archive::stream_count() const noexcept {
    return state_->sums.streams;
}

std::uint64_t archive::frame_count() const noexcept {
    return state_->sums.frames;
}

bool archive::finished() const noexcept {
    return state_->sums.finished();
}

frame_info archive::frame(std::uint64_t number) const {
    if (number >= frame_count()) {
        throw error(errc::invalid_argument, "there is no frame " + std::to_string(number) +
                                                ": the archive has " +
                                                std::to_string(frame_count()));
    }
    const archives::indexed_frame found = state_->locate(&stream::boundary::frames, number);
    std::array<std::uint8_t, frame::header_size> bytes{};
    archives::read_exactly(state_->file(), found.at.position, bytes);
    return found.at.describe(state_->confirm(found, bytes));
}

std::size_t archive::read(std::uint64_t offset, std::span<std::byte> out) const {
    std::size_t filled = 0;
    const std::uint64_t end = offset + std::min<std::uint64_t>(out.size(), to_end - offset);
    read_bytes(offset, end, [&out, &filled](std::span<const std::byte> bytes) {
        std::copy(bytes.begin(), bytes.end(), out.data() + filled);
        filled += bytes.size();
    });
    return filled;
}

void archive::read_bytes(std::uint64_t begin, std::uint64_t end, const sink& output) const {
    state_->copy_all(archives::content_range(byte_range{begin, end}), output);
}

void archive::read_lines(std::uint64_t first, std::uint64_t last, const sink& output) const {
    state_->copy_all(archives::content_range(line_range{first, last}), output);
}

std::uint64_t archive::line_offset(std::uint64_t line) const {
    const archives::content_range wanted(line_range{line, line});  // refuses line 0
    if (line - 1 > newlines()) {
        state_->expect_finished();
    }
    return state_->after_newline(line - 1);
}

std::uint64_t archive::tail_offset(std::uint64_t count) const {
    return state_->tail_offset(count);
}

std::pair<std::uint64_t, std::uint64_t> archive::part_offsets(std::uint64_t number,
                                                              std::uint64_t count) const {
    state_->expect_finished();
    const auto part = archives::content_range::of_part(
        {number, count}, size(), [this](std::uint64_t at) { return state_->next_line_start(at); });
    return {part.begin(), part.end()};
}

std::vector<std::byte> decode_frame(std::span<const std::byte> frame_bytes) {
    const byte_view bytes = as_numbers(frame_bytes);
    if (bytes.size() < frame::header_size) {
        throw stream::frame_cursor().fault_at_end(bytes);
    }
    const frame::header fields = frame::read_header(bytes.first<frame::header_size>(), 0);
    if (bytes.size() < fields.frame_size()) {
        throw frame::truncated(bytes.size(), "inside the frame at byte 0");
    }
    if (bytes.size() > fields.frame_size()) {
        throw error(errc::invalid_argument,
                    "more follows the frame, at byte " + std::to_string(fields.frame_size()),
                    fields.frame_size());
    }
    std::vector<std::byte> block(fields.plain_size);
    frame::decoder(kernels::active())
        .decode(fields, bytes.subspan(frame::header_size), as_writable_numbers(block), 0);
    return block;
}

}  // namespace huffstream
