#pragma once

// Shows any Boost.Iostreams device to the library as a `neighbour`.

#include <ios>
#include <streambuf>
#include <string>
#include <type_traits>

#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/detail/adapter/non_blocking_adapter.hpp>
#include <boost/iostreams/detail/streambuf/linked_streambuf.hpp>
#include <boost/iostreams/operations.hpp>
#include <boost/iostreams/traits.hpp>

#include <huffstream/detail/filter_core.hpp>
#include <huffstream/error.hpp>

namespace huffstream::detail {

using chain_link = boost::iostreams::detail::linked_streambuf<char, std::char_traits<char>>;

template <class Device, class Mode>
inline constexpr bool has_mode =
    std::is_convertible_v<typename boost::iostreams::category_of<Device>::type, Mode>;

/// Inside `compose(filter, filter)` the device claims to be for input, whichever way it is used.
template <class Filter, class Device, class Claimed>
inline constexpr bool has_mode<boost::iostreams::detail::composite_device<Filter, Device, Claimed>,
                               boost::iostreams::output> =
    has_mode<Filter, boost::iostreams::output>&& has_mode<Device, boost::iostreams::output>;

template <class Device>
class boost_neighbour final : public neighbour {
public:
    explicit boost_neighbour(Device& device) noexcept : device_(device) {}

    std::streamsize read([[maybe_unused]] char* out,
                         [[maybe_unused]] std::streamsize size) override {
        if constexpr (has_mode<Device, boost::iostreams::input>) {
            return boost::iostreams::read(device_, out, size);
        } else {
            throw error(errc::invalid_argument, "the filter's device cannot be read");
        }
    }

    std::streamsize write([[maybe_unused]] const char* bytes,
                          [[maybe_unused]] std::streamsize size) override {
        if constexpr (!has_mode<Device, boost::iostreams::output>) {
            throw error(errc::invalid_argument, "the filter's device cannot be written to");
        } else if constexpr (is_composite) {
            return device_.write(bytes, size);
        } else {
            return boost::iostreams::write(device_, bytes, size);
        }
    }

    bool flush() override {
        if constexpr (has_mode<Device, boost::iostreams::output>) {
            // A composite says false merely because its filter is not flushable.
            return boost::iostreams::flush(device_) || is_composite;
        } else {
            return true;
        }
    }

    bool confirm_flush() override {
        if constexpr (is_link) {
            return (device_.*&link_access::strict_sync)();
        } else if constexpr (has_mode<Device, boost::iostreams::output>) {
            return boost::iostreams::flush(device_);
        } else {
            return true;
        }
    }

    bool rewind([[maybe_unused]] std::streamsize size) override {
        if constexpr (has_mode<Device, boost::iostreams::input_seekable>) {
            return boost::iostreams::seek(device_, -size, std::ios_base::cur, std::ios_base::in) !=
                   std::streampos(-1);
        } else {
            return false;
        }
    }

    std::streambuf* link() override {
        if constexpr (is_link) {
            return &device_;
        } else {
            return nullptr;
        }
    }

private:
    static constexpr bool is_link = std::is_same_v<Device, chain_link>;
    static constexpr bool is_composite = requires(Device & device) { device.second(); };

    /// A link's `sync` drops its device's verdict. Only this protected member passes it on.
    struct link_access : chain_link {
        using chain_link::strict_sync;
    };

    Device& device_;
};

template <class Device>
auto neighbour_for(Device& device) noexcept {
    return boost_neighbour<Device>(device);
}

/// The adapter would retry a dead sink for ever, so go round it.
template <class Device>
auto neighbour_for(boost::iostreams::non_blocking_adapter<Device>& adapter) noexcept {
    return neighbour_for(adapter.device_);
}

/// To flush `compose(first, second)`, Boost hands `first` a copy of `second` and then throws the
/// copy away, with whatever it has buffered. Nothing may be written to it.
template <class Device>
inline constexpr bool is_passing_copy = false;

template <class Filter, class Device, class Mode>
inline constexpr bool
    is_passing_copy<boost::iostreams::detail::composite_device<Filter, Device, Mode>> =
        !boost::is_reference_wrapper<Filter>::value;

}  // namespace huffstream::detail
