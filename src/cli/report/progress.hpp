#pragma once

#include <cstdint>
#include <string>

#include "io/input.hpp"
#include "io/output.hpp"
#include "options/options.hpp"

namespace huffstream::cli {

/// Reports on one input: the bar while it is worked on, and the summary afterwards.
class progress {
public:
    progress(const options& settings, const input& source, const output& target);
    progress(const progress&) = delete;
    progress& operator=(const progress&) = delete;
    ~progress();

    /// When `update` next has something to draw.
    [[nodiscard]] clock::time_point due() const noexcept { return due_; }

    /// Draws the bar if that is due.
    void update();

    /// Prints the summary, if one was asked for.
    void finish() const;

private:
    [[nodiscard]] std::uint64_t plain_size() const noexcept;
    [[nodiscard]] std::uint64_t compressed_size() const noexcept;
    [[nodiscard]] double seconds() const noexcept;
    [[nodiscard]] std::string rate_text() const;
    /// From 0 to 1, if the input's size is known.
    [[nodiscard]] std::optional<double> share_done() const noexcept;
    [[nodiscard]] std::string figures() const;
    [[nodiscard]] std::string bar_line(std::size_t width) const;

    const options& settings_;
    const input& source_;
    const output& target_;
    clock::time_point start_ = clock::now();
    clock::time_point due_ = never;
    bool on_terminal_;
};

}  // namespace huffstream::cli
