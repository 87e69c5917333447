#pragma once

// Filters and a source for Boost.Iostreams. They need Boost's headers, and none of its libraries.
//
// Three things that no filter can mend:
// - An istream turns errors into `badbit`. Set `exceptions(std::ios::badbit)`, or check `bad()`.
// - Destructors swallow errors. Call `reset()` on the chain, and close and check a std::ofstream.
// - `copy` closes its sink even when its source throws, which finishes an archive of partial data.

#include <cstddef>
#include <cstdint>
#include <ios>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/pipeline.hpp>
#include <boost/iostreams/positioning.hpp>
#include <boost/iostreams/traits.hpp>

#include <huffstream/archive.hpp>
#include <huffstream/detail/boost_neighbour.hpp>
#include <huffstream/detail/filter_core.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {
namespace detail {

inline constexpr std::streamsize filter_buffer_size = std::streamsize{64} << 10;

/// The members of `compressor` and `decompressor`. Boost calls them; users rarely do.
///
/// A filter serves one thread at a time, and touches a device only during the call that it is
/// passed to. It is read or written, not both, until it is closed. It allocates at its first use,
/// and a copy has the same settings but no share in the stream. After any exception, a device's
/// included, every call up to and including `close` throws the same one.
class basic_filter {
public:
    using char_type = char;
    struct category : boost::iostreams::dual_use,
                      boost::iostreams::input_seekable,
                      boost::iostreams::filter_tag,
                      boost::iostreams::multichar_tag,
                      boost::iostreams::closable_tag,
                      boost::iostreams::flushable_tag,
                      boost::iostreams::optimally_buffered_tag {};

    /// Returns a count, which may be short; 0 if the source would block; -1 at a verified end.
    template <class Source>
    std::streamsize read(Source& source, char* out, std::streamsize size) {
        auto next = neighbour_for(source);
        return core_.read(next, {out, static_cast<std::size_t>(size)});
    }

    /// Takes everything, or throws.
    template <class Sink>
    std::streamsize write(Sink& destination, const char* bytes, std::streamsize size) {
        auto next = neighbour_for(destination);
        core_.write(next, {bytes, static_cast<std::size_t>(size)});
        return size;
    }

    /// Passes on all that was written and flushes the sink, or throws. When reading, or with
    /// nothing new, it does nothing. In `compose(filter, filter)` it cannot, and returns false.
    template <class Sink>
    bool flush([[maybe_unused]] Sink& destination) {
        if constexpr (!is_passing_copy<Sink>) {
            auto next = neighbour_for(destination);
            core_.flush(next);
        }
        return !is_passing_copy<Sink>;
    }

    /// Positions count the bytes read from the filter, or written to it. A reader goes forward by
    /// skipping, and backward by starting again, which needs a source that can seek. A writer can
    /// only be asked where it is. What cannot be done is `errc::invalid_argument`.
    template <class Device>
    std::streampos seek(Device& device, boost::iostreams::stream_offset offset,
                        std::ios_base::seekdir from) {
        auto next = neighbour_for(device);
        return core_.seek(next, offset, from);
    }

    /// Ends the stream, and makes the filter ready for another even if it throws. A reader may
    /// stop anywhere.
    template <class Device>
    void close(Device& device, std::ios_base::openmode side) {
        auto next = neighbour_for(device);
        if (side == std::ios_base::in) {
            core_.close_input();
        } else {
            core_.close_output(next);
        }
    }

    [[nodiscard]] std::streamsize optimal_buffer_size() const noexcept {
        return filter_buffer_size;
    }

protected:
    basic_filter(direction way, const params& settings, const filter_options& options)
        : core_(way, settings, options) {}

private:
    filter_core core_;
};

}  // namespace detail

/// Compresses what is written to it, or read through it. Without flushes it gives the same bytes
/// as `compress`. Closing writes the end frame, but never after an error. A sink that fails or
/// stays full is `errc::io`, unless it throws something of its own.
class compressor : public detail::basic_filter {
public:
    compressor() : compressor(params{}) {}
    /// Settings out of range are `errc::invalid_argument`.
    explicit compressor(const params& settings, const filter_options& options = {})
        : basic_filter(detail::direction::compress, settings, options) {}
};
BOOST_IOSTREAMS_PIPABLE(compressor, 0)

/// Restores an archive, or several joined, that is read through it or written to it. It passes on
/// only verified bytes, each block as soon as its frame has arrived. Damage and truncation throw
/// `error` after the last good byte; when it is written to, truncation shows on closing.
class decompressor : public detail::basic_filter {
public:
    decompressor() : decompressor(params{}) {}
    /// Of `settings` it reads only `threads`. With more than one it works a few frames ahead of
    /// its reader, so keep to one for a live source that blocks.
    explicit decompressor(const params& settings, const filter_options& options = {})
        : basic_filter(detail::direction::decompress, settings, options) {}
};
BOOST_IOSTREAMS_PIPABLE(decompressor, 0)

/// An archive's contents as a seekable source: `seekg` decodes only the frame that it lands in.
/// Errors are those of `archive`, so an unfinished archive gives what it has, then
/// `errc::truncated`. Copies share the archive but not the position, so each may serve a thread.
class archive_source {
public:
    using char_type = char;
    struct category : boost::iostreams::input_seekable,
                      boost::iostreams::device_tag,
                      boost::iostreams::optimally_buffered_tag {};

    /// Opens a file, which stays open until the last copy is gone.
    explicit archive_source(const std::string& path)
        : archive_(std::make_shared<const archive>(path)) {}

    /// Reads an archive that is open already. Null is `errc::invalid_argument`.
    explicit archive_source(std::shared_ptr<const archive> opened) : archive_(std::move(opened)) {
        if (!archive_) {
            throw error(errc::invalid_argument, "an archive_source needs an archive");
        }
    }

    /// Returns a count, which may be short, or -1 at the end.
    std::streamsize read(char* out, std::streamsize size) {
        const std::size_t count =
            detail::read_intact(*archive_, position_, {out, static_cast<std::size_t>(size)});
        position_ += count;
        return count == 0 ? -1 : static_cast<std::streamsize>(count);
    }

    /// Past the end is allowed, as in a file; before the start is `errc::invalid_argument`.
    std::streampos seek(boost::iostreams::stream_offset offset, std::ios_base::seekdir from) {
        position_ = detail::seek_target(offset, from, position_, archive_->size());
        return static_cast<std::streamoff>(position_);
    }

    [[nodiscard]] std::streamsize optimal_buffer_size() const noexcept {
        return detail::filter_buffer_size;
    }

    /// The archive, for its sizes and line offsets. It lives as long as any copy of this source.
    [[nodiscard]] const archive& contents() const noexcept { return *archive_; }

private:
    std::shared_ptr<const archive> archive_;
    std::uint64_t position_ = 0;
};

}  // namespace huffstream

// Boost cannot deduce one mode from a category that is both dual-use and seekable.
template <>
struct boost::iostreams::mode_of<huffstream::compressor> {
    using type = boost::iostreams::dual_use;
};

template <>
struct boost::iostreams::mode_of<huffstream::decompressor> {
    using type = boost::iostreams::dual_use;
};
