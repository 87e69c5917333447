#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include <huffstream/huffstream.hpp>
#include <huffstream/log_writer.hpp>
#include <huffstream/platform/attributes.hpp>

namespace huffstream {

struct log_options::fields {
    int level = 6;
    std::optional<unsigned> threads;
    std::chrono::milliseconds flush_timeout{1000};
    std::chrono::milliseconds sync_interval{5000};
    rotation_period period = rotation_period::never;
    std::uint64_t rotation_size = 0;
    std::uint64_t max_files = 0;
    bool compacts = true;
    int source = platform::no_source;
    notice_handler notify;
    std::function<bool()> keep_waiting;

    /// How the log is coded. Throws if any of the fields is out of range.
    [[nodiscard]] params coding() const;

    /// How long after its arrival a byte is coded.
    [[nodiscard]] std::chrono::microseconds flush_delay() const noexcept;
    /// How long after a frame is written it is synced.
    [[nodiscard]] std::chrono::microseconds sync_delay() const noexcept;
};

}  // namespace huffstream
