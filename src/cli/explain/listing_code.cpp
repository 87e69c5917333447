#include "explain/listing_code.hpp"

#include <utility>

#include "explain/listing_text.hpp"

namespace huffstream::explain {
namespace {

// They bound a code's memory, and leave room for the deepest tree of 256 symbols.
constexpr std::size_t max_bits = 256;
constexpr std::size_t max_symbols = 4096;

std::size_t side(char digit) {
    return digit == '1' ? 1 : 0;
}

}  // namespace

void prefix_code::add(entry next, std::uint64_t line) {
    placed_entry placed{std::move(next), line};
    if (placed.bits.size() > max_bits) {
        throw listing_fault("the code of " + placed.name + " is longer than " +
                            counted(max_bits, "bit"));
    }
    if (entries_.size() == max_symbols) {
        throw listing_fault("the code has more than " + counted(max_symbols, "symbol"));
    }
    if (const auto [first, is_new] = lines_by_symbol_.emplace(placed.symbol, line); !is_new) {
        throw listing_fault(placed.name + " already has a code, on line " +
                            std::to_string(first->second));
    }
    check_free(placed);

    std::size_t at = 0;
    for (const char digit : placed.bits) {
        if (nodes_[at].children[side(digit)] == 0) {
            nodes_[at].children[side(digit)] = static_cast<std::uint32_t>(nodes_.size());
            nodes_.push_back(
                {{}, static_cast<std::uint32_t>(entries_.size()), nodes_[at].depth + 1});
        }
        at = nodes_[at].children[side(digit)];
    }
    entries_.push_back(std::move(placed));
}

void prefix_code::check_free(const placed_entry& next) const {
    std::size_t at = 0;
    for (const char digit : next.bits) {
        at = nodes_[at].children[side(digit)];
        if (at == 0) {
            return;
        }
        if (is_leaf(at)) {
            break;
        }
    }
    const placed_entry& other = entries_[nodes_[at].owner];
    const std::string old_name = other.name + " (line " + std::to_string(other.line) + ")";
    if (other.bits == next.bits) {
        throw listing_fault(next.name + " and " + old_name + " have the same code, " + next.bits);
    }
    const std::string old_code = "the code " + other.bits + " of " + old_name;
    const std::string new_code = "the code " + next.bits + " of " + next.name;
    throw listing_fault(other.bits.size() < next.bits.size()
                            ? old_code + " is a prefix of " + new_code
                            : new_code + " is a prefix of " + old_code);
}

bool prefix_code::has(std::string_view bits) const noexcept {
    std::size_t at = 0;
    for (const char digit : bits) {
        at = nodes_[at].children[side(digit)];
        if (at == 0) {
            return false;
        }
    }
    return at != 0 && is_leaf(at);
}

std::string_view prefix_code::follow(bool bit) {
    const std::size_t next = nodes_[at_].children[bit ? 1 : 0];
    if (next == 0) {
        throw listing_fault(empty() ? "the symbols and their codes must come before the message"
                                    : "no code begins with " + leftover() + (bit ? "1" : "0"));
    }
    if (is_leaf(next)) {
        at_ = 0;
        return entries_[nodes_[next].owner].symbol;
    }
    at_ = next;
    return {};
}

std::string prefix_code::leftover() const {
    return at_ == 0 ? "" : entries_[nodes_[at_].owner].bits.substr(0, nodes_[at_].depth);
}

bool prefix_code::is_leaf(std::size_t index) const noexcept {
    return nodes_[index].children[0] == 0 && nodes_[index].children[1] == 0;
}

}  // namespace huffstream::explain
