#pragma once

#include <bitset>
#include <string>
#include <unordered_map>
#include <vector>

#include <huffstream/search.hpp>

namespace huffstream {

namespace searching {
using byte_set = std::bitset<256>;
}

struct word_set::fields {
    /// Each distinct choice of bytes, kept once so that long lists stay small. None is empty or has
    /// a newline.
    std::vector<searching::byte_set> choices;
    /// For each place of each word, the number of its choice.
    std::vector<std::u32string> words;
    std::unordered_map<searching::byte_set, char32_t> numbers;
};

}  // namespace huffstream
