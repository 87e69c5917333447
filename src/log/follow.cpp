// `extract` follows one open file. This decides when to leave it, and where to go on.

#include <huffstream/follow.hpp>

#include <algorithm>
#include <cerrno>
#include <optional>
#include <utility>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/formats.hpp>
#include <huffstream/platform/locks.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "archive/read_options.hpp"
#include "log/archive_name.hpp"
#include "log/backlog.hpp"
#include "log/follow_options.hpp"
#include "log/read_place.hpp"
#include "log/replacement.hpp"
#include "log/successors.hpp"
#include "times/followed_range.hpp"

namespace huffstream::logs {
namespace {

/// A writer that keeps its renamed file, as `--append` does, is left once another has been writing
/// under the name for this long.
constexpr std::chrono::seconds wait_for_old_writer{2};

class name_follower {
public:
    name_follower(const std::string& path, const sink& output, const read_options& reading,
                  const follow_options::fields& options, times::followed_range* range)
        : path_(path),
          output_(output),
          reading_(reading),
          options_(options),
          range_(range),
          successors_(path),
          wanted_(reading.get().wanted) {}

    void run() {
        file_ = options_.crosses_rotation ? successors_.first()
                                          : platform::open_for_reading(path_, false);
        if (!file_) {
            tell(notice_level::info, "is not there yet; waiting for it");
            if (std::holds_alternative<last_lines>(wanted_)) {
                wanted_ = byte_range();  // all of it will be new
            }
            status_ = {};
            file_ = wait_for_file([&] { return successors_.after(never_seen()); });
        }
        while (file_) {
            const ending why = read_file();
            if (why == ending::complete) {
                return;
            }
            why == ending::cut ? go_on_after_cut() : go_on_in_next_file();
        }
    }

private:
    enum class ending : std::uint8_t { complete, left, cut };

    static platform::file_status never_seen() {
        platform::file_status status{};
        status.st_mtime = std::time(nullptr) + 1;
        return status;
    }

    void tell(notice_level level, const std::string& message) const {
        if (options_.notify) {
            options_.notify(level, message);
        }
    }

    /// Empty if the caller has asked for a stop.
    template <class Find>
    platform::descriptor wait_for_file(const Find& find) const {
        bool has_warned = false;
        // A new file often gets its permissions a moment after its name.
        const auto try_to_find = [&] {
            try {
                return find();
            } catch (const platform::system_error& problem) {
                if (!options_.crosses_rotation || problem.cause() != EACCES) {
                    throw;
                }
                if (!std::exchange(has_warned, true)) {
                    tell(notice_level::warning, std::string(problem.what()) + "; trying again");
                }
                return platform::descriptor();
            }
        };
        platform::descriptor found = try_to_find();
        while (!found && reading_.get().wait()) {
            found = try_to_find();
        }
        return found;
    }

    ending read_file() {
        status_ = platform::status_of(file_.get());
        if (!platform::is_regular(status_)) {
            throw error(errc::invalid_argument, "is not a regular file");
        }
        const byte_source from = byte_source::descriptor(file_.get());
        place_ = {};
        rival_since_ = never;
        ending why = ending::complete;
        bool is_leaving = false;
        std::uint64_t position = 0;
        const auto wait = [&] {
            // It has been read once more since its writer left, so nothing is missed.
            if (is_leaving && should_leave()) {
                why = ending::left;
                return false;
            }
            has_caught_up_ = true;
            note_place(from, position);
            is_leaving = should_leave();
            const bool goes_on = is_leaving || reading_.get().wait();
            if (goes_on && is_cut(from)) {
                why = ending::cut;
            }
            return goes_on && why != ending::cut;
        };
        // An empty file could become either kind.
        while (from.size() == 0) {
            if (std::holds_alternative<last_lines>(wanted_)) {
                wanted_ = byte_range();
            }
            if (!wait()) {
                return why;
            }
        }
        note_kind(from);
        if (times::followed_range* const range = std::exchange(range_, nullptr);
            range != nullptr && !is_plain_) {
            wanted_ = byte_range{range->skip_in(from)};
        }
        read_options how = reading_;
        how.select(wanted_).allow_unfinished().follow(wait).on_progress([&](std::uint64_t reached) {
            position = reached;
            reading_.get().report(reached);
        });
        try {
            read(from, how);
        } catch (const error& fault) {
            if (is_delivering_ || !options_.crosses_rotation ||
                fault.code() == errc::unreadable_time) {
                throw;
            }
            if (is_cut(from) || from.size() < static_cast<std::uint64_t>(status_.st_size)) {
                return ending::cut;
            }
            // At the start, it is more likely the wrong file.
            if (!has_caught_up_ || fault.code() == errc::io) {
                throw;
            }
            tell(notice_level::warning,
                 std::string(fault.what()) + "; waiting for a sound archive");
            return wait_out_damage(from);
        }
        return why;
    }

