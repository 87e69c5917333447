#include "platform/huge_pages.hpp"

#include <sys/mman.h>

#include <cstdint>

#include "platform/system.hpp"

namespace huffstream::platform {

byte_span dense_room(buffer& memory, std::size_t size) {
#if HUFFSTREAM_LINUX
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    // Clearing a huge page takes about as long as the faults of this much.
    constexpr std::size_t least_size = std::size_t{300} << 10;
    if (size >= least_size) {
        const std::size_t pages = (size + huge_page - 1) / huge_page * huge_page;
        const byte_span all = memory.room(pages + huge_page);
        const std::size_t start = (0 - reinterpret_cast<std::uintptr_t>(all.data())) % huge_page;
        ::madvise(&all[start], pages, MADV_HUGEPAGE);  // it is only advice
        // Asking for no more lets AddressSanitizer see an overrun.
        return memory.room(start + size).subspan(start);
    }
#endif
    return memory.room(size);
}

}  // namespace huffstream::platform
