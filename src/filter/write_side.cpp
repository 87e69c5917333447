#include "filter/write_side.hpp"

#include <algorithm>

namespace huffstream::filter {

write_side::write_side(detail::direction way, const params& settings, const filter_options& options)
    : threaded_(settings.threads != 1),
      ignore_flushes_(options.ignore_flushes),
      sink_(options.timeout),
      coder_(
          way, [this](std::span<const std::byte> output) { receive(output); }, settings) {}

void write_side::receive(std::span<const std::byte> output) {
    if (threaded_) {
        queue_.push(output);
    } else {
        sink_.write(*destination_, output);
    }
}

/// Passes on what the step yields, and so every good block before a fault.
template <class Step>
void write_side::run(detail::any_device& destination, Step step) {
    destination_ = &destination;
    try {
        step();
    } catch (const error&) {
        drain();
        throw;
    }
    drain();
}

void write_side::drain() {
    while (threaded_ && queue_.pop(current_)) {
        sink_.write(*destination_, current_);
    }
}

void write_side::write(detail::any_device& destination, std::span<const std::byte> bytes) {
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

void write_side::flush(detail::any_device& destination) {
    if (!ignore_flushes_) {
        run(destination, [&] { coder_.flush(); });
    }
    // Boost flushes the next link in any case, but would not notice a failure.
    sink_.flush(destination);
}

void write_side::finish(detail::any_device& destination) {
    run(destination, [&] { coder_.finish(); });
    sink_.flush(destination);
}

}  // namespace huffstream::filter
