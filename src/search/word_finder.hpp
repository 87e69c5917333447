#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/probes.hpp"
#include "search/text_lines.hpp"
#include "search/word_set.hpp"

namespace huffstream::searching {

/// Finds the words of a set in text: a few by the kernel's probes, and a long list by hashing.
class word_finder {
public:
    /// No word may be empty.
    explicit word_finder(const word_set& words);

    [[nodiscard]] bool is_in(std::string_view text) const {
        return find_probed(text, 0) != text.size() || find_hashed(text, 0) != text.size();
    }

    /// Gives `visit` the start and the end of each line that holds a word, while it returns true.
    template <class Visitor>
    void for_each_line(std::string_view text, const Visitor& visit) const {
        std::size_t probed = find_probed(text, 0);
        std::size_t hashed = find_hashed(text, 0);
        while (std::min(probed, hashed) != text.size()) {
            const std::size_t at = std::min(probed, hashed);
            const std::size_t end = line_end(text, at);
            if (!visit(line_start(text, at), end)) {
                return;
            }
            probed = probed < end ? find_probed(text, end) : probed;
            hashed = hashed < end ? find_hashed(text, end) : hashed;
        }
    }

private:
    /// A word, and the place in it that the probes or the hash start from.
    struct anchored_word {
        std::u32string places;
        std::size_t anchor = 0;
    };

    /// Returns the words that are left for the probes.
    std::vector<std::u32string> prepare_hashing(const std::vector<std::u32string>& words);
    void prepare_probes(const std::vector<std::u32string>& words);
    [[nodiscard]] std::size_t hash_of(std::uint64_t key) const noexcept;

    /// The first anchor of a word from `from` on, or else the text's size.
    [[nodiscard]] std::size_t find_probed(std::string_view text, std::size_t from) const;
    [[nodiscard]] std::size_t find_hashed(std::string_view text, std::size_t from) const;
    [[nodiscard]] bool is_any_at(const std::vector<anchored_word>& words, std::string_view text,
                                 std::size_t at) const;

    std::vector<byte_set> choices_;

    kernels::probe_loop probe_loop_;
    std::array<kernels::probe, kernels::probe_count> probes_{};
    std::array<std::vector<anchored_word>, 8> buckets_;

    /// The bytes of a 64-bit word that make a key.
    std::uint64_t key_mask_ = 0;
    unsigned hash_shift_ = 0;
    /// One bit for each hash: whether a word has it. Each 64 of them share a chain.
    std::vector<std::uint64_t> hashes_used_;
    std::vector<std::vector<anchored_word>> chains_;
};

}  // namespace huffstream::searching
