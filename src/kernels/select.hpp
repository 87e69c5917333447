#pragma once

#include <span>
#include <string_view>

#include "kernels/kernel.hpp"

namespace huffstream::kernels {

/// The kernels that this processor can run, fastest first.
std::span<const kernel* const> available();

/// The available kernel of that name, or `errc::invalid_argument`.
const kernel& named(std::string_view name);

/// The kernel that new encoders and decoders take: HUFFSTREAM_KERNEL's, or else the fastest.
const kernel& active();

/// Makes a kernel the active one while it lives, for tests, fuzzers and benchmarks.
class scoped_choice {
public:
    explicit scoped_choice(const kernel& choice) noexcept;
    scoped_choice(const scoped_choice&) = delete;
    scoped_choice& operator=(const scoped_choice&) = delete;
    ~scoped_choice();

private:
    const kernel* previous_;
};

}  // namespace huffstream::kernels
