#pragma once

#include <exception>

namespace huffstream::stream {

/// Makes the first exception that of every later call, so that a caller who swallows one cannot go
/// on to finish an archive with a hole in it.
class sticky_failure {
public:
    template <class Action>
    decltype(auto) run(const Action& action) {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        try {
            return action();
        } catch (...) {
            failure_ = std::current_exception();
            throw;
        }
    }

    [[nodiscard]] bool failed() const noexcept { return failure_ != nullptr; }

private:
    std::exception_ptr failure_;
};

}  // namespace huffstream::stream
