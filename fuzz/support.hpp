#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/bytes.hpp"
#include "kernels/kernel.hpp"
#include "support/samples.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t capacity);

namespace huffstream::fuzz {

/// Larger results are passed over: they would only be slower. Many limits lie at 2^18.
inline constexpr std::size_t max_plain_size = (std::size_t{1} << 18) + 1024;

/// Aborts, which libFuzzer reports with the input, unless the promise holds.
void expect(bool holds, std::string_view promise);

/// For choices that the input has no room for. The same input gives the same ones.
test::random_source random_for(byte_view input);

const kernels::kernel& any_kernel(test::random_source& random);

/// Whether the archive's headers declare more than `max_plain_size` in all, wherever they stand.
bool declares_too_much(byte_view archive);

/// Mutates an archive, and then mostly mends its checksums, so that the change is looked at.
std::size_t mutate_archive(byte_span room, std::size_t size, unsigned seed);

}  // namespace huffstream::fuzz
