#include "search/options.hpp"

#include <algorithm>
#include <utility>

namespace huffstream {

search_options::search_options() : fields_(std::make_unique<fields>()) {}
search_options::search_options(const search_options& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}
search_options::~search_options() = default;

search_options& search_options::operator=(const search_options& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

search_options& search_options::require(const word_set& words) {
    if (std::ranges::none_of(words.get().words, [](const auto& word) { return word.empty(); })) {
        fields_->required.push_back(std::make_shared<const searching::requirement>(words));
    }
    return *this;
}

search_options& search_options::match(line_matcher matcher) {
    fields_->matcher = std::move(matcher);
    return *this;
}

search_options& search_options::invert(bool inverted) {
    fields_->inverted = inverted;
    return *this;
}

search_options& search_options::context(std::uint64_t before, std::uint64_t after) {
    fields_->before = before;
    fields_->after = after;
    return *this;
}

search_options& search_options::within(const time_range& range, notice_handler notify) {
    fields_->range = range;
    fields_->notify = std::move(notify);
    return *this;
}

search_options& search_options::threads(unsigned count) {
    fields_->threads = count;
    return *this;
}

search_options& search_options::convert_utf16(bool convert) {
    fields_->converts_utf16 = convert;
    return *this;
}

search_options& search_options::refuse_compressed(bool refuse) {
    fields_->refuses_compressed = refuse;
    return *this;
}

search_options& search_options::on_damage(std::function<void(const error&)> report) {
    fields_->on_damage = std::move(report);
    return *this;
}

const search_options::fields& search_options::get() const noexcept {
    return *fields_;
}

}  // namespace huffstream
