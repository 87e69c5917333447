#pragma once

#include <cerrno>
#include <stdexcept>
#include <string>
#include <string_view>

#include <huffstream/platform/file.hpp>

namespace huffstream::cli {

/// An error whose text is a whole message: which file, what is wrong, and what to do.
class failure : public std::runtime_error {
public:
    explicit failure(const std::string& message) : std::runtime_error(message) {}
    /// `name` is already fit to print.
    failure(std::string_view name, std::string_view problem)
        : std::runtime_error(std::string(name) + ": " + std::string(problem)) {}
};

/// Standard output failed, so that there is no use in going on to the next file.
class fatal_failure : public failure {
public:
    explicit fatal_failure(const failure& cause) : failure(cause) {}
};

/// The output's reader has gone. That ends the process, without a message.
struct reader_gone {};

/// "NAME: cannot ACTION: " and the system's words for `errno`.
inline failure system_failure(std::string_view name, std::string_view action) {
    return {name, platform::system_error(action, errno).what()};
}

/// Calls `action`, and turns a failed system call into a `failure` that names the file.
template <class Action>
auto naming(std::string_view name, const Action& action) {
    try {
        return action();
    } catch (const platform::system_error& problem) {
        throw failure(name, problem.what());
    }
}

}  // namespace huffstream::cli
