#pragma once

// Seeded inputs, the same on every machine.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>  // doctest prints error codes with it
#include <span>
#include <string_view>
#include <vector>

#include <huffstream/error.hpp>

namespace huffstream::test {

using bytes = std::vector<std::byte>;

/// SplitMix64 (Steele, Lea and Flood).
class random_source {
public:
    explicit random_source(std::uint64_t seed) : state_(seed) {}

    std::uint64_t next();
    /// From 0 up to, not including, `limit`.
    std::size_t below(std::size_t limit) { return next() % limit; }

private:
    std::uint64_t state_;
};

bytes to_bytes(std::string_view text);
std::string_view to_text(std::span<const std::byte> data);
void append(bytes& to, std::span<const std::byte> more);

/// Incompressible.
bytes random_bytes(std::size_t size, std::uint64_t seed = 1);
/// Up to `symbols` scattered byte values, with very unequal counts.
bytes skewed_bytes(std::size_t size, std::size_t symbols, std::uint64_t seed = 1);
/// Lines of a made-up service's log, cut at `size`.
bytes log_bytes(std::size_t size, std::uint64_t seed = 1);

/// The error that `action` throws, if it throws one.
template <class Action>
std::optional<error> error_of(Action&& action) {
    try {
        action();
    } catch (const error& thrown) {
        return thrown;
    }
    return std::nullopt;
}

/// Whether `action` throws an error with this cause.
template <class Action>
bool fails_with(errc cause, Action&& action) {
    const auto thrown = error_of(action);
    return thrown && thrown->code() == cause;
}

}  // namespace huffstream::test
