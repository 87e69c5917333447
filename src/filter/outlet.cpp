#include "filter/outlet.hpp"

#include <algorithm>
#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "filter/patience.hpp"

namespace huffstream::filter {
namespace {

/// A file stream tells of its failure only through errno. Retrying it could write bytes twice.
bool is_lasting(int cause) {
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO || cause == EPIPE ||
           cause == EBADF;
}

[[noreturn]] void fail(int cause, const char* otherwise) {
    throw error(errc::io,
                "cannot write: " +
                    (is_lasting(cause) ? std::generic_category().message(cause) : otherwise));
}

void wait_for_room(patience& retries) {
    if (!retries.wait()) {
        fail(0, "the sink takes no more bytes");
    }
}

}  // namespace

void outlet::write(detail::neighbour& destination, std::span<const std::byte> bytes) {
    link_.attach(destination.link());
    patience retries(timeout_);
    unflushed_ = true;
    while (!bytes.empty()) {
        errno = 0;
        const std::streamsize taken =
            destination.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
        const int cause = errno;
        link_.mend();
        if (taken < 0 || taken > std::ssize(bytes) ||
            (taken < std::ssize(bytes) && is_lasting(cause))) {
            fail(cause, "the sink has failed");
        }
        if (taken == 0) {
            wait_for_room(retries);
        } else {
            retries.note_progress();
        }
        bytes = bytes.subspan(static_cast<std::size_t>(taken));
    }
}

void outlet::flush(detail::neighbour& destination) {
    if (!unflushed_) {
        return;
    }
    link_.attach(destination.link());
    patience retries(timeout_);
    // A link reports success even if its device left bytes behind, or failed to flush.
    for (std::ptrdiff_t before = link_.mend();;) {
        errno = 0;
        const bool flushed = destination.flush();
        const int cause = errno;
        const std::ptrdiff_t waiting = link_.mend();
        if (!flushed || (is_lasting(cause) && (waiting != 0 || !destination.confirm_flush()))) {
            fail(cause, "the sink failed to flush");
        }
        if (waiting == 0) {
            break;
        }
        if (std::exchange(before, waiting) == waiting) {
            wait_for_room(retries);
        } else {
            retries.note_progress();
        }
    }
    unflushed_ = false;
}

}  // namespace huffstream::filter
