#include <huffstream/archive.hpp>

#include <algorithm>
#include <utility>

#include "archive/reader.hpp"

namespace huffstream {

class archive::state : public archives::reader {
public:
    explicit state(archives::input file) : reader(std::move(file)) { map().throw_fault(); }

    [[nodiscard]] const archives::summary& totals() const noexcept { return map().totals; }

    /// For answers that depend on where the contents end.
    void expect_finished() const {
        if (!totals().finished()) {
            throw totals().truncation();
        }
    }

    void copy_all(const archives::window& wanted, const sink& output) const {
        copy(wanted, output);
        if (!wanted.closed_at(map().end())) {
            expect_finished();
        }
    }
};

archive::archive(const std::string& path)
    : state_(std::make_unique<state>(archives::file_input(path))) {}

archive::archive(std::span<const std::byte> bytes)
    : state_(std::make_unique<state>(archives::memory_input(bytes))) {}

archive::archive(positioned_source source, std::uint64_t size) {
    if (!source) {
        throw error(errc::invalid_argument, "the archive's source is empty");
    }
    state_ = std::make_unique<state>(archives::input{std::move(source), [size] { return size; }});
}

archive::archive(archive&& other) noexcept = default;
archive& archive::operator=(archive&& other) noexcept = default;
archive::~archive() = default;

std::uint64_t archive::size() const noexcept {
    return state_->totals().plain_size;
}

std::uint64_t archive::compressed_size() const noexcept {
    return state_->totals().archive_size;
}

std::uint64_t archive::newlines() const noexcept {
    return state_->totals().newlines;
}

std::uint64_t archive::stream_count() const noexcept {
    return state_->totals().streams;
}

std::uint64_t archive::frame_count() const noexcept {
    return state_->totals().frames;
}

bool archive::finished() const noexcept {
    return state_->totals().finished();
}

frame_info archive::frame(std::uint64_t number) const {
    if (number >= frame_count()) {
        throw error(errc::invalid_argument, "there is no frame " + std::to_string(number) +
                                                ": the archive has " +
                                                std::to_string(frame_count()));
    }
    return state_->describe(number);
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
    state_->copy_all(archives::window(archives::byte_range{begin, end}), output);
}

void archive::read_lines(std::uint64_t first, std::uint64_t last, const sink& output) const {
    state_->copy_all(archives::window(archives::line_range{first, last}), output);
}

std::uint64_t archive::line_offset(std::uint64_t line) const {
    const archives::window wanted(archives::line_range{line, line});  // refuses line 0
    if (line - 1 > newlines()) {
        state_->expect_finished();
    }
    return state_->after_newline(line - 1);
}

std::uint64_t archive::tail_offset(std::uint64_t count) const {
    return state_->tail_offset(count);
}

std::vector<std::byte> decode_frame(std::span<const std::byte> frame_bytes) {
    const byte_view bytes = as_numbers(frame_bytes);
    if (bytes.size() < frame::header_size) {
        throw bytes.empty() || frame::resembles_header(bytes)
            ? frame::truncated(bytes.size(), "inside a header")
            : frame::foreign(bytes);
    }
    const frame::header fields = frame::read_header(bytes.first<frame::header_size>(), 0);
    if (bytes.size() < fields.frame_size()) {
        throw frame::truncated(bytes.size(), "inside a frame");
    }
    if (bytes.size() > fields.frame_size()) {
        throw error(errc::invalid_argument,
                    "more follows the frame, at byte " + std::to_string(fields.frame_size()),
                    fields.frame_size());
    }
    std::vector<std::byte> block(fields.plain_size);
    frame::decoder coder(kernels::active());
    archives::open_frame(coder, fields, bytes.subspan(frame::header_size),
                         as_writable_numbers(block), 0);
    return block;
}

}  // namespace huffstream
