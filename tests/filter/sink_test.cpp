// Sinks that fail quietly, and links whose buffers differ from Boost's.

#include <cerrno>
#include <cstring>
#include <fstream>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/filter/counter.hpp>
#include <boost/iostreams/tee.hpp>

#include "filter/chains.hpp"

namespace huffstream::test {
namespace {

constexpr filter_options no_waiting{.timeout = std::chrono::milliseconds(0)};

/// Buffers as a file stream does, and like one tells why a write failed only through errno. A
/// write that fails has passed on a few bytes, which stay in the buffer too.
class failing_buffer : public std::streambuf {
public:
    failing_buffer(int cause, int failures) : cause_(cause), failures_(failures) {}

    std::string written;

private:
    int sync() override {
        if (!pending_.empty() && failures_ != 0) {
            --failures_;
            written += pending_.substr(0, 1);
            errno = cause_;
            return -1;
        }
        written += std::exchange(pending_, {});
        return 0;
    }

    std::streamsize xsputn(const char* from, std::streamsize size) override {
        if (pending_.size() > 8192 && sync() != 0) {
            return 0;
        }
        pending_.append(from, from + size);
        return size;
    }

    int cause_;
    int failures_;
    std::string pending_;
};

/// The same as Boost's `file_sink`, over any stream buffer.
struct buffered_sink {
    using char_type = char;
    struct category : io::sink_tag, io::flushable_tag {};

    std::streamsize write(const char* from, std::streamsize size) {
        const std::streamsize taken = buffer->sputn(from, size);
        note_success();
        return taken;
    }

    bool flush() {
        note_success();
        return buffer->pubsync() == 0;
    }

    void note_success() const { errno = stray_errno != 0 ? stray_errno : errno; }

    std::streambuf* buffer;
    /// What a call leaves in errno although it works.
    int stray_errno = 0;
};

enum class route : std::uint8_t { device, stream, stream_buffer, composed, behind_a_filter };
constexpr std::array all_routes = {route::device, route::stream, route::stream_buffer,
                                   route::composed, route::behind_a_filter};
/// Those on which the result of a flush comes back.
constexpr auto confirming_routes = std::span(all_routes).first<4>();

template <class Filter>
std::optional<error> error_sending(const Filter& filter, route way, buffered_sink device,
                                   std::string_view input) {
    std::ostream stream(device.buffer);
    io::filtering_ostream out;
    if (way == route::composed) {
        out.push(io::compose(filter, device));
    } else {
        out.push(filter);
    }
    if (way == route::behind_a_filter) {
        out.push(io::counter());
    }
    if (way == route::stream) {
        out.push(stream);
    } else if (way == route::stream_buffer) {
        out.push(*device.buffer);
    } else if (way != route::composed) {
        out.push(device);
    }
    out << input;
    return error_of([&] { out.reset(); });
}

/// How a link keeps the bytes that its device did not take.
enum class strategy : std::uint8_t {
    advances_start,
    moves_them_down,
    changes_buffers,
    writes_through_when_full,
    keeps_its_own_index,
};

/// A link that is correct, but not built as Boost's is.
template <class Device>
class unusual_link : public detail::chain_link {
public:
    /// `drains` makes a flush go on until the device has taken everything.
    unusual_link(strategy kind, Device device, bool drains = false)
        : kind_(kind), drains_(drains), device_(std::move(device)) {
        use(buffers_[0], 0);
    }

private:
    using buffer = std::array<char, 8>;

    void use(buffer& which, std::ptrdiff_t filled) {
        current_ = &which;
        sent_ = 0;
        setp(which.data(), which.data() + which.size());
        pbump(static_cast<int>(filled));
    }

    int sync() override {
        do {
            write_once();
        } while (drains_ && pptr() != pbase());
        return 0;
    }

    void write_once() {
        char* const first =
            kind_ == strategy::keeps_its_own_index ? current_->data() + sent_ : pbase();
        char* const last = pptr();
        char* const rest = first + (first < last ? device_.write(first, last - first) : 0);
        if (kind_ == strategy::changes_buffers) {
            buffer& other = buffers_[current_ == buffers_.data() ? 1 : 0];
            use(other, std::copy(rest, last, other.data()) - other.data());
        } else if (rest >= last) {
            use(*current_, 0);
        } else if (kind_ == strategy::moves_them_down) {
            std::memmove(current_->data(), rest, static_cast<std::size_t>(last - rest));
            use(*current_, last - rest);
        } else {
            sent_ = rest - current_->data();
            setp(rest, epptr());
            pbump(static_cast<int>(last - rest));
        }
    }

    int_type overflow(int_type next) override {
        if (next == traits_type::eof()) {
            return 0;
        }
        const char byte = traits_type::to_char_type(next);
        write_once();
        if (kind_ == strategy::writes_through_when_full && pptr() == pbase()) {
            return device_.write(&byte, 1) == 1 ? next : traits_type::eof();
        }
        return pptr() == epptr() ? traits_type::eof() : sputc(byte);
    }

    bool strict_sync() override { return sync() == 0; }
    void close_impl(std::ios::openmode /*side*/) override {}
    [[nodiscard]] bool auto_close() const override { return false; }
    void set_auto_close(bool /*close*/) override {}
    void* component_impl() override { return &device_; }
    [[nodiscard]] const boost::core::typeinfo& component_type() const override {
        return BOOST_CORE_TYPEID(Device);
    }

