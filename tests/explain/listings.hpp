#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "explain/listing_parser.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

/// Gives a parser all of `input`, `step` bytes at a time.
template <class Consumer>
void feed(Consumer& consumer, std::span<const std::byte> input, std::size_t step) {
    for (std::size_t at = 0; at < input.size(); at += step) {
        consumer.write(input.subspan(at, std::min(step, input.size() - at)));
    }
    consumer.finish();
}

inline std::string from_bits(std::string_view listing, std::size_t step = 100'000) {
    std::string data;
    explain::listing_parser parser([&](auto piece) { data += to_text(piece); });
    feed(parser, std::as_bytes(std::span(listing)), step);
    return data;
}

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

}  // namespace huffstream::test
