#pragma once

// The part of <huffstream/filter.hpp> that is compiled into the library, and so knows no Boost.
// Nothing in namespace `detail` is for users, but its layouts and symbols are in their programs.
//
// A filter shows each call's device to its `filter_core` as an `any_device`. The first read or
// write then starts one of two classes in src/filter, each with an encoder or a decoder inside:
//
//   source -> read_side  (coder -> output_queue)                -> the filter's reader
//   writer -> write_side (coder -> sink_writer -> link_buffer)  -> sink

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <ios>
#include <memory>
#include <span>
#include <streambuf>
#include <string>

#include <huffstream/export.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {

/// How a filter treats flushes, and a sink that stalls.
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
/// may be short or 0, and -1 is the end. This name is part of released symbols; the code calls it
/// `any_device`.
class HUFFSTREAM_API neighbour {
public:
    virtual std::streamsize read(char* out, std::streamsize size) = 0;
    virtual std::streamsize write(const char* bytes, std::streamsize size) = 0;
    /// False on a failure that Boost reports.
    virtual bool flush() = 0;
    /// Flushes. True only if that is known to have worked.
    virtual bool confirm_flush() = 0;
    /// Goes back by `size` bytes of input, if it can.
    virtual bool rewind(std::streamsize size) = 0;
    /// The next link, if the filter is in a chain and may move the bytes in its buffer.
    virtual std::streambuf* link() = 0;

protected:
    ~neighbour() = default;
};

using any_device = neighbour;

enum class direction : std::uint8_t { compress, decompress };

/// One stream at a time through an encoder or decoder, read or written.
class HUFFSTREAM_API filter_core {
public:
    filter_core(direction way, const params& settings, const filter_options& options);
    /// A copy has the settings, and no stream.
    filter_core(const filter_core& other) noexcept;
    filter_core& operator=(const filter_core& other) noexcept;
    filter_core(filter_core&& other) noexcept;
    filter_core& operator=(filter_core&& other) noexcept;
    ~filter_core();

    std::streamsize read(any_device& source, std::span<char> out);
    void write(any_device& destination, std::span<const char> bytes);
    void flush(any_device& destination);
    std::streamoff seek(any_device& next, std::streamoff offset, std::ios_base::seekdir from);
    void close_input();
    void close_output(any_device& destination);

private:
    class HUFFSTREAM_LOCAL state;

    HUFFSTREAM_LOCAL state& started();

    direction direction_;
    params settings_;
    filter_options options_;
    std::unique_ptr<state> state_;
};

/// Writes a sample to `link`, whose device appends to `received`, and tells whether all of it
/// arrived. `compacting` lets it move the bytes in the link's buffer.
HUFFSTREAM_API bool delivers_intact(std::streambuf& link, const std::string& received,
                                    bool compacting);

/// Where a seek leads, from `position` in contents of `size` bytes. Before the start, or beyond
/// what a `std::streamoff` holds, is `errc::invalid_argument`.
HUFFSTREAM_API std::uint64_t seek_target(std::streamoff offset, std::ios_base::seekdir from,
                                         std::uint64_t position, std::uint64_t size);

/// `archive::read`, but a fault throws only if there is no good byte before it.
HUFFSTREAM_API std::size_t read_intact(const archive& contents, std::uint64_t offset,
                                       std::span<char> out);

}  // namespace detail
}  // namespace huffstream
