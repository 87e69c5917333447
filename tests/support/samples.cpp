#include "support/samples.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <string>

namespace huffstream::test {

std::uint64_t random_source::next() {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31);
}

bytes to_bytes(std::string_view text) {
    const auto view = std::as_bytes(std::span(text));
    return {view.begin(), view.end()};
}

std::string_view to_text(std::span<const std::byte> data) {
    return {reinterpret_cast<const char*>(data.data()), data.size()};
}

void append(bytes& to, std::span<const std::byte> more) {
    to.insert(to.end(), more.begin(), more.end());
}

bytes random_bytes(std::size_t size, std::uint64_t seed) {
    random_source random(seed);
    bytes result(size);
    for (auto& byte : result) {
        byte = static_cast<std::byte>(random.next());
    }
    return result;
}

bytes skewed_bytes(std::size_t size, std::size_t symbols, std::uint64_t seed) {
    random_source random(seed);
    std::array<std::uint8_t, 256> values{};
    std::iota(values.begin(), values.end(), 0);
    for (std::size_t i = values.size(); i > 1; --i) {
        std::swap(values[i - 1], values[random.below(i)]);
    }
    bytes result(size);
    for (auto& byte : result) {
        byte = std::byte{values[random.below(1 + random.below(1 + random.below(symbols)))]};
    }
    return result;
}

bytes log_bytes(std::size_t size, std::uint64_t seed) {
    static constexpr std::array<const char*, 4> events = {
        " INFO  accepted connection from 10.0.3.", " DEBUG cache hit for key user:",
        " WARN  slow query, rows=", " INFO  GET /api/orders status=200 bytes="};
    random_source random(seed);
    std::uint64_t clock = 1'700'000'000'000;
    std::string text;
    while (text.size() < size) {
        clock += random.below(300);
        text += std::to_string(clock);
        text += " [worker-" + std::to_string(random.below(8)) + "]";
        text += events[random.below(events.size())];
        text += std::to_string(random.below(1 + random.below(5000))) + "\n";
    }
    text.resize(size);
    return to_bytes(text);
}

}  // namespace huffstream::test
