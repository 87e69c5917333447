#include "archive/read_options.hpp"

#include <utility>

namespace huffstream {

void read_options::fields::check_suits(const byte_source& from) const {
    if (std::holds_alternative<archive_part>(wanted) && (wait || !from.seekable())) {
        throw error(errc::invalid_argument,
                    wait
                        ? "a part cannot be followed"
                        : "a part needs the whole size, which a pipe does not tell; name the file");
    }
}

read_options::read_options() : fields_(std::make_unique<fields>()) {}
read_options::read_options(const read_options& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}
read_options::~read_options() = default;

read_options& read_options::operator=(const read_options& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

read_options& read_options::select(const selection& wanted) {
    fields_->wanted = wanted;
    return *this;
}

read_options& read_options::threads(unsigned count) {
    fields_->threads = count;
    return *this;
}

read_options& read_options::allow_unfinished(bool allow) {
    fields_->allows_unfinished = allow;
    return *this;
}

read_options& read_options::follow(std::function<bool()> wait) {
    fields_->wait = std::move(wait);
    return *this;
}

read_options& read_options::on_progress(std::function<void(std::uint64_t)> report) {
    fields_->on_progress = std::move(report);
    return *this;
}

const read_options::fields& read_options::get() const noexcept {
    return *fields_;
}

}  // namespace huffstream