    strategy kind_;
    bool drains_;
    Device device_;
    std::array<buffer, 2> buffers_{};
    buffer* current_ = nullptr;
    std::ptrdiff_t sent_ = 0;
};

/// What the link of some other version of Boost might be.
template <strategy Kind, bool Drains>
struct other_boost : unusual_link<detail::short_sink> {
    other_boost(detail::short_sink device, std::streamsize /*size*/)
        : unusual_link(Kind, device, Drains) {}
};

}  // namespace

TEST_CASE(
    "a failed write throws and names its cause, whatever its errno and however it is reached") {
    const std::string plain = log_text(300);
    const std::string archive = packed(plain);
    for (int cause = 1; cause < 135; ++cause) {
        if (cause == EAGAIN || cause == EINTR || cause == EINPROGRESS || cause == ENOTTY) {
            continue;
        }
        const std::string message = "cannot write: " + std::generic_category().message(cause);
        for (const route way : all_routes) {
            CAPTURE(cause);
            CAPTURE(way);
            failing_buffer first(cause, -1);
            failing_buffer second(cause, -1);
            for (const auto& thrown : {error_sending(compressor(), way, {&first}, plain),
                                       error_sending(decompressor(), way, {&second}, archive)}) {
                CHECK((thrown && thrown->code() == errc::io && thrown->what() == message));
            }
        }
    }
}

TEST_CASE("a write that fails once throws, since a second try could repeat bytes") {
    for (const std::size_t size : {300U, 200'000U}) {
        for (const route way : all_routes) {
            CAPTURE(size);
            CAPTURE(way);
            failing_buffer buffer(ENOSPC, 1);
            CHECK(error_sending(compressor(small_blocks), way, {&buffer}, log_text(size)));
        }
    }
}

TEST_CASE("a failed flush throws even without an errno that says so") {
    for (const int cause : {0, EAGAIN, EINTR, ENOTTY}) {
        for (const route way : confirming_routes) {
            CAPTURE(cause);
            CAPTURE(way);
            failing_buffer buffer(cause, -1);
            CHECK(error_sending(compressor(), way, {&buffer}, "line\n"));
        }
    }
}

TEST_CASE("a failure behind a filter that flushes well is noticed") {
    failing_buffer buffer(EROFS, -1);
    std::string copy;
    io::filtering_ostream out(compressor() | io::tee(text_sink(copy)) | buffered_sink{&buffer});
    out << "line\n";
    CHECK(fails_with(errc::io, [&] { out.reset(); }));
}

TEST_CASE("a sink that works is not blamed for what it leaves in errno") {
    const std::string plain = log_text(30'000);
    for (const route way : confirming_routes) {
        CAPTURE(way);
        failing_buffer buffer(0, 0);
        CHECK(!error_sending(compressor(), way, {&buffer, ENOENT}, plain));
        CHECK(buffer.written == packed(plain));
    }
}

TEST_CASE("a flush reaches the file behind a standard stream, or fails") {
    failing_buffer buffer(0, 0);
    std::ostream stream(&buffer);
    io::filtering_ostream out(compressor{});
    out.push(stream);
    out << "line" << std::endl;
    CHECK(readable_part(buffer.written) == "line\n");

    std::ofstream full("/dev/full");
    io::filtering_ostream lost(compressor{});
    lost.push(full);
    CHECK((lost << "line" << std::endl).bad());
}

TEST_CASE("a sink that returns an impossible count is an error, and holds a true prefix") {
    struct raw_sink : io::sink {
        std::streamsize write(const char* from, std::streamsize size) {
            if (calls_left-- == 0) {
                return count;
            }
            text->append(from, from + size);
            return size;
        }

        std::string* text;
        int calls_left;
        std::streamsize count;
    };
    const std::string plain = log_text(30'000);
    for (const std::streamsize count : {-1, 5000}) {
        for (const int calls : {0, 2}) {
            std::string archive;
            io::filtering_ostream out(compressor(small_blocks, no_waiting) |
                                      raw_sink{{}, &archive, calls, count});
            out << plain;
            CHECK(fails_with(errc::io, [&] { out.reset(); }));
            CHECK(packed(plain, small_blocks).starts_with(archive));
        }
    }
}

TEST_CASE(
    "a link that is not built as Boost's gets the right bytes, or a true prefix and an error") {
    const std::string plain = log_text(3000);
    const std::string whole = packed(plain, small_blocks);
    for (const strategy kind : {strategy::advances_start, strategy::moves_them_down,
                                strategy::changes_buffers, strategy::writes_through_when_full}) {
        for (const std::size_t most : {0U, 1U, 7U, 100U}) {
            CAPTURE(kind);
            CAPTURE(most);
            std::string archive;
            unusual_link link(kind, text_sink(archive, most == 0 ? unlimited : erratic(most)));
            detail::chain_link& next = link;
            compressor filter(small_blocks, no_waiting);
            const auto thrown = error_of([&] {
                io::write(filter, next, plain.data(), std::ssize(plain));
                io::close(filter, next, std::ios::out);
            });
            CHECK((thrown ? whole.starts_with(archive) : archive == whole));
            // A device that takes everything needs no help, and so must always work.
            CHECK((most != 0 || !thrown));
        }
    }
}

TEST_CASE("a Boost whose links would be spoilt by compacting is left alone, or refused") {
    CHECK(detail::may_compact_links());
    CHECK(!detail::may_compact_links<other_boost<strategy::keeps_its_own_index, true>>());
    CHECK(fails_with(errc::io,
                     detail::may_compact_links<other_boost<strategy::keeps_its_own_index, false>>));
}

}  // namespace huffstream::test
