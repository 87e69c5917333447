// Decides which bytes of a text are values. The format leaves that to the encoder, but every
// digit must be in a value, and no newline may be.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "kernels/text.hpp"

namespace huffstream::model::lines {

enum class style : std::uint8_t {
    words,   ///< Words with a digit in them: numbers, times, addresses, ids.
    quoted,  ///< Those, and whole quoted strings, as in access logs.
    fields,  ///< All that lies between spaces and brackets, if it has a digit or a slash.
};

class tokenizer {
public:
    explicit tokenizer(const kernels::kernel& kernel) noexcept
        : kernel_(&kernels::text_kernel_for(kernel)) {}

    /// Takes the values out of `chunk`, which starts at `origin` in its block, and lists them at
    /// `values`. The result holds until the next call.
    kernels::extracted_chunk extract_values(byte_view chunk, std::size_t origin, style token_style,
                                            std::uint32_t* values);

private:
    const kernels::text_kernel* kernel_;
    buffer masks_;
    buffer text_;
    buffer line_ends_;
};

}  // namespace huffstream::model::lines
