#include "filter/sink_writer.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include <huffstream/error.hpp>

namespace huffstream::filter {
namespace {

/// Every other errno is a failure. ENOTTY is left by C libraries that look for a terminal.
constexpr std::array harmless_errnos = {0, EAGAIN, EWOULDBLOCK, EINPROGRESS, EINTR, ENOTTY};

constexpr const char* unknown_buffer =
    "the sink took only part, which the next link's buffer may mishandle";

}  // namespace

bool sink_writer::is_failure(int cause) const noexcept {
    return cause != stray_errno_ &&
           std::ranges::find(harmless_errnos, cause) == harmless_errnos.end();
}

void sink_writer::fail(int cause, const char* otherwise) {
    link_.discard();
    throw error(errc::io,
                "cannot write: " +
                    (is_failure(cause) ? std::generic_category().message(cause) : otherwise));
}

void sink_writer::wait_for_room(retry_timer& retries) {
    if (!retries.wait()) {
        fail(0, "the sink takes no more bytes");
    }
}

/// Flushes the sink before it has any of our bytes, to learn what success looks like.
void sink_writer::examine(detail::any_device& destination) {
    examined_ = true;
    errno = 0;
    confirms_flushes_ = destination.confirm_flush();
    if (confirms_flushes_) {
        stray_errno_ = errno;
    } else if (is_failure(errno)) {
        fail(errno, "");
    }
}

void sink_writer::write(detail::any_device& destination, std::span<const std::byte> bytes) {
    if (bytes.empty()) {
        return;
    }
    if (!examined_) {
        examine(destination);
    }
    unflushed_ = true;
    bytes = bytes.subspan(link_.attach(destination.link(), bytes));
    retry_timer retries(timeout_);
    while (!bytes.empty()) {
        errno = 0;
        const std::streamsize taken =
            destination.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
        const int cause = errno;
        link_.compact();
        const bool is_short = taken < std::ssize(bytes);
        if (taken < 0 || taken > std::ssize(bytes) || (is_short && is_failure(cause))) {
            fail(cause, "the sink has failed");
        }
        if (is_short && link_.is_unknown()) {
            fail(0, unknown_buffer);
        }
        if (taken == 0) {
            wait_for_room(retries);
        } else {
            retries.note_progress();
        }
        bytes = bytes.subspan(static_cast<std::size_t>(taken));
    }
}

/// Returns how many bytes the next link still holds, since it reports success regardless.
std::ptrdiff_t sink_writer::flush_once(detail::any_device& destination) {
    errno = 0;
    bool flushed = confirms_flushes_ ? destination.confirm_flush() : destination.flush();
    const int cause = errno;
    const std::ptrdiff_t waiting = link_.compact();
    if (flushed && is_failure(cause)) {
        flushed = confirms_flushes_ && waiting == 0;
        if (flushed) {
            // Boost drops the results of links further on. One that has failed still holds its
            // bytes, and so fails again.
            errno = 0;
            flushed = destination.confirm_flush() && !is_failure(errno);
        }
    }
    if (!flushed) {
        fail(cause, "the sink failed to flush");
    }
    if (waiting != 0 && link_.is_unknown()) {
        fail(0, unknown_buffer);
    }
    return waiting;
}

void sink_writer::flush(detail::any_device& destination) {
    if (!unflushed_) {
        return;
    }
    link_.attach(destination.link());
    retry_timer retries(timeout_);
    std::ptrdiff_t before = link_.compact();
    while (const std::ptrdiff_t waiting = flush_once(destination)) {
        if (std::exchange(before, waiting) == waiting) {
            wait_for_room(retries);
        } else {
            retries.note_progress();
        }
    }
    unflushed_ = false;
}

}  // namespace huffstream::filter
