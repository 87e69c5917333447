#include "search/word_finder.hpp"

#include <bit>
#include <cstring>
#include <numeric>
#include <optional>

#include "kernels/select.hpp"

namespace huffstream::searching {
namespace {

/// With more words than this, the probes' buckets allow too much.
constexpr std::size_t most_probed_words = 40;
constexpr std::size_t shortest_key = 4;
constexpr std::size_t longest_key = 8;
/// Probes stay this close together, so that they suit the other words too.
constexpr std::size_t probe_span = 16;
/// Keys have this bit set in each byte, so that both cases of a letter give the same one.
constexpr std::uint8_t case_bit = 0x20;

/// A rough guess at the share of a log that is this byte. Only the speed depends on it.
double share_of_byte(std::size_t byte) {
    constexpr std::string_view letters_by_use = "etaorsincdlpmuhgfbkvywxjqz";
    const auto character = static_cast<char>(byte);
    if (const std::size_t rank = letters_by_use.find(static_cast<char>(byte | case_bit));
        rank != std::string_view::npos) {
        return ((byte & case_bit) != 0 ? 0.002 : 0.0003) *
               static_cast<double>(letters_by_use.size() - rank);
    }
    if (std::string_view(" 012:.\"").find(character) != std::string_view::npos) {
        return 0.05;
    }
    if (std::string_view("3456789-,/_=").find(character) != std::string_view::npos) {
        return 0.015;
    }
    return byte > ' ' && byte < 0x7F ? 0.003 : 0.0002;
}

double share_of(const byte_set& choice) {
    double sum = 0;
    for (std::size_t byte = 0; byte < choice.size(); ++byte) {
        sum += choice[byte] ? share_of_byte(byte) : 0;
    }
    return std::min(sum, 1.0);
}

/// The byte that a key has for every member of `choice`, if that is the same one.
std::optional<std::uint8_t> key_byte_of(const byte_set& choice) {
    std::optional<std::uint8_t> found;
    for (std::size_t byte = 0; byte < choice.size(); ++byte) {
        if (choice[byte]) {
            if (found && *found != (byte | case_bit)) {
                return std::nullopt;
            }
            found = static_cast<std::uint8_t>(byte | case_bit);
        }
    }
    return found;
}

using distances = std::array<std::size_t, kernels::probe_count>;

/// The share of all places that the probes let through for a word that is anchored so.
double share_passed(const std::u32string& word, std::size_t anchor, const distances& apart,
                    const std::vector<double>& shares) {
    double passed = 1;
    for (std::size_t k = 0; k < apart.size() && anchor + apart[k] < word.size(); ++k) {
        passed *= k != 0 && apart[k] == apart[k - 1] ? 1 : shares[word[anchor + apart[k]]];
    }
    return passed;
}

/// The distances between the rarest places of a word, and what share the probes then let through.
std::pair<double, distances> best_distances(const std::u32string& word,
                                            const std::vector<double>& shares) {
    std::pair<double, distances> best{2, {}};
    std::vector<std::size_t> places;
    for (std::size_t start = 0; start < word.size(); start += probe_span / 2) {
        places.resize(std::min(probe_span, word.size() - start));
        std::iota(places.begin(), places.end(), start);
        std::ranges::stable_sort(places, {}, [&](std::size_t at) { return shares[word[at]]; });
        places.resize(kernels::probe_count, places.front());
        std::ranges::sort(places);
        distances apart{};
        std::ranges::transform(places, apart.begin(),
                               [&](std::size_t at) { return at - places.front(); });
        best = std::min(best, {share_passed(word, places.front(), apart, shares), apart});
    }
    return best;
}

}  // namespace

word_finder::word_finder(const word_set& words)
    : choices_(words.get().choices), probe_loop_(kernels::probe_loop_for(kernels::active())) {
    const std::vector<std::u32string>& all = words.get().words;
    prepare_probes(all.size() > most_probed_words ? prepare_hashing(all) : all);
}

std::vector<std::u32string> word_finder::prepare_hashing(const std::vector<std::u32string>& words) {
    std::vector<std::optional<std::uint8_t>> key_bytes(choices_.size());
    std::ranges::transform(choices_, key_bytes.begin(), key_byte_of);
    const auto longest_run = [&](const std::u32string& word) {
        std::size_t longest = 0;
        std::size_t run = 0;
        for (const char32_t choice : word) {
            run = key_bytes[choice] ? run + 1 : 0;
            longest = std::max(longest, run);
        }
        return longest;
    };
    std::size_t key_size = longest_key;
    for (const std::u32string& word : words) {
        if (const std::size_t run = longest_run(word); run >= shortest_key) {
            key_size = std::min(key_size, run);
        }
    }
    key_mask_ = ~std::uint64_t{0} >> 8 * (longest_key - key_size);
    // At least 256 bits for each word keep false hits rare.
    hashes_used_.resize(4 * std::bit_ceil(words.size()));
    chains_.resize(hashes_used_.size());
    hash_shift_ = 64 - static_cast<unsigned>(std::countr_zero(64 * hashes_used_.size()));

    std::vector<std::u32string> left;
    for (const std::u32string& word : words) {
        // Ids share their prefixes, so each takes the key whose chain is the shortest so far.
        std::optional<std::size_t> best;
        std::size_t anchor = 0;
        std::uint64_t key = 0;
        for (std::size_t at = 0, run = 0; at < word.size(); ++at) {
            run = key_bytes[word[at]] ? run + 1 : 0;
            key = key >> 8 | std::uint64_t{key_bytes[word[at]].value_or(0)} << 8 * (key_size - 1);
            const std::size_t hash = hash_of(key);
            if (run >= key_size &&
                (!best || chains_[hash / 64].size() <= chains_[*best / 64].size())) {
                best = hash;
                anchor = at + 1 - key_size;
            }
        }
        if (best) {
            hashes_used_[*best / 64] |= std::uint64_t{1} << *best % 64;
            chains_[*best / 64].push_back({word, anchor});
        } else {
            left.push_back(word);
        }
    }
    return left;
}

void word_finder::prepare_probes(const std::vector<std::u32string>& words) {
    std::vector<double> shares(choices_.size());
    std::ranges::transform(choices_, shares.begin(), share_of);
    // All the words share the distances, so the one that is hardest to tell chooses them.
    std::pair<double, distances> hardest{-1, {}};
    for (const std::u32string& word : words) {
        hardest = std::max(hardest, best_distances(word, shares));
    }
    const distances& apart = hardest.second;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::u32string& word = words[i];
        std::size_t anchor = 0;
        for (std::size_t at = 1; at < word.size(); ++at) {
            if (share_passed(word, at, apart, shares) < share_passed(word, anchor, apart, shares)) {
                anchor = at;
            }
        }
        buckets_[i % buckets_.size()].push_back({word, anchor});
        const auto bucket = static_cast<std::uint8_t>(1U << i % buckets_.size());
        for (std::size_t k = 0; k < apart.size(); ++k) {
            for (std::size_t byte = 0; byte < 256; ++byte) {
                if (anchor + apart[k] >= word.size() || choices_[word[anchor + apart[k]]][byte]) {
                    probes_[k].by_low_nibble[byte % 16] |= bucket;
                    probes_[k].by_high_nibble[byte / 16] |= bucket;
                }
            }
        }
    }
    for (std::size_t k = 0; k < apart.size(); ++k) {
        kernels::probe& probe = probes_[k];
        probe.distance = apart[k];
        for (std::size_t byte = 0; byte < 256; ++byte) {
            probe.by_byte[byte] = probe.by_low_nibble[byte % 16] & probe.by_high_nibble[byte / 16];
        }
    }
}

