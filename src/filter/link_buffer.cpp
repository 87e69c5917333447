#include "filter/link_buffer.hpp"

#include <algorithm>
#include <string>

namespace huffstream::filter {
namespace {

constexpr int end_of_file = std::char_traits<char>::eof();

struct access : std::streambuf {
    using std::streambuf::epptr;
    using std::streambuf::overflow;
    using std::streambuf::pbase;
    using std::streambuf::pbump;
    using std::streambuf::pptr;
    using std::streambuf::setp;
};

struct put_area {
    explicit put_area(std::streambuf& link)
        : start((link.*&access::pbase)()),
          next((link.*&access::pptr)()),
          end((link.*&access::epptr)()) {}

    void give_to(std::streambuf& link) const {
        (link.*&access::setp)(start, end);
        (link.*&access::pbump)(static_cast<int>(next - start));
    }

    char* start;
    char* next;
    char* end;
};

/// The start of the link's buffer, if it has one. The put area of an array's link is none: it is
/// the array, and never empties. Only that link takes a byte when its area is cut to nothing, and
/// the first real byte then overwrites it.
char* find_buffer(std::streambuf& link) {
    (link.*&access::overflow)(end_of_file);  // sets up the area
    const put_area area(link);
    if (area.start == nullptr) {
        return nullptr;
    }
    (link.*&access::setp)(area.next, area.next);
    const bool refused = link.sputc(0) == end_of_file;
    area.give_to(link);
    return refused ? area.start : nullptr;
}

}  // namespace

void link_buffer::attach(std::streambuf* link) {
    // A new link may have the address of one that was popped, but has no put area yet.
    if (link == nullptr) {
        start_ = nullptr;
    } else if (link != link_ || put_area(*link).start == nullptr) {
        start_ = find_buffer(*link);
    }
    link_ = link;
}

std::ptrdiff_t link_buffer::mend() {
    if (start_ == nullptr) {
        return 0;
    }
    put_area area(*link_);
    if (area.start != start_) {
        area.next = std::copy(area.start, area.next, start_);
        area.start = start_;
        area.give_to(*link_);
    }
    return area.next - area.start;
}

}  // namespace huffstream::filter
