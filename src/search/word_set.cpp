#include "search/word_set.hpp"

#include <utility>

namespace huffstream {
namespace {

std::vector<searching::byte_set> places_of(std::string_view word, bool ignores_case) {
    std::vector<searching::byte_set> places;
    for (const char each : word) {
        const auto byte = static_cast<std::uint8_t>(each);
        places.emplace_back().set(byte);
        if (const unsigned lower = byte | 0x20U; ignores_case && lower >= 'a' && lower <= 'z') {
            places.back().set(byte ^ 0x20U);
        }
    }
    return places;
}

}  // namespace

word_set::word_set() : fields_(std::make_unique<fields>()) {}
word_set::word_set(const word_set& other) : fields_(std::make_unique<fields>(*other.fields_)) {}
word_set::~word_set() = default;

word_set& word_set::operator=(const word_set& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

word_set& word_set::add(std::string_view word) {
    return add_choices(places_of(word, false));
}

word_set& word_set::add_ignoring_case(std::string_view word) {
    return add_choices(places_of(word, true));
}

word_set& word_set::add_choices(std::span<const std::bitset<256>> places) {
    std::u32string word;
    for (searching::byte_set choice : places) {
        if (choice.reset('\n').none()) {
            return *this;
        }
        const auto [entry, is_new] =
            fields_->numbers.try_emplace(choice, static_cast<char32_t>(fields_->choices.size()));
        if (is_new) {
            fields_->choices.push_back(choice);
        }
        word += entry->second;
    }
    fields_->words.push_back(std::move(word));
    return *this;
}

const word_set::fields& word_set::get() const noexcept {
    return *fields_;
}

}  // namespace huffstream
