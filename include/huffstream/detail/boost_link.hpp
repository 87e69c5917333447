#pragma once

// All that the filters assume about a link, which is the private stream buffer that Boost puts
// round each filter and device of a chain.

#include <algorithm>
#include <cstddef>
#include <ios>
#include <istream>
#include <ostream>
#include <streambuf>
#include <string>
#include <type_traits>

#include <boost/core/typeinfo.hpp>
#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/detail/adapter/mode_adapter.hpp>
#include <boost/iostreams/detail/streambuf/linked_streambuf.hpp>
#include <boost/iostreams/flush.hpp>
#include <boost/iostreams/stream_buffer.hpp>
#include <boost/ref.hpp>

#include <huffstream/detail/filter_core.hpp>
#include <huffstream/error.hpp>

namespace huffstream::detail {

using chain_link = boost::iostreams::detail::linked_streambuf<char, std::char_traits<char>>;

struct link_access : chain_link {
    using chain_link::component_impl;
    using chain_link::component_type;
    using chain_link::strict_sync;
};

/// Flushes the link's device if it is a `Stream`. Boost wraps a standard stream in an adapter that
/// passes on no flush.
template <class Mode, class Stream>
bool flush_wrapped(chain_link& link) {
    using adapter = boost::iostreams::detail::mode_adapter<Mode, Stream>;
    using reference = boost::reference_wrapper<Stream>;
    if constexpr (std::is_same_v<typename adapter::component_type, reference> &&
                  std::is_standard_layout_v<adapter> && sizeof(adapter) == sizeof(reference)) {
        if ((link.*&link_access::component_type)() == BOOST_CORE_TYPEID(adapter)) {
            // An object of standard layout has the address of its only member.
            void* const component = (link.*&link_access::component_impl)();
            return boost::iostreams::flush(static_cast<reference*>(component)->get());
        }
    }
    return true;
}

/// Flushes a link and its device, and returns the device's result, which `sync` would drop.
inline bool flush_link(chain_link& link) {
    using boost::iostreams::bidirectional;
    using boost::iostreams::output;
    return (link.*&link_access::strict_sync)() && flush_wrapped<output, std::ostream>(link) &&
           flush_wrapped<output, std::iostream>(link) &&
           flush_wrapped<output, std::streambuf>(link) &&
           flush_wrapped<bidirectional, std::iostream>(link) &&
           flush_wrapped<bidirectional, std::streambuf>(link);
}

/// Takes 0, 1, 2, 3 and 4 bytes, by turns.
class short_sink {
public:
    using char_type = char;
    using category = boost::iostreams::sink_tag;

    explicit short_sink(std::string& received) noexcept : received_(&received) {}

    std::streamsize write(const char* bytes, std::streamsize size) {
        size = std::min(size, calls_++ % 5);
        received_->append(bytes, static_cast<std::size_t>(size));
        return size;
    }

private:
    std::string* received_;
    std::streamsize calls_ = 0;
};

/// Whether the library may move the bytes in a link's buffer, which is how it works round a fault
/// in Boost. A sample goes through a `Link` once to find out, so that a Boost that has changed
/// gets no wrong bytes. If the sample is spoilt either way, that is `errc::io`.
template <class Link = boost::iostreams::stream_buffer<short_sink>>
bool may_compact_links() {
    const auto works = [](bool compacting) {
        constexpr std::streamsize buffer_size = 8;
        std::string received;
        Link link(short_sink(received), buffer_size);
        return delivers_intact(link, received, compacting);
    };
    static const bool compacting = works(true);
    static const bool usable = compacting || works(false);
    if (!usable) {
        throw error(errc::io,
                    "cannot write: this version of Boost loses or repeats bytes in a "
                    "chain; use compose(filter, device)");
    }
    return compacting;
}

}  // namespace huffstream::detail
