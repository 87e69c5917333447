#include "log/follow_options.hpp"

#include <utility>

namespace huffstream {

follow_options::follow_options() : fields_(std::make_unique<fields>()) {}
follow_options::follow_options(const follow_options& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}
follow_options::~follow_options() = default;

follow_options& follow_options::operator=(const follow_options& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

const follow_options::fields& follow_options::get() const noexcept {
    return *fields_;
}

follow_options& follow_options::across_rotation(bool enabled) {
    fields_->crosses_rotation = enabled;
    return *this;
}

follow_options& follow_options::allow_plain(bool allow) {
    fields_->allows_plain = allow;
    return *this;
}

follow_options& follow_options::within(const time_range& range) {
    fields_->range = range;
    return *this;
}

follow_options& follow_options::on_notice(notice_handler handler) {
    fields_->notify = std::move(handler);
    return *this;
}

}  // namespace huffstream
