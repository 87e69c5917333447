// Decides which bytes of a text are values. The format leaves that to the encoder, but every
// digit must be in a value, and no newline may be.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "kernels/text.hpp"
#include "kernels/wide.hpp"
#include "model/lines/text_form.hpp"

namespace huffstream::model::lines {

enum class style : std::uint8_t {
    words,   ///< Words with a digit in them: numbers, times, addresses, ids.
    quoted,  ///< Those, and whole quoted strings, as in access logs.
    fields,  ///< All that lies between spaces and brackets, if it has a digit or a slash.
    names,   ///< Those, and any with a dot or an underscore. For builds, tests and stack traces.
    pairs,   ///< As `words`, but each `name=` or `"name":` starts a piece. For optional fields.
};

class tokenizer {
public:
    explicit tokenizer(const kernels::kernel& kernel) noexcept
        : kernel_(&kernels::text_kernel_for(kernel)), is_wide_(kernels::has_avx2(kernel)) {}

    /// Takes the values out of `chunk`, which starts at `origin` in its block, and lists them at
    /// `values`. The result holds until the next call.
    kernels::extracted_chunk extract_values(byte_view chunk, std::size_t origin, style token_style,
                                            text_form form, std::uint32_t* values);

private:
    std::uint64_t* classify(byte_view chunk, const kernels::byte_classes& classes);
    std::uint64_t* mark_values(byte_view chunk, style token_style, bool with_dates);
    std::uint64_t* mark_utf16_values(byte_view chunk, style token_style, text_form form);

    const kernels::text_kernel* kernel_;
    bool is_wide_;
    buffer low_bytes_;
    buffer masks_;
    buffer text_;
    buffer line_ends_;
};

}  // namespace huffstream::model::lines
