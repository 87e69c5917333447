#include <limits>
#include <utility>
#include <variant>

#include <huffstream/detail/filter_core.hpp>

#include "filter/read_side.hpp"
#include "filter/write_side.hpp"
#include "stream/sticky_failure.hpp"

namespace huffstream::detail {

using filter::read_side;
using filter::write_side;

/// A stream from its first use to its close: which way it goes, and its first error.
class filter_core::state {
public:
    template <class Side>
    [[nodiscard]] bool is() const noexcept {
        return std::holds_alternative<Side>(side_);
    }

    template <class Side>
    Side& as(const filter_core& owner) {
        if (is<std::monostate>()) {
            side_.emplace<Side>(owner.direction_, owner.settings_, owner.options_);
        }
        if (!is<Side>()) {
            throw error(errc::invalid_argument,
                        "a filter that is written to can neither seek nor be read until it closes");
        }
        return std::get<Side>(side_);
    }

    /// Boost swallows some exceptions and offers the same bytes again, so the first must stick.
    stream::sticky_failure guard;

private:
    std::variant<std::monostate, read_side, write_side> side_;
};

filter_core::filter_core(direction way, const params& settings, const filter_options& options)
    : direction_(way), settings_(settings), options_(options) {
    if (way == direction::compress) {
        // Refuses bad settings here, where no stream can turn the error into a mere `badbit`.
        compress_bound(0, settings);
    }
}

filter_core::filter_core(const filter_core& other) noexcept
    : direction_(other.direction_), settings_(other.settings_), options_(other.options_) {}

filter_core& filter_core::operator=(const filter_core& other) noexcept {
    if (this != &other) {
        *this = filter_core(other);
    }
    return *this;
}

filter_core::filter_core(filter_core&& other) noexcept = default;
filter_core& filter_core::operator=(filter_core&& other) noexcept = default;
filter_core::~filter_core() = default;

filter_core::state& filter_core::started() {
    if (!state_) {
        state_ = std::make_unique<state>();
    }
    return *state_;
}

std::streamsize filter_core::read(any_device& source, std::span<char> out) {
    return started().guard.run(
        [&] { return state_->as<read_side>(*this).read(source, std::as_writable_bytes(out)); });
}

void filter_core::write(any_device& destination, std::span<const char> bytes) {
    started().guard.run(
        [&] { state_->as<write_side>(*this).write(destination, std::as_bytes(bytes)); });
}

void filter_core::flush(any_device& destination) {
    if (state_) {
        state_->guard.run([&] {
            if (state_->is<write_side>()) {
                state_->as<write_side>(*this).flush(destination);
            }
        });
    }
}

std::streamoff filter_core::seek(any_device& next, std::streamoff offset,
                                 std::ios_base::seekdir from) {
    // Asking where a fresh filter is must not decide whether it reads or writes.
    const bool stays = offset == 0 && from == std::ios_base::cur;
    if (!state_ && stays) {
        return 0;
    }
    return static_cast<std::streamoff>(started().guard.run([&] {
        return stays && state_->is<write_side>()
                   ? state_->as<write_side>(*this).position()
                   : state_->as<read_side>(*this).seek(next, offset, from);
    }));
}

void filter_core::close_input() {
    // Boost may close both sides of a filter that is written to, the input first.
    if (state_ && !state_->is<write_side>()) {
        std::exchange(state_, nullptr)->guard.run([] {});
    }
}

void filter_core::close_output(any_device& destination) {
    started();
    const std::unique_ptr<state> ending = std::move(state_);
    ending->guard.run([&] { ending->as<write_side>(*this).finish(destination); });
}

std::uint64_t seek_target(std::streamoff offset, std::ios_base::seekdir from,
                          std::uint64_t position, std::uint64_t size) {
    const std::uint64_t base = from == std::ios_base::beg   ? 0
                               : from == std::ios_base::cur ? position
                                                            : size;
    // Going below 0 wraps round to beyond the limit.
    const std::uint64_t target = base + static_cast<std::uint64_t>(offset);
    if (target > std::uint64_t{std::numeric_limits<std::streamoff>::max()}) {
        throw error(errc::invalid_argument,
                    offset < 0 ? "cannot seek before the start" : "cannot seek that far");
    }
    return target;
}

}  // namespace huffstream::detail
