#include "filter/link_buffer.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include <huffstream/error.hpp>

namespace huffstream::filter {
namespace {

constexpr int end_of_file = std::char_traits<char>::eof();

struct streambuf_access : std::streambuf {
    using std::streambuf::epptr;
    using std::streambuf::overflow;
    using std::streambuf::pbase;
    using std::streambuf::pbump;
    using std::streambuf::pptr;
    using std::streambuf::setp;
};

struct put_area {
    static put_area of(std::streambuf& link) {
        return {(link.*&streambuf_access::pbase)(), (link.*&streambuf_access::pptr)(),
                (link.*&streambuf_access::epptr)()};
    }

    void give_to(std::streambuf& link) const {
        (link.*&streambuf_access::setp)(start, end);
        (link.*&streambuf_access::pbump)(static_cast<int>(next - start));
    }

    bool operator==(const put_area&) const = default;

    char* start;
    char* next;
    char* end;
};

}  // namespace

void link_buffer::attach(std::streambuf* link) noexcept {
    // A new link may have the address of one that was popped, but has no put area yet.
    if (link != link_ || link == nullptr || put_area::of(*link).start == nullptr) {
        link_ = nullptr;
        kind_ = kind::direct;
    }
}

std::size_t link_buffer::attach(std::streambuf* link, std::span<const std::byte> bytes) {
    attach(link);
    if (link == link_) {
        return 0;
    }
    link_ = link;
    (link->*&streambuf_access::overflow)(end_of_file);  // sets up the area
    put_area area = put_area::of(*link);
    if (area.start == nullptr) {
        return 0;
    }
    start_ = area.start;
    end_ = area.end;

    // With its area cut to nothing, Boost's buffered link refuses a byte, and the link of an array
    // stores it all the same. The byte is a real one, so no link can put a wrong one in the output.
    const put_area cut{area.next, area.next, area.next};
    cut.give_to(*link);
    const bool taken = link->sputc(std::to_integer<char>(bytes.front())) != end_of_file;
    const put_area after = put_area::of(*link);
    if (!taken && after == cut) {
        kind_ = kind::buffered;
        area.give_to(*link);
    } else if (taken && after == put_area{cut.start, cut.next + 1, cut.end}) {
        ++area.next;
        area.give_to(*link);
    } else if (area.next != area.start) {
        throw error(errc::io, "cannot write: the next link's buffer is of an unknown design");
    } else {
        kind_ = kind::unknown;
        if (after == cut) {
            area.give_to(*link);
        }
    }
    return taken ? 1 : 0;
}

std::ptrdiff_t link_buffer::compact() {
    if (kind_ == kind::direct) {
        return 0;
    }
    put_area area = put_area::of(*link_);
    if (area.end != end_) {
        kind_ = kind::unknown;
    }
    if (kind_ == kind::buffered && area.start != start_) {
        if (std::less()(area.start, start_) || std::less()(area.next, area.start) ||
            std::less()(end_, area.next)) {
            discard();
            throw error(errc::io, "cannot write: the sink has failed");
        }
        area.next = std::copy(area.start, area.next, start_);
        area.start = start_;
        area.give_to(*link_);
    }
    return area.next - area.start;
}

void link_buffer::discard() {
    if (kind_ == kind::buffered) {
        put_area{start_, start_, end_}.give_to(*link_);
    }
}

}  // namespace huffstream::filter
