// What the library can say without coding anything.

#include <huffstream/huffstream.hpp>

#include "frame/header.hpp"
#include "kernels/select.hpp"

namespace huffstream {

static_assert(signature_size == frame::header_size && max_block_size == frame::max_size);

bool is_archive(std::span<const std::byte> start) noexcept {
    return frame::resembles_header(as_numbers(start));
}

std::string_view version() noexcept {
    return HUFFSTREAM_VERSION;
}

std::string_view kernel_name() {
    return kernels::active().name;
}

}  // namespace huffstream
