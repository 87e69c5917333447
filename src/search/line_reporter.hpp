#pragma once

// This folder finds lines. For each block, on any thread:
//
//   skip_test      tells from a lines frame's templates and literals that no required word is there
//   line_selector  otherwise searches the decoded block: `word_finder` first, then the matcher
//
// Then, in order, `line_reporter` deals with all that crosses blocks: lines, context and gaps. It
// keeps what it may yet need in a `line_history`. search.cpp feeds it from a scan or from plain
// bytes.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "search/line_history.hpp"
#include "search/line_selector.hpp"

namespace huffstream::searching {

/// Thrown when the handler wants no more lines.
struct search_ended {};

/// A place in the contents.
struct text_place {
    std::uint64_t offset = 0;
    std::uint64_t newlines = 0;
};

/// Takes blocks in order, and shows the selected lines with their context.
class line_reporter {
public:
    /// All must outlive it. Frames are judged by `tests`.
    line_reporter(const search_options::fields& options, const line_selector& selector,
                  std::span<const skip_test* const> tests, const line_handler& show);

    void add(text_place at, std::string_view block, std::size_t newlines,
             const block_selection& selected);

    /// Takes a frame in which no line can match, with each test's verdict. Returns false if its
    /// text is needed all the same, for a line that began before it or as context. It must then be
    /// added as a block.
    bool pass_over(const stream::scanned_frame& frame, std::span<const block_verdict> verdicts);

    /// The text ends here, for good or at a gap.
    void end_text();

    /// Forgets the open line.
    void discard_text() noexcept;

    /// Tells the caller of a fault, or throws it.
    void report(const error& fault) const;

    /// How many frames were passed over, and had to be decoded later.
    [[nodiscard]] std::uint64_t frames_recalled() const noexcept {
        return history_.frames_decoded();
    }

private:
    [[nodiscard]] bool open_line_may_match() const;
    void extend_open_line(std::size_t size);
    void close_open_line(std::string_view rest, bool has_newline);
    [[nodiscard]] std::uint64_t context_due(std::uint64_t number) const noexcept;
    void show_run(text_place at, std::string_view block, const block_selection::run& lines,
                  std::span<const line_part> parts);
    void show_before(std::string_view lines, text_place end);
    void show_after(std::string_view lines, std::uint64_t offset);
    void show(std::string_view line, text_place at, bool selected,
              std::span<const line_part> parts = {});

    const search_options::fields* options_;
    const line_selector* selector_;
    std::span<const skip_test* const> tests_;
    const line_handler* show_;
    line_history history_;
    /// Where the text so far ends.
    text_place end_;
    /// As far as it is known.
    std::size_t open_size_ = 0;
    /// One for each test while some of the open line has been passed over, and else none.
    std::vector<skip_test::trail> trails_;
    /// The number of the last line shown since the start or a gap, or 0.
    std::uint64_t last_shown_ = 0;
    std::uint64_t after_due_ = 0;
    std::vector<line_part> parts_;
};

}  // namespace huffstream::searching
