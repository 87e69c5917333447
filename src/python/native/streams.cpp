// Encoder, Decoder and Appender. The Python classes keep two threads from using one at once.

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include <huffstream/appender.hpp>
#include <huffstream/huffstream.hpp>

#include "binding.hpp"

namespace huffstream::python {
namespace {

/// It writes its frames itself. Ctrl-C can come between any two lines of Python, and would there
/// cost frames that had been coded but not yet written.
class frame_encoder {
public:
    frame_encoder(int level, std::size_t block_size, unsigned threads)
        : coder_(std::make_unique<encoder>(
              [this](std::span<const std::byte> frames) {
                  const std::scoped_lock lock(mutex_);
                  frames_.insert(frames_.end(), frames.begin(), frames.end());
              },
              params{level, block_size, threads})) {}

    /// Each of these gives the frames that are ready to `send`, which returns how many bytes it
    /// took.
    void write(nb::handle data, nb::handle send) {
        const borrowed_bytes plain(data);
        for (std::span<const std::byte> rest = plain.bytes(); !rest.empty();) {
            code(send, [&] { rest = rest.subspan(take(rest)); });
            if (!rest.empty()) {
                check_signals();
            }
        }
    }

    void flush(nb::handle send) {
        code(send, [this] { without_gil([this] { coder_->flush(); }); });
    }

    void finish(nb::handle send) {
        code(send, [this] { without_gil([this] { coder_->finish(); }); });
    }

    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }
    /// Whether a call is under way, or has failed and so may have lost frames.
    [[nodiscard]] bool is_unsound() const noexcept { return is_unsound_; }

    /// For the child of a fork, which lacks the threads that the coder would wait for.
    void leak() noexcept {
        is_unsound_ = true;
        static_cast<void>(coder_.release());  // NOLINT(bugprone-unused-return-value)
    }

private:
    template <class Action>
    void code(nb::handle send, const Action& action) {
        if (std::exchange(is_unsound_, true)) {
            throw error(errc::io,
                        "a write has failed or is under way, so the archive is left unfinished");
        }
        action();
        for (nb::bytes frames = take_frames(); frames.size() != 0;) {
            const auto count = nb::cast<std::size_t>(waiting_for_gil([&] { return send(frames); }));
            if (count == 0 || count > frames.size()) {
                throw error(errc::io, "the file took none of the bytes that it was given, or more");
            }
            frames = nb::bytes(frames.c_str() + count, frames.size() - count);
        }
        is_unsound_ = false;
    }

    /// The bytes are copied with the GIL, so no other thread changes them while they are coded.
    std::size_t take(std::span<const std::byte> plain) {
        const std::span<std::byte> room = coder_->pending() != 0
                                              ? coder_->prepare()
                                              : without_gil([this] { return coder_->prepare(); });
        const std::size_t size = std::min(plain.size(), room.size());
        std::ranges::copy(plain.first(size), room.begin());
        if (size < room.size()) {
            coder_->commit(size);
        } else {
            without_gil([&] { coder_->commit(size); });
        }
        position_ += size;
        return size;
    }

    nb::bytes take_frames() {
        const std::scoped_lock lock(mutex_);
        nb::bytes taken(frames_.data(), frames_.size());
        frames_.clear();
        return taken;
    }

    std::uint64_t position_ = 0;
    bool is_unsound_ = false;
    std::mutex mutex_;
    std::vector<std::byte> frames_;
    /// Last, so that its threads stop before the frames are gone.
    std::unique_ptr<encoder> coder_;
};

class frame_decoder {
public:
    [[nodiscard]] std::size_t needed() const noexcept { return coder_.needed(); }

    /// Takes at most `needed()` bytes, and returns the block that they complete.
    nb::bytes write(const nb::bytes& data) {
        const borrowed_bytes archive(data);
        if (archive.bytes().size() > needed()) {
            throw nb::value_error("the file's read gave more bytes than it was asked for");
        }
        block_ = nb::bytes("", 0);
        // Waiting for the GIL again may take longer than a header does.
        constexpr std::size_t header_size = signature_size;
        if (needed() == header_size) {
            coder_.write(archive.bytes());
        } else {
            without_gil([&] { coder_.write(archive.bytes()); });
        }
        return std::exchange(block_, nb::bytes());
    }

    void finish() { coder_.finish(); }

private:
    nb::bytes block_;
    decoder coder_{[this](std::span<const std::byte> block) {
        with_gil([&] { return (block_ = nb::bytes(block.data(), block.size())).size(); });
    }};
};

class file_appender {
public:
    explicit file_appender(const nb::bytes& path)
        : file_(open(std::string(path.c_str(), path.size()))) {}

    std::size_t write(const nb::bytes& data) {
        const borrowed_bytes frames(data);
        without_gil([&] { file_.write_frames(frames.bytes()); });
        return frames.bytes().size();
    }

    void close() {
        without_gil([this] { file_.close(); });
    }

    [[nodiscard]] int fileno() const noexcept { return file_.native_handle(); }

    std::vector<nb::bytes> take_warnings() {
        std::vector<nb::bytes> taken;
        for (const std::string& each : std::exchange(warnings_, {})) {
            taken.emplace_back(each.data(), each.size());
        }
        return taken;
    }

private:
    appender open(const std::string& path) {
        append_options options;
        options.on_notice(
            [this](notice_level, const std::string& message) { warnings_.push_back(message); });
        return without_gil([&] { return appender(path, options); });
    }

    std::vector<std::string> warnings_;
    appender file_;
};

}  // namespace

void bind_streams(nb::module_& module) {
    nb::class_<frame_encoder>(module, "Encoder")
        .def(nb::init<int, std::size_t, unsigned>())
        .def("write", &frame_encoder::write)
        .def("flush", &frame_encoder::flush)
        .def("finish", &frame_encoder::finish)
        .def("leak", &frame_encoder::leak)
        .def_prop_ro("position", &frame_encoder::position)
        .def_prop_ro("is_unsound", &frame_encoder::is_unsound);
    nb::class_<frame_decoder>(module, "Decoder")
        .def(nb::init<>())
        .def("needed", &frame_decoder::needed)
        .def("write", &frame_decoder::write)
        .def("finish", &frame_decoder::finish);
    nb::class_<file_appender>(module, "Appender")
        .def(nb::init<const nb::bytes&>())
        .def("write", &file_appender::write)
        .def("close", &file_appender::close)
        .def("fileno", &file_appender::fileno)
        .def("take_warnings", &file_appender::take_warnings);
}

}  // namespace huffstream::python
