#include "model/lines/names.hpp"

#include <algorithm>

#include "base/malformed.hpp"
#include "model/lines/format.hpp"

namespace huffstream::model::lines {
namespace {

constexpr std::uint8_t latest_follower = 0;
constexpr std::uint8_t earlier_follower = 1;
constexpr std::uint8_t new_name = 2;
constexpr std::uint8_t first_direct = 3;
constexpr amount_range by_age{first_direct + direct_names, 16};

}  // namespace

void name_coder::write(std::span<const std::uint16_t> names, std::size_t name_count,
                       std::size_t direct_limit, byte_span symbols, bit_writer& bits) {
    followers_.assign(name_count, {});
    followers* const table = followers_.data();
    std::size_t known = 0;
    std::uint16_t previous = 0;
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::uint16_t name = names[i];
        followers& after = table[previous];
        auto symbol = static_cast<std::uint8_t>(first_direct + name);
        symbol = name == after.at(earlier_follower) ? earlier_follower : symbol;
        symbol = name == after.at(latest_follower) ? latest_follower : symbol;
        if (name == known) {
            symbol = new_name;
            ++known;
        } else if (name >= direct_limit && name != after.at(0) && name != after.at(1)) {
            symbol = write_amount(by_age, known - 1 - name, bits);
        }
        symbols[i] = symbol;
        after.note(name);
        previous = name;
    }
}

std::size_t name_coder::read(byte_view symbols, bit_reader& bits, std::size_t limit,
                             std::span<std::uint16_t> names) {
    followers_.assign(std::min(limit, symbols.size()) + 1, {});
    followers* const table = followers_.data();
    std::size_t known = 0;
    std::size_t previous = 0;
    for (std::size_t i = 0; i < symbols.size(); ++i) {
        const std::size_t symbol = symbols[i];
        followers& after = table[previous];
        // The latest follower changes nothing, and needs no check.
        if (symbol == latest_follower && known != 0) {
            previous = after.at(latest_follower);
            names[i] = static_cast<std::uint16_t>(previous);
            continue;
        }
        std::size_t name = symbol < new_name    ? after.at(symbol)
                           : symbol == new_name ? known
                                                : symbol - first_direct;
        known += symbol == new_name ? 1 : 0;
        if (symbol >= by_age.first) {
            if (symbol >= by_age.end()) {
                throw malformed("a symbol has no meaning");
            }
            name = known - 1 - read_amount(by_age, symbols[i], bits);
        }
        if (name >= known || known > limit) {
            throw malformed("a template or column does not exist");
        }
        names[i] = static_cast<std::uint16_t>(name);
        after.note(names[i]);
        previous = name;
    }
    return known;
}

}  // namespace huffstream::model::lines
