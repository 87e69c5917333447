#pragma once

#include <string>
#include <vector>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// Another program, found on the PATH and started without a shell. It has pipes for its input and
/// output. It is killed if it outlives this object.
class child {
public:
    explicit child(std::vector<std::string> arguments);
    child(const child&) = delete;
    child& operator=(const child&) = delete;
    ~child();

    /// One other thread may use these two.
    [[nodiscard]] int input() const noexcept { return input_.get(); }
    void close_input() noexcept { input_.close(); }

    [[nodiscard]] int output() const noexcept { return output_.get(); }

    /// Its exit status, or 128 plus the signal that killed it.
    int wait();
    void kill() const noexcept;

    /// The start of what it has written to standard error.
    [[nodiscard]] std::string errors() const;

private:
    /// 0 once it has been waited for.
    int id_ = 0;
    descriptor input_;
    descriptor output_;
    descriptor errors_;
};

}  // namespace huffstream::platform
