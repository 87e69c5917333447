#pragma once

// The forms that one line of a listing can take.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace huffstream::explain {

/// A symbol with its code.
struct entry {
    /// One byte, or the UTF-8 of one character.
    std::string symbol;
    /// The symbol as messages show it.
    std::string name;
    /// 0s and 1s.
    std::string bits;
};

/// "message:", "message (11 bytes):" or the like.
struct message_label {
    std::optional<std::uint64_t> size;
    /// What follows on the line.
    std::u32string_view rest;
};

bool is_space(char32_t character) noexcept;

/// What may stand between the bits of a message.
bool is_filler(char32_t character) noexcept;

bool is_comment(std::u32string_view line) noexcept;

/// A blank line, a rule, or a heading such as "Symbol  Code".
bool is_decoration(std::u32string_view line);

/// "block" or "block 2".
bool is_block_label(std::u32string_view line);

std::optional<message_label> read_message_label(std::u32string_view line);

/// Whether the line has nothing but bits, fillers and a comment.
bool has_only_bits(std::u32string_view line) noexcept;

/// The line's entries, or none if it has another form. Throws `listing_fault` where it has their
/// form but a symbol is in doubt.
std::vector<entry> read_entries(std::u32string_view line);

}  // namespace huffstream::explain
