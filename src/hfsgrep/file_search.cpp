#include "file_search.hpp"

#include <array>
#include <atomic>
#include <optional>

#include <huffstream/formats.hpp>

#include "common/archive_signs.hpp"
#include "common/failure.hpp"
#include "common/text.hpp"
#include "common/time_options.hpp"
#include "decompressor.hpp"
#include "line_printer.hpp"

namespace huffstream::hfsgrep {
namespace {

/// Up to these sizes a file gets one thread, and the others search the files after it. At level 6
/// such an archive has about two frames.
constexpr std::uint64_t small_archive = std::uint64_t{256} << 10;
constexpr std::uint64_t small_plain_file = std::uint64_t{4} << 20;
/// Text is written in pieces of this size, once it is the file's turn.
constexpr std::size_t write_size = std::size_t{64} << 10;
/// With more than this, a search waits for that turn.
constexpr std::size_t most_held_text = std::size_t{512} << 10;
/// A file can be made that unpacks to itself.
constexpr int most_layers = 4;

/// What to add to an error's message.
const char* advice_on(const error& problem) {
    if (problem.code() == errc::unreadable_time) {
        return cli::time_format_advice;
    }
    return problem.code() == errc::invalid_argument ? "; use hfscat FILE | hfsgrep" : "";
}

bool has_compressed_name(std::string_view path) {
    return std::ranges::any_of(std::array{".gz", ".zst", ".xz", ".bz2", ".lz4"},
                               [&](const char* suffix) { return path.ends_with(suffix); });
}

class file_search {
public:
    file_search(const query& asked, const target& file, std::uint64_t number,
                ordered_output& output)
        : asked_(asked),
          settings_(asked.settings),
          file_(file),
          number_(number),
          output_(output),
          printer_(settings_, asked.colours, file.path,
                   settings_.names_files.value_or(file.was_found), result_.text,
                   [this] {
                       if (is_due()) {
                           write();
                       }
                   }),
          how_(asked.how) {
        how_.on_damage([this](const error& fault) { fail(fault.what(), true); });
        if (settings_.times) {
            how_.within(*settings_.times,
                        [this](notice_level, const std::string& message) { fail(message, true); });
        }
    }

    void run() {
        if (const platform::descriptor opened = open()) {
            try {
                search_open_file(opened.get());
            } catch (const platform::system_error& problem) {
                fail(problem.what(), false);
            } catch (const error& problem) {
                fail(std::string(problem.what()) + advice_on(problem), true);
            }
            print_summary();
        }
        result_.has_selected = count_ != 0;
        output_.finish(number_, std::move(result_));
    }

private:
    platform::descriptor open() {
        if (!file_.problem.empty()) {
            fail(file_.problem, false);
            return platform::descriptor();
        }
        // Reading a pipe takes its bytes, and may never end.
        if (!file_.is_regular) {
            take_turn();
        }
        try {
            platform::descriptor opened = file_.is_standard_input
                                              ? platform::duplicate(platform::standard_input)
                                              : platform::open_for_reading(file_.path);
            const platform::file_status status = platform::status_of(opened.get());
            if (settings_.prints != report::lines || settings_.max_count <= 1 ||
                !platform::is_regular(status) ||
                !platform::is_same_file(status, platform::status_of(platform::standard_output))) {
                return opened;
            }
            fail("input file is also the output", false);
        } catch (const platform::system_error& problem) {
            fail(problem.what(), false);
        }
        return platform::descriptor();
    }

    void search_open_file(int file) {
        if (settings_.max_count == 0) {
            return;
        }
        const std::optional<std::uint64_t> start =
            file_.is_standard_input ? platform::seekable_offset(file) : std::nullopt;
        search_source(byte_source::descriptor(file), 0);
        // As with grep, the next reader of a plain file goes on after the last line that -m took.
        if (start && is_plain_ && count_ == settings_.max_count) {
            platform::seek(file, std::min(*start + end_of_selected_, platform::size_of(file)));
        } else if (start) {
            platform::seek_to_end(file);
        }
    }

    void search_source(const byte_source& from, int layers) {
        const std::vector<std::byte> start = from.signature();
        const std::string_view format = format_name(start);
        if (is_archive(start) || (format.empty() && layers == 0 && !file_.is_standard_input &&
                                  cli::has_archive_name(file_.path, cli::default_suffix))) {
            search_archive(from);
        } else if (format.empty()) {
            is_plain_ = layers == 0;
            search_text(from, start);
        } else if (layers == most_layers) {
            fail("is compressed too many times over, and was not searched", true);
        } else {
            search_packed(format, from, layers);
        }
    }

    void search_archive(const byte_source& from) {
        choose_threads(from, small_archive);
        result_.frames = search(from, handler(), how_.refuse_compressed());
    }

