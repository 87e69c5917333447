#include <huffstream/byte_source.hpp>

#include <algorithm>
#include <utility>

#include <huffstream/platform/file.hpp>
#include <huffstream/platform/locks.hpp>

namespace huffstream {
namespace {

std::size_t copy_out(std::span<const std::byte> bytes, std::uint64_t position,
                     std::span<std::byte> out) noexcept {
    const auto rest = bytes.subspan(std::min<std::uint64_t>(position, bytes.size()));
    const std::size_t count = std::min(rest.size(), out.size());
    std::copy_n(rest.begin(), count, out.begin());
    return count;
}

void require_function(bool given) {
    if (!given) {
        throw error(errc::invalid_argument, "the source's function is empty");
    }
}

}  // namespace

struct byte_source::state {
    positioned_source read;
    /// Empty unless it is seekable.
    std::function<std::uint64_t()> size{};
    /// The descriptor behind them, if there is one.
    int file = -1;
    platform::descriptor owned{};
    /// Of a pipe: the bytes that `signature` took, and whether the end has come. A terminal
    /// reports its end only once.
    std::vector<std::byte> put_back{};
    bool ended = false;
};

byte_source::byte_source(state&& parts) : state_(std::make_shared<state>(std::move(parts))) {}

byte_source byte_source::file(const std::string& path) {
    platform::descriptor opened = platform::open_for_reading(path);
    byte_source result = descriptor(opened.get());
    result.state_->owned = std::move(opened);
    return result;
}

byte_source byte_source::descriptor(int number) {
    const auto start = platform::seekable_offset(number);
    if (!start) {
        auto read = [number, total = std::uint64_t{0}](std::uint64_t,
                                                       std::span<std::byte> out) mutable {
            const std::size_t count = platform::read_some(number, out);
            platform::grow_busy_pipe(number, total, total + count);
            total += count;
            return count;
        };
        return byte_source({.read = read, .file = number});
    }
    const auto read = [number, start = *start](std::uint64_t position, std::span<std::byte> out) {
        // No file reaches this far, and the system would call the position invalid.
        constexpr std::uint64_t beyond_any_file = std::uint64_t{1} << 62;
        return position < beyond_any_file ? platform::read_some_at(number, start + position, out)
                                          : 0;
    };
    const auto size = [number, start = *start] {
        return std::max(platform::size_of(number), start) - start;
    };
    return byte_source({.read = read, .size = size, .file = number});
}

byte_source byte_source::memory(std::span<const std::byte> bytes) {
    return positioned([bytes](std::uint64_t position,
                              std::span<std::byte> out) { return copy_out(bytes, position, out); },
                      [bytes] { return bytes.size(); });
}

byte_source byte_source::memory(std::vector<std::byte>&& bytes) {
    const std::uint64_t size = bytes.size();
    return positioned(
        [kept = std::move(bytes)](std::uint64_t position, std::span<std::byte> out) {
            return copy_out(kept, position, out);
        },
        [size] { return size; });
}

byte_source byte_source::positioned(positioned_source read, std::function<std::uint64_t()> size) {
    require_function(read && size);
    return byte_source({.read = std::move(read), .size = std::move(size)});
}

byte_source byte_source::sequential(sequential_source read) {
    require_function(read != nullptr);
    return byte_source({.read = [next = std::move(read)](std::uint64_t, std::span<std::byte> out) {
        return next(out);
    }});
}

bool byte_source::seekable() const noexcept {
    return state_->size != nullptr;
}

std::uint64_t byte_source::size() const {
    if (!seekable()) {
        throw error(errc::invalid_argument, "cannot seek: the archive is not a regular file");
    }
    return state_->size();
}

std::size_t byte_source::read(std::uint64_t position, std::span<std::byte> out) const {
    if (std::vector<std::byte>& first = state_->put_back; !first.empty()) {
        const std::size_t count = copy_out(first, 0, out);
        first.erase(first.begin(), first.begin() + static_cast<std::ptrdiff_t>(count));
        return count;
    }
    if (out.empty() || state_->ended) {
        return 0;
    }
    const std::size_t count = state_->read(position, out);
    if (count > out.size()) {
        throw error(errc::invalid_argument, "the source returned more bytes than it was asked for");
    }
    if (count == 0 && !seekable()) {
        state_->ended = true;
    }
    return count;
}

std::size_t byte_source::fill(std::uint64_t position, std::span<std::byte> out) const {
    std::size_t filled = 0;
    while (const std::size_t count = read(position + filled, out.subspan(filled))) {
        filled += count;
    }
    return filled;
}

std::vector<std::byte> byte_source::signature() const {
    std::vector<std::byte> start(signature_size);
    std::size_t size = 0;
    // No archive starts with a line of text, and the next line may be long in coming.
    const auto is_text_line = [&] {
        const auto is_text = [](std::byte each) {
            return each >= std::byte{'\t'} && each <= std::byte{'~'};
        };
        return size != 0 && start[size - 1] == std::byte{'\n'} &&
               std::ranges::all_of(std::span(start).first(size), is_text);
    };
    for (std::size_t more = 1; more != 0 && size < start.size() && !is_text_line(); size += more) {
        more = read(size, std::span(start).subspan(size));
    }
    start.resize(size);
    if (!seekable()) {
        state_->put_back = start;
    }
    return start;
}

bool byte_source::wait(std::chrono::milliseconds timeout) const {
    return seekable() || state_->file < 0 || state_->ended || !state_->put_back.empty() ||
           platform::wait_readable(state_->file, timeout);
}

bool byte_source::is_live() const noexcept {
    return seekable() && state_->file >= 0 && platform::is_live(state_->file);
}

}  // namespace huffstream
