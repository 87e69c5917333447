#pragma once

// Finding lines in an archive, on all cores, without decoding the frames that cannot hold one.

#include <huffstream/export.hpp>

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include <huffstream/byte_source.hpp>
#include <huffstream/error.hpp>
#include <huffstream/time_range.hpp>

namespace huffstream {

/// A search must hold a whole line, so a longer one is `errc::over_limit`.
inline constexpr std::size_t max_searched_line = std::size_t{256} << 20;

/// Fixed strings, of which a line must hold at least one. They are found anywhere in a line, also
/// inside longer words. The empty word is in every line, and one with a newline is in none.
class HUFFSTREAM_API word_set {
public:
    word_set();
    word_set(const word_set& other);
    word_set& operator=(const word_set& other);
    ~word_set();

    word_set& add(std::string_view word);

    /// Its ASCII letters match in either case.
    word_set& add_ignoring_case(std::string_view word);

    /// A word with a choice of bytes in each place, such as `[0-9]ms`.
    word_set& add_choices(std::span<const std::bitset<256>> places);

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// Some bytes of a line, counted from its start.
struct line_part {
    std::uint32_t offset = 0;
    std::uint32_t size = 0;
};

/// A line as a search shows it. It and its views are valid during the call only.
struct found_line {
    /// Without its newline.
    std::string_view text;
    /// From 1.
    std::uint64_t number = 0;
    /// Of its first byte in the contents.
    std::uint64_t offset = 0;
    /// False for a line of context.
    bool selected = false;
    /// Whether it comes straight after the line shown before.
    bool adjoins = false;
    /// What the matcher noted, if it accepted the line and that selected it.
    std::span<const line_part> parts;
};

/// Whether a line, given without its newline, matches. It may add to `parts`, which is empty, so
/// that finding them is not left to one thread. Several threads call it at once.
using line_matcher = std::function<bool(std::string_view line, std::vector<line_part>& parts)>;

/// Gets the lines one at a time and in order, on any of the threads. False ends the search.
using line_handler = std::function<bool(const found_line& line)>;

/// What to search for, and how. By default every line matches, and one thread is used.
class HUFFSTREAM_API search_options {
public:
    search_options();
    search_options(const search_options& other);
    search_options& operator=(const search_options& other);
    ~search_options();

    /// A line matches only if it holds one of these words. Each call adds such a condition; give
    /// the rarest words first. Frames are passed over by these alone. No line meets an empty set.
    search_options& require(const word_set& words);

    /// A line that holds the required words matches only if `matcher` agrees.
    search_options& match(line_matcher matcher);

    /// Selects the lines that do not match. No frame can then be passed over.
    search_options& invert(bool inverted = true);

    /// Also shows so many lines before and after each selected one.
    search_options& context(std::uint64_t before, std::uint64_t after);

    /// Searches only the lines in a range of times, which keep their numbers and offsets. Frames
    /// are then passed over by their times alone. `notify` is as for `extract`.
    search_options& within(const time_range& range, notice_handler notify = {});

    /// As `params::threads`.
    search_options& threads(unsigned count);

    /// Contents that start with a UTF-16 byte-order mark are searched and shown as UTF-8. Offsets
    /// then count the bytes of that, without the mark.
    search_options& convert_utf16(bool convert = true);

    /// Contents that start as an archive or another compressor's data, in which a search would find
    /// nothing, are `errc::invalid_argument`.
    search_options& refuse_compressed(bool refuse = true);

    /// Goes on past damage, and tells `report` of each fault in its place among the lines. The
    /// remains of a line on either side of a gap are searched as two lines.
    search_options& on_damage(std::function<void(const error& fault)> report);

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// The intact data frames that a search met before it ended.
struct search_summary {
    std::uint64_t frames_decoded = 0;
    std::uint64_t frames_passed_over = 0;
};

/// Shows `show` the selected lines of an archive, with their context. Each comes from verified
/// blocks. Of a frame that is passed over, only the header and the payload's own checksum are.
///
/// A live archive is searched as far as its whole frames go. One that is cut short is
/// `errc::truncated`. Faults are thrown after the lines before them, unless `on_damage` takes them.
HUFFSTREAM_API search_summary search(const byte_source& from, const line_handler& show,
                                     const search_options& options);

/// The same for bytes that are not compressed, so that a program can treat both alike.
HUFFSTREAM_API void search_plain(const byte_source& from, const line_handler& show,
                                 const search_options& options);

}  // namespace huffstream
