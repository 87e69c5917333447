// Encoder, Decoder and Appender. They do no I/O of Python's: bytes go in, and bytes come out. The
// Python classes keep two threads from using one at once.

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include <huffstream/appender.hpp>
#include <huffstream/huffstream.hpp>

#include "binding.hpp"

namespace huffstream::python {
namespace {

class frame_encoder {
public:
    frame_encoder(int level, std::size_t block_size, unsigned threads)
        : coder_(
              [this](std::span<const std::byte> frames) {
                  const std::scoped_lock lock(mutex_);
                  frames_.insert(frames_.end(), frames.begin(), frames.end());
              },
              {level, block_size, threads}) {}

    /// Each of these returns the frames that are ready.
    nb::bytes write(nb::handle data) {
        const borrowed_bytes plain(data);
        // The bytes are copied with the GIL, so no other thread changes them while they are coded.
        for (std::span<const std::byte> rest = plain.bytes(); !rest.empty();) {
            const std::span<std::byte> room =
                coder_.pending() != 0 ? coder_.prepare()
                                      : without_gil([this] { return coder_.prepare(); });
            const std::size_t size = std::min(rest.size(), room.size());
            std::ranges::copy(rest.first(size), room.begin());
            rest = rest.subspan(size);
            if (size < room.size()) {
                coder_.commit(size);
            } else {
                without_gil([&] { coder_.commit(size); });
            }
        }
        return take_frames();
    }

    nb::bytes flush() {
        without_gil([this] { coder_.flush(); });
        return take_frames();
    }

    nb::bytes finish() {
        without_gil([this] { coder_.finish(); });
        return take_frames();
    }

private:
    nb::bytes take_frames() {
        const std::scoped_lock lock(mutex_);
        nb::bytes taken(frames_.data(), frames_.size());
        frames_.clear();
        return taken;
    }

    std::mutex mutex_;
    std::vector<std::byte> frames_;
    /// Last, so that its threads stop before the frames are gone.
    encoder coder_;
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
        const nb::gil_scoped_acquire gil;
        block_ = nb::bytes(block.data(), block.size());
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
        options.on_notice([this](notice_level level, const std::string& message) {
            if (level == notice_level::warning) {
                warnings_.push_back(message);
            }
        });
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
        .def("finish", &frame_encoder::finish);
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