    void note_kind(const byte_source& from) {
        const std::vector<std::byte> start =
            options_.allows_plain ? from.signature() : std::vector<std::byte>();
        is_plain_ = options_.allows_plain && !is_archive(start);
        if (const std::string format(format_name(start)); !format.empty()) {
            tell(notice_level::info, "is " + format + " data, and is printed still compressed");
        }
    }

    /// Its writer will set it aside, or someone will empty it.
    ending wait_out_damage(const byte_source& from) {
        const std::uint64_t size = from.size();
        while (reading_.get().wait()) {
            if (from.size() < size) {
                return ending::cut;
            }
            if (const auto named = platform::status_at(path_);
                named && !platform::is_same_file(*named, status_)) {
                return ending::left;
            }
        }
        return ending::complete;
    }

    void read(const byte_source& from, const read_options& how) {
        const sink deliver = [&](std::span<const std::byte> bytes) {
            place_.note_delivered(bytes);
            const std::size_t known = std::min<std::uint64_t>(to_skip_, bytes.size());
            to_skip_ -= known;
            if (known < bytes.size()) {
                is_delivering_ = true;
                output_(bytes.subspan(known));
                is_delivering_ = false;
            }
        };
        if (is_plain_) {
            extract_plain(from, deliver, how);
        } else {
            extract(from, deliver, how);
        }
    }

    void note_place(const byte_source& from, std::uint64_t position) {
        const platform::file_status now = platform::status_of(file_.get());
        if (!is_cut(from) && static_cast<std::uint64_t>(now.st_size) >= position) {
            status_ = now;
            place_.note_caught_up(file_.get(), position, is_plain_);
        }
    }

    /// Without rotation, `extract` reports that itself.
    [[nodiscard]] bool is_cut(const byte_source& from) const {
        return options_.crosses_rotation && place_.is_gone_from(from);
    }

    /// Whether the file's only name is gone, or is the hidden one that a swap gives it for a
    /// moment.
    [[nodiscard]] bool is_replaced() const {
        const auto hidden =
            platform::link_status_at(replacement_name(platform::link_target(path_)));
        return (hidden && platform::is_same_file(*hidden, status_)) ||
               platform::status_of(file_.get()).st_nlink == 0;
    }

    bool should_leave() {
        const auto named = platform::status_at(path_);
        if (named && platform::is_same_file(*named, status_)) {
            rival_since_ = never;
            return false;
        }
        const bool has_rival = named && named->st_size > 0;
        const bool has_writer = platform::is_live(file_.get());
        if (!options_.crosses_rotation) {
            return has_rival && !has_writer && is_replaced() &&
                   continuation_in(open_if_there(path_));
        }
        rival_since_ = has_rival ? std::min(rival_since_, clock::now()) : never;
        if (has_writer) {
            return has_rival && clock::now() - rival_since_ > wait_for_old_writer;
        }
        // Any other program may go on writing to the old file until it has begun on the new one.
        return has_rival || (!is_plain_ && !is_unfinished());
    }

    [[nodiscard]] bool is_unfinished() const {
        try {
            return !archive(source_of(file_.get())).finished();
        } catch (const error&) {
            return false;
        }
    }

    /// What is left of the selection in `next`, if that holds all of the present file's contents.
    [[nodiscard]] std::optional<std::pair<selection, std::uint64_t>> continuation_in(
        const platform::descriptor& next) const {
        try {
            if (!next || is_plain_) {
                return std::nullopt;
            }
            const archive old(source_of(file_.get()));
            if (!continues(old, archive(source_of(next.get())))) {
                return std::nullopt;
            }
            if (const auto* lines = std::get_if<line_range>(&wanted_)) {
                const std::uint64_t first = std::max(lines->first, old.newlines() + 1);
                return {{line_range{first, lines->last}, old.size() - old.line_offset(first)}};
            }
            const auto* bytes = std::get_if<byte_range>(&wanted_);
            const byte_range all = bytes != nullptr ? *bytes : byte_range();
            return {{byte_range{std::max(all.begin, old.size()), all.end}, 0}};
        } catch (const error&) {
            return std::nullopt;  // one of the two is no sound archive
        }
    }

