#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "search/line_reporter.hpp"
#include "search/utf16.hpp"

namespace huffstream::searching {

/// One search through blocks, wherever they come from. It tells UTF-16 from its first two bytes.
class text_search {
public:
    /// Both must outlive it.
    text_search(const search_options::fields& options, const line_handler& show);

    /// Any thread may call these, on any block.
    [[nodiscard]] block_selection select_in(std::string_view block) const;
    [[nodiscard]] const line_selector& selector() const noexcept { return selector_; }
    /// Each test's verdict on a lines frame; none if the frame must be decoded.
    [[nodiscard]] std::vector<block_verdict> judge(const model::lines::parsed_payload& outline,
                                                   const stream::scanned_frame& frame) const;
    [[nodiscard]] bool can_pass_over() const noexcept { return !tests_.empty() && !is_utf16_; }

    /// These take the blocks in order, as those of `line_reporter` do.
    void add(text_place at, std::string_view block, std::size_t newlines,
             const block_selection& selected);
    bool pass_over(const stream::scanned_frame& frame, std::span<const block_verdict> verdicts);
    void end_text();

    [[nodiscard]] const line_reporter& reporter() const noexcept { return reporter_; }

private:
    void look_for_mark(text_place at, std::string_view block);
    void add_converted(std::string_view text);

    const search_options::fields* options_;
    std::vector<const skip_test*> tests_;
    line_selector selector_;
    line_reporter reporter_;
    std::uint8_t first_byte_ = 0;
    std::optional<utf16_converter> converter_;
    /// Tells the workers that searching a block as it stands is of no use.
    std::atomic<bool> is_utf16_ = false;
    text_place converted_;
};

}  // namespace huffstream::searching
