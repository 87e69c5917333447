#include "stamps/stamp_reader.hpp"

#include <algorithm>

#include "kernels/probes.hpp"
#include "kernels/select.hpp"

namespace huffstream::stamps {
namespace {

/// Four of the eight bytes of stamp.cpp's anchors: "????d:?d" in one bucket, "d???dd?d" in another.
constexpr auto anchor_probes = [] {
    constexpr std::array<std::size_t, kernels::probe_count> distances = {0, 4, 5, 7};
    constexpr std::uint8_t clock = 1;
    constexpr std::uint8_t number = 2;
    std::array<kernels::probe, kernels::probe_count> probes{};
    for (std::size_t k = 0; k < probes.size(); ++k) {
        probes[k].distance = distances[k];
        for (std::size_t byte = 0; byte < 256; ++byte) {
            const bool is_number = is_digit(static_cast<char>(byte));
            const bool is_clock = k == 0 || (k == 2 ? byte == ':' : is_number);
            const auto buckets =
                static_cast<std::uint8_t>((is_clock ? clock : 0) | (is_number ? number : 0));
            probes[k].by_byte[byte] = buckets;
            probes[k].by_low_nibble[byte % 16] |= buckets;
            probes[k].by_high_nibble[byte / 16] |= buckets;
        }
    }
    return probes;
}();

}  // namespace

std::size_t size_of_unstamped_lines(std::string_view text) noexcept {
    constexpr std::size_t reach = anchor_probes.back().distance;
    if (text.size() <= reach) {
        return 0;
    }
    const std::size_t anchor = kernels::probe_loop_for(kernels::active())(
        reinterpret_cast<const std::uint8_t*>(text.data()), text.size() - reach,
        anchor_probes.data());
    return text.substr(0, anchor).rfind('\n') + 1;
}

finding stamp_reader::parse(std::string_view line) noexcept {
    const found_stamp found = find_stamp(line);
    if (found.what == finding::time) {
        time_ = found.time;
        // The two bytes after the stamp must lie in the pattern's reach too.
        if (found.layout.depends_on != 0 && found.layout.depends_on + 2 <= pattern_size) {
            keep_pattern(line, found);
        }
    }
    return found.what;
}

void stamp_reader::keep_pattern(std::string_view line, const found_stamp& found) noexcept {
    layout_ = found.layout;
    scale_ = found.time.scale;
    high_unit_ = scale_.origin == origin::epoch ? 100 : 60;
    base_ = found.time.seconds - pair_at(&line[layout_.high_digits]) * high_unit_ -
            pair_at(&line[layout_.low_digits]);

    width_.fill(0xFF);
    std::copy_n(line.begin(), layout_.depends_on, least_.begin());
    std::fill_n(width_.begin(), layout_.depends_on, 0);
    const auto allow = [this](std::size_t at, std::int64_t most) {
        least_[at] = '0';
        width_[at] = static_cast<std::uint8_t>(most);
    };
    for (const std::size_t pair : {layout_.high_digits, layout_.low_digits}) {
        allow(pair, high_unit_ / 10 - 1);
        allow(pair + 1, 9);
    }
    for (std::size_t i = 0; i < layout_.fraction_size; ++i) {
        allow(layout_.fraction + i, 9);
    }
}

}  // namespace huffstream::stamps
