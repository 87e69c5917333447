#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kernels/kernel.hpp"
#include "search/options.hpp"

namespace huffstream::searching {

/// The selected lines among those that start and end in one block. Its first line and what follows
/// its last newline are left out, since they may be parts of longer lines.
struct block_selection {
    /// Neighbouring lines. One that has parts stands alone.
    struct run {
        std::uint32_t start;
        /// After the last line's newline.
        std::uint32_t end;
        std::uint32_t newlines_before;
        /// Its parts follow those of the run before, up to here.
        std::uint32_t parts_end;
    };

    std::vector<run> runs;
    std::vector<line_part> parts;
};

/// Decides which lines are selected. Any number of threads may use it.
class line_selector {
public:
    /// `options` must outlive it.
    explicit line_selector(const search_options::fields& options);

    /// Leaves in `parts` what the matcher noted.
    bool selects(std::string_view line, std::vector<line_part>& parts) const;

    [[nodiscard]] block_selection select_in(std::string_view block) const;

    [[nodiscard]] std::size_t count_newlines(std::string_view text) const;

private:
    /// The line is known to meet the first `met` requirements.
    bool matches(std::string_view line, std::size_t met, std::vector<line_part>& parts) const;

    const search_options::fields* options_;
    const kernels::kernel* kernel_;
};

}  // namespace huffstream::searching
