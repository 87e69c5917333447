#include <huffstream/time_range.hpp>

#include "times/time_window.hpp"

namespace huffstream {
namespace {

times::moment moment_of(time_range::instant time) {
    const auto whole = std::chrono::floor<std::chrono::seconds>(time);
    // The whole seconds of the earliest instant are too early to be one.
    const auto rest = time.time_since_epoch() % std::chrono::seconds(1);
    const auto fraction =
        std::chrono::nanoseconds(rest.count() < 0 ? rest + std::chrono::seconds(1) : rest);
    return {whole.time_since_epoch().count(), static_cast<std::uint32_t>(fraction.count())};
}

}  // namespace

time_range::time_range(instant now) : fields_(std::make_unique<fields>()) {
    fields_->now = moment_of(now);
}

time_range::time_range(const time_range& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}

time_range::~time_range() = default;

time_range& time_range::operator=(const time_range& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

time_range& time_range::since(std::string_view time) {
    fields_->since = times::parse_bound(time, fields_->now);
    return *this;
}

time_range& time_range::until(std::string_view time) {
    fields_->until = times::parse_bound(time, fields_->now);
    return *this;
}

time_range& time_range::since(instant time) {
    fields_->since = {moment_of(time), true};
    return *this;
}

time_range& time_range::until(instant time) {
    fields_->until = {moment_of(time), true};
    return *this;
}

time_range& time_range::format(std::string_view pattern) {
    fields_->format = times::given_format(pattern);
    return *this;
}

bool time_range::is_reversed() const {
    const auto& since = fields_->since;
    const auto& until = fields_->until;
    if (!since || !until) {
        return false;
    }
    return since->is_instant == until->is_instant ? until->time < since->time
                                                  : until->as_instant() < since->as_instant();
}

const time_range::fields& time_range::get() const noexcept {
    return *fields_;
}

}  // namespace huffstream
