#pragma once

// The part of <huffstream/filter.hpp> that is compiled into the library, and so knows no Boost.
// Nothing in namespace `detail` is for users.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <ios>
#include <memory>
#include <span>
#include <streambuf>

#include <huffstream/export.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {

/// How a filter treats its neighbours.
struct filter_options {
    /// Whether `std::flush` and `std::endl` leave the block open. Each flush that is obeyed costs
    /// a frame, so set this for code that ends every line with `std::endl`.
    bool ignore_flushes = false;
    /// How long a sink may keep returning 0 before it counts as dead, which is `errc::io`. To
    /// Boost a failed `std::ostream` and a full non-blocking socket look the same.
    std::chrono::milliseconds timeout{2000};
};

class archive;

namespace detail {

/// What comes after a filter, for the length of one call. It follows Boost's conventions: a count
/// may be short or 0, and -1 is the end.
class HUFFSTREAM_API neighbour {
public:
    virtual std::streamsize read(char* out, std::streamsize size) = 0;
    virtual std::streamsize write(const char* bytes, std::streamsize size) = 0;
    /// False on a failure that Boost reports.
    virtual bool flush() = 0;
    /// Flushes again. True only if that is known to have worked.
    virtual bool confirm_flush() = 0;
    /// Goes back by `size` bytes of input, if it can.
    virtual bool rewind(std::streamsize size) = 0;
    /// The next link, if the filter is in a chain.
    virtual std::streambuf* link() = 0;

protected:
    ~neighbour() = default;
};

enum class direction : std::uint8_t { compress, decompress };

/// One stream at a time through an encoder or decoder, pulled or pushed.
class HUFFSTREAM_API filter_core {
public:
    filter_core(direction way, const params& settings, const filter_options& options);
    /// A copy has the settings, and no stream.
    filter_core(const filter_core& other) noexcept;
    filter_core& operator=(const filter_core& other) noexcept;
    filter_core(filter_core&& other) noexcept;
    filter_core& operator=(filter_core&& other) noexcept;
    ~filter_core();

    std::streamsize read(neighbour& source, std::span<char> out);
    void write(neighbour& destination, std::span<const char> bytes);
    void flush(neighbour& destination);
    std::streamoff seek(neighbour& next, std::streamoff offset, std::ios_base::seekdir from);
    void close_input();
    void close_output(neighbour& destination);

private:
    class HUFFSTREAM_LOCAL state;

    HUFFSTREAM_LOCAL state& started();

    direction direction_;
    params settings_;
    filter_options options_;
    std::unique_ptr<state> state_;
};

/// Where a seek leads, from `position` in contents of `size` bytes. Before the start, or beyond
/// what a `std::streamoff` holds, is `errc::invalid_argument`.
HUFFSTREAM_API std::uint64_t seek_target(std::streamoff offset, std::ios_base::seekdir from,
                                         std::uint64_t position, std::uint64_t size);

/// `archive::read`, but a fault throws only if there is no good byte before it.
HUFFSTREAM_API std::size_t read_intact(const archive& contents, std::uint64_t offset,
                                       std::span<char> out);

}  // namespace detail
}  // namespace huffstream