    void go_on_in_next_file() {
        status_ = platform::status_of(file_.get());
        platform::descriptor next = wait_for_file([&] {
            if (!options_.crosses_rotation) {
                return open_if_there(path_);
            }
            return successors_.after(status_, [&](const platform::descriptor& named) {
                return place_.has_delivered() && is_replaced() && continuation_in(named);
            });
        });
        // If it has been given its name back, it continues itself.
        const bool may_continue =
            next &&
            (is_replaced() || platform::is_same_file(platform::status_of(next.get()), status_));
        if (const auto rest = may_continue ? continuation_in(next) : std::nullopt) {
            std::tie(wanted_, to_skip_) = *rest;
        } else if (next && !options_.crosses_rotation) {
            throw error(errc::io, "the archive was replaced while it was followed");
        } else if (next && start_anew()) {
            tell(notice_level::info, "is another file now; following that");
        } else {
            next = platform::descriptor();
        }
        file_ = std::move(next);
    }

    /// logrotate's copytruncate leaves a copy, which may hold lines that we had yet to read.
    void go_on_after_cut() {
        tell(notice_level::warning, "was truncated; following it from its start");
        const read_place place = place_;
        platform::descriptor copy =
            has_end() ? platform::descriptor() : successors_.copy_since(status_);
        for (; copy; copy = successors_.copy_since(platform::status_of(copy.get()))) {
            if (const auto offset = place.offset_in(copy.get())) {
                read_copy(copy, *offset);
                read_copies_after(std::move(copy));
                break;
            }
        }
        if (!start_anew()) {
            file_ = platform::descriptor();
        }
    }

    /// We may have fallen several rotations behind.
    void read_copies_after(platform::descriptor previous) {
        while (platform::descriptor copy =
                   successors_.copy_since(platform::status_of(previous.get()))) {
            if (starts_with(file_.get(), copy.get())) {
                return;  // its truncation is yet to come, so its lines are still in our file
            }
            // The one that we have just read may have been compacted since.
            if (!has_same_contents(previous.get(), copy.get())) {
                read_copy(copy, 0);
            }
            previous = std::move(copy);
        }
    }

    void read_copy(const platform::descriptor& copy, std::uint64_t offset) {
        const byte_source from = byte_source::descriptor(copy.get());
        note_kind(from);
        to_skip_ = 0;
        if (from.size() != 0) {
            read(from, read_options().select(byte_range{offset}).allow_unfinished());
        }
    }

    [[nodiscard]] bool has_end() const noexcept {
        const auto* bytes = std::get_if<byte_range>(&wanted_);
        const auto* lines = std::get_if<line_range>(&wanted_);
        return (bytes != nullptr && bytes->end != to_end) ||
               (lines != nullptr && lines->last != to_end);
    }

    /// Returns false if the selection ends with the old contents.
    bool start_anew() {
        to_skip_ = 0;
        if (has_end()) {
            return false;
        }
        wanted_ = byte_range();
        return true;
    }

    const std::string& path_;
    const sink& output_;
    const read_options& reading_;
    const follow_options::fields& options_;
    /// Set until the first file has been opened, if only some times are wanted.
    times::followed_range* range_;
    successors successors_;

    platform::descriptor file_;
    /// As it was when we last caught up with it.
    platform::file_status status_{};
    bool is_plain_ = false;
    selection wanted_;
    /// The first bytes of that selection, which an earlier file has delivered.
    std::uint64_t to_skip_ = 0;
    read_place place_;
    bool has_caught_up_ = false;
    /// Since when another file with contents has had the name.
    clock::time_point rival_since_ = never;
    bool is_delivering_ = false;
};

}  // namespace
}  // namespace huffstream::logs

namespace huffstream {

void follow_name(const std::string& path, const sink& output, const read_options& reading,
                 const follow_options& options) {
    if (!output || !reading.get().wait) {
        throw error(errc::invalid_argument, "following needs a sink, and read_options::follow");
    }
    if (const auto& wanted = options.get().range) {
        times::followed_range range(*wanted, output, reading, options.get().notify);
        logs::name_follower(path, range.input(), range.reading(), options.get(), &range).run();
        range.finish();
    } else {
        logs::name_follower(path, output, reading, options.get(), nullptr).run();
    }
}

}  // namespace huffstream
