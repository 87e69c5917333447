#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <huffstream/huffstream.hpp>
#include <huffstream/platform/file.hpp>
#include <huffstream/platform/pipes.hpp>

#include "io/sparse_writer.hpp"

namespace huffstream::cli {

using platform::descriptor;

/// Where one input's result goes. This class itself writes to a stream: standard output, a FIFO or
/// a device, none of which can take back what it was given. Failures throw `failure`.
class output {
public:
    /// Standard output.
    output();
    /// With no descriptor, the bytes are counted and dropped.
    output(std::string name, descriptor file);
    output(const output&) = delete;
    output& operator=(const output&) = delete;
    virtual ~output() = default;

    /// May be called from any thread, one at a time. Throws `reader_gone` on a closed pipe.
    void write(std::span<const std::byte> bytes);
    void print(std::string_view text) { write(std::as_bytes(std::span(text))); }
    [[nodiscard]] sink as_sink() {
        return [this](std::span<const std::byte> bytes) { write(bytes); };
    }

    /// If it is a pipe, lets large writes overlap with its reader's reads. That pays only when
    /// another thread goes on coding meanwhile.
    void overlap_with_reader();

    /// If it is a file that allows it, leaves holes for long runs of zeros from now on.
    void leave_holes();

    /// Writes what is held back. `commit` does that too, so call it only after a failure.
    void finish_writing();

    /// Declares the result whole. With `durable`, a stored one has reached the disk on return.
    virtual void commit(bool durable);

    /// Whether the result is kept in a file of its own, so that its source may be removed.
    [[nodiscard]] virtual bool is_stored() const noexcept { return false; }

    /// For messages.
    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] virtual int file() const noexcept;
    [[nodiscard]] bool is_standard() const noexcept { return standard_; }
    /// Whether another program or a person takes the bytes as they come.
    [[nodiscard]] bool has_reader() const;
    [[nodiscard]] std::uint64_t bytes_written() const noexcept { return bytes_written_; }
    /// Whether a write has failed. That also wakes the reading loop, as it may happen on a worker.
    [[nodiscard]] bool has_failed() const noexcept { return failed_; }

protected:
    void adopt(descriptor file) noexcept { owned_ = std::move(file); }
    void sync() const;
    /// Syncs the folder that holds `path`, without which a new name may not outlast a power cut.
    void sync_folder(const std::string& path) const;
    void close();
    void note_failure() noexcept;

private:
    virtual void deliver(std::span<const std::byte> bytes);
    /// Sends what it can through the `pipe_relay`, and returns the bytes that are left to write.
    std::span<const std::byte> relay(std::span<const std::byte> bytes);
    [[noreturn]] void fail_write(const platform::system_error& problem);

    std::string name_;
    descriptor owned_;
    bool standard_ = false;
    bool overlaps_ = false;
    std::optional<platform::pipe_relay> relay_;
    std::optional<sparse_writer> sparse_;
    std::atomic<std::uint64_t> bytes_written_{0};
    std::atomic<bool> failed_{false};
};

}  // namespace huffstream::cli