    void search_text(const byte_source& from, std::span<const std::byte> start) {
        choose_threads(from, small_plain_file);
        if (is_plain_ && !cli::is_ascii_text(start) && has_compressed_name(file_.path)) {
            fail("is searched as it is: its name says compressed, but its first bytes do not",
                 true);
        }
        // An archive that has lost its start, or was added to a plain log, would pass for binary
        // data.
        std::atomic<bool> has_frames = false;
        const auto read = [&](std::uint64_t position, std::span<std::byte> out) {
            const std::size_t size = from.read(position, out);
            if (!has_frames && cli::holds_frame(out.first(size))) {
                has_frames = true;
            }
            return size;
        };
        search_plain(from.seekable()
                         ? byte_source::positioned(read, [&] { return from.size(); })
                         : byte_source::sequential([&](auto out) { return read(0, out); }),
                     handler(), how_);
        if (has_frames) {
            fail(
                "was searched as it is, but holds frames of an archive; "
                "huffstream --recover reads them",
                true);
        }
    }

    void search_packed(std::string_view format, const byte_source& from, int layers) {
        std::optional<decompressor> unpacking;
        try {
            unpacking.emplace(format, from);
        } catch (const error& problem) {
            return fail(problem.what(), true);
        }
        is_unpacked_ = true;
        search_source(unpacking->contents(), layers + 1);
        if (!has_enough_) {
            unpacking->finish();
        }
    }

    /// Another compressor sets the pace, and is better joined by the next file's.
    void choose_threads(const byte_source& from, std::uint64_t small_size) {
        const bool is_small = is_unpacked_ || (from.seekable() && from.size() <= small_size);
        if (!is_small) {
            take_turn();
        }
        how_.threads(is_small ? 1 : asked_.threads);
    }

    void take_turn() {
        output_.await_turn(number_);
        has_turn_ = true;
    }

    line_handler handler() {
        return [this](const found_line& line) {
            has_enough_ = !take(line) || output_.is_closed();
            return !has_enough_;
        };
    }

    /// Returns whether more lines are wanted.
    bool take(const found_line& line) {
        // After the last line that -m allows, any line is context.
        const bool was_full = count_ == settings_.max_count;
        const bool is_selected = line.selected && !was_full;
        if (is_selected) {
            ++count_;
            end_of_selected_ = line.offset + line.text.size() + 1;
        }
        if (settings_.prints != report::lines) {
            return settings_.prints == report::count && count_ != settings_.max_count;
        }
        if (was_full && !line.adjoins) {
            return false;
        }
        print(line, is_selected);
        lines_after_last_ += was_full ? 1 : 0;
        return count_ != settings_.max_count || lines_after_last_ != settings_.after;
    }

    void print(const found_line& line, bool is_selected) {
        if (!std::exchange(has_printed_, true)) {
            result_.starts_group = true;
        } else if (!line.adjoins) {
            result_.text += asked_.group_separator;
        }
        std::span<const line_part> parts;
        if (asked_.shows_parts && is_selected != settings_.inverts) {
            parts_.clear();
            if (!is_selected) {
                asked_.lines.find(line.text, parts_);
            }
            parts = is_selected ? line.parts : parts_;
        }
        printer_.print_line(line, is_selected, parts);
        if (is_due() || (settings_.flushes_lines && has_turn_)) {
            write();
        }
    }

    [[nodiscard]] bool is_due() const noexcept {
        return result_.text.size() >= (has_turn_ ? write_size : most_held_text);
    }

    void write() {
        output_.write(number_, result_);
        has_turn_ = true;
    }

    void print_summary() {
        if (settings_.prints == report::count) {
            printer_.print_count(count_);
        } else if (settings_.prints ==
                   (count_ != 0 ? report::name_if_found : report::name_if_not_found)) {
            printer_.print_name();
        }
    }

    /// `-s` hides what grep's does: files that are missing or cannot be read. Damage is always
    /// told.
    void fail(const std::string& problem, bool is_damage) {
        result_.has_failed = true;
        if (is_damage || !settings_.hides_file_errors) {
            result_.messages.push_back(cli::printable(file_.path) + ": " + problem);
            write();
        }
    }

    const query& asked_;
    const options& settings_;
    const target& file_;
    std::uint64_t number_;
    ordered_output& output_;
    file_result result_;
    line_printer printer_;
    search_options how_;

    bool is_plain_ = false;
    bool is_unpacked_ = false;
    bool has_turn_ = false;
    bool has_printed_ = false;
    bool has_enough_ = false;
    std::uint64_t count_ = 0;
    std::uint64_t end_of_selected_ = 0;
    std::uint64_t lines_after_last_ = 0;
    std::vector<line_part> parts_;
};

}  // namespace

void search_file(const query& asked, const target& file, std::uint64_t number,
                 ordered_output& output) {
    file_search(asked, file, number, output).run();
}

}  // namespace huffstream::hfsgrep
