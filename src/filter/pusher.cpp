#include "filter/pusher.hpp"

#include <algorithm>

namespace huffstream::filter {

pusher::pusher(detail::direction way, const params& settings, const filter_options& options)
    : threaded_(settings.threads != 1),
      ignore_flushes_(options.ignore_flushes),
      outlet_(options.timeout),
      coder_(
          way, [this](std::span<const std::byte> output) { receive(output); }, settings) {}

void pusher::receive(std::span<const std::byte> output) {
    if (threaded_) {
        queue_.push(output);
    } else {
        outlet_.write(*destination_, output);
    }
}

/// Passes on what the step yields, and so every good block before a fault.
template <class Step>
void pusher::run(detail::neighbour& destination, Step step) {
    destination_ = &destination;
    try {
        step();
    } catch (const error&) {
        drain();
        throw;
    }
    drain();
}

void pusher::drain() {
    while (threaded_ && queue_.pop(current_)) {
        outlet_.write(*destination_, current_);
    }
}

void pusher::write(detail::neighbour& destination, std::span<const std::byte> bytes) {
    position_ += bytes.size();
    if (!threaded_) {
        run(destination, [&] { coder_.write(bytes); });
        return;
    }
    while (!bytes.empty()) {
        run(destination, [&] {
            const std::span<std::byte> room = coder_.prepare();
            const std::size_t size = std::min(room.size(), bytes.size());
            std::ranges::copy(bytes.first(size), room.begin());
            bytes = bytes.subspan(size);
            coder_.commit(size);
        });
    }
}

void pusher::flush(detail::neighbour& destination) {
    if (!ignore_flushes_) {
        run(destination, [&] { coder_.flush(); });
    }
    // Boost flushes the next link in any case, but would not notice a failure.
    outlet_.flush(destination);
}

void pusher::finish(detail::neighbour& destination) {
    run(destination, [&] { coder_.finish(); });
    outlet_.flush(destination);
}

}  // namespace huffstream::filter
