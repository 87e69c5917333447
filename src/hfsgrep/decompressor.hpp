#pragma once

#include <atomic>
#include <exception>
#include <string>
#include <string_view>
#include <thread>

#include <huffstream/byte_source.hpp>
#include <huffstream/platform/child.hpp>

namespace huffstream::hfsgrep {

/// Another compressor's installed command, at work on some data. Failures are `errc::io`.
class decompressor {
public:
    /// `format` is as `format_name` gives it.
    decompressor(std::string_view format, byte_source packed);
    decompressor(const decompressor&) = delete;
    decompressor& operator=(const decompressor&) = delete;
    ~decompressor();

    [[nodiscard]] byte_source contents() const;

    /// For when the contents have ended. Throws unless that was their true end.
    void finish();

private:
    void feed(const byte_source& packed) noexcept;
    void stop_feeding() noexcept;

    std::string name_;
    platform::child command_;
    std::atomic<bool> is_stopping_ = false;
    std::exception_ptr read_failure_;
    std::thread feeder_;
};

}  // namespace huffstream::hfsgrep
