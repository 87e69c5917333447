#pragma once

#include <exception>

namespace huffstream {

/// A payload breaks a rule of the format. The layers that throw it do not know where in the
/// archive they are; the frame layer turns it into an `error` that does.
class malformed : public std::exception {
public:
    /// `reason` is a literal that completes "the frame is damaged: ".
    explicit malformed(const char* reason) noexcept : reason_(reason) {}

    [[nodiscard]] const char* what() const noexcept override { return reason_; }

private:
    const char* reason_;
};

}  // namespace huffstream