std::size_t word_finder::hash_of(std::uint64_t key) const noexcept {
    constexpr std::uint64_t case_bits = 0x0101010101010101 * std::uint64_t{case_bit};
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    return ((key | case_bits) & key_mask_) * golden_ratio >> hash_shift_;
}

std::size_t word_finder::find_probed(std::string_view text, std::size_t from) const {
    if (buckets_.front().empty()) {
        return text.size();
    }
    const std::uint8_t* const bytes = as_bytes(text).data();
    // From here on some probes would fall past the end.
    const std::size_t limit = text.size() - std::min(text.size(), probes_.back().distance);
    for (std::size_t at = from; at < text.size(); ++at) {
        if (at < limit) {
            at += probe_loop_(bytes + at, limit - at, probes_.data());
        }
        unsigned allowed = 0xFF;
        for (const kernels::probe& probe : probes_) {
            if (at + probe.distance < text.size()) {
                allowed &= probe.by_byte[bytes[at + probe.distance]];
            }
        }
        for (; allowed != 0; allowed &= allowed - 1) {
            if (is_any_at(buckets_[static_cast<std::size_t>(std::countr_zero(allowed))], text,
                          at)) {
                return at;
            }
        }
    }
    return text.size();
}

std::size_t word_finder::find_hashed(std::string_view text, std::size_t from) const {
    if (chains_.empty()) {
        return text.size();
    }
    const std::uint8_t* const bytes = as_bytes(text).data();
    const auto is_at = [&](std::size_t at, std::uint64_t key) {
        const std::size_t hash = hash_of(key);
        return (hashes_used_[hash / 64] >> hash % 64 & 1) != 0 &&
               is_any_at(chains_[hash / 64], text, at);
    };
    std::size_t at = from;
    for (; at + longest_key <= text.size(); ++at) {
        if (is_at(at, load<std::uint64_t>(bytes + at))) {
            return at;
        }
    }
    for (; at < text.size(); ++at) {
        std::uint64_t key = 0;
        std::memcpy(&key, bytes + at, text.size() - at);
        if (is_at(at, key)) {
            return at;
        }
    }
    return text.size();
}

bool word_finder::is_any_at(const std::vector<anchored_word>& words, std::string_view text,
                            std::size_t at) const {
    return std::ranges::any_of(words, [&](const anchored_word& word) {
        return at >= word.anchor && at - word.anchor + word.places.size() <= text.size() &&
               std::equal(word.places.begin(), word.places.end(), &text[at - word.anchor],
                          [&](char32_t choice, char byte) {
                              return choices_[choice][static_cast<std::uint8_t>(byte)];
                          });
    });
}

}  // namespace huffstream::searching
