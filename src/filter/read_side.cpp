#include "filter/read_side.hpp"

#include <algorithm>
#include <string>

#include "filter/retry_timer.hpp"

namespace huffstream::filter {
namespace {

/// Boost's `copy` into an array that is too small asks for no bytes for ever.
constexpr unsigned max_reads_without_room = 1000;

}  // namespace

read_side::pass::pass(detail::direction way, const params& settings)
    : engine(
          way, [this](std::span<const std::byte> output) { queue.push(output); }, settings) {}

read_side::read_side(detail::direction way, const params& settings, const filter_options& options)
    : direction_(way), settings_(settings), timeout_(options.timeout) {
    pass_.emplace(way, settings);
}

std::streamsize read_side::read(detail::any_device& source, std::span<std::byte> out) {
    while (position_ >= pass_->end()) {
        if (const outcome result = advance(source); result != outcome::advanced) {
            return result == outcome::ended ? -1 : 0;
        }
    }
    reads_without_room_ = out.empty() ? reads_without_room_ + 1 : 0;
    if (reads_without_room_ > max_reads_without_room) {
        throw error(errc::over_limit, "the destination is full, and there is more to read");
    }
    const auto rest = std::span(pass_->current).subspan(position_ - pass_->start);
    const std::size_t size = std::min(rest.size(), out.size());
    std::ranges::copy(rest.first(size), out.begin());
    position_ += size;
    return static_cast<std::streamsize>(size);
}

read_side::outcome read_side::advance(detail::any_device& source) {
    const std::uint64_t next_start = pass_->end();
    for (bool blocked = false; !pass_->queue.pop(pass_->current);) {
        if (pass_->fault) {
            std::rethrow_exception(pass_->fault);
        }
        if (pass_->source_ended || blocked) {
            return blocked ? outcome::would_block : outcome::ended;
        }
        try {
            blocked = !feed(source);
        } catch (const std::exception&) {
            pass_->fault = std::current_exception();
        }
    }
    pass_->start = next_start;
    return outcome::advanced;
}

/// Reads the source once. False if it would block.
bool read_side::feed(detail::any_device& source) {
    coder& engine = pass_->engine;
    // Frames that have arrived are not held back for those that have not.
    const auto collect_blocks = [&] {
        if (engine.is_decoder()) {
            engine.flush();
        }
    };
    const std::span<std::byte> room = engine.prepare();
    std::streamsize size = 0;
    try {
        size = source.read(reinterpret_cast<char*>(room.data()), std::ssize(room));
    } catch (const std::exception&) {
        collect_blocks();
        throw;
    }
    if (size > std::ssize(room) || size < -1) {
        throw error(errc::io, "cannot read: the source gave a count of " + std::to_string(size));
    }
    if (size == -1) {
        pass_->source_ended = true;
        engine.finish();
    } else if (size == 0) {
        collect_blocks();
    } else {
        pass_->consumed += size;
        engine.commit(static_cast<std::size_t>(size));
    }
    return size != 0;
}

std::uint64_t read_side::seek(detail::any_device& source, std::streamoff offset,
                              std::ios_base::seekdir from) {
    const std::uint64_t size = from == std::ios_base::end ? find_size(source) : 0;
    // Going forward is left to the next read.
    position_ = detail::seek_target(offset, from, position_, size);
    if (position_ < pass_->start) {
        restart(source);
    }
    return position_;
}

std::uint64_t read_side::find_size(detail::any_device& source) {
    retry_timer retries(timeout_);
    while (true) {
        const std::streamsize before = pass_->consumed;
        const outcome result = advance(source);
        if (result == outcome::ended) {
            return pass_->end();
        }
        if (result == outcome::advanced || pass_->consumed != before) {
            retries.note_progress();
        } else if (!retries.wait()) {
            throw error(errc::io, "cannot seek to the end: the source gives no more bytes");
        }
    }
}

void read_side::restart(detail::any_device& source) {
    std::string reason;
    try {
        if (source.rewind(pass_->consumed)) {
            pass_.emplace(direction_, settings_);
            return;
        }
    } catch (const std::ios_base::failure& refusal) {
        reason = std::string(" (") + refusal.what() + ")";
    }
    throw error(errc::invalid_argument, "cannot go back to byte " + std::to_string(position_) +
                                            ", since the source cannot seek" + reason);
}

}  // namespace huffstream::filter
