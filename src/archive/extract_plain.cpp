// The selections of `extract`, on bytes that are not compressed.

#include <huffstream/extract.hpp>

#include <algorithm>
#include <deque>
#include <vector>

#include "archive/content_range.hpp"
#include "archive/frame_walker.hpp"
#include "archive/read_options.hpp"
#include "base/buffer.hpp"

namespace huffstream {
namespace {

using archives::content_range;
using stream::boundary;

/// As large as a level 1 block: few calls, and it stays in the cache.
constexpr std::size_t plain_read_size = std::size_t{128} << 10;

class plain_extraction {
public:
    plain_extraction(const byte_source& from, const sink& output,
                     const read_options::fields& options)
        : from_(from), output_(output), options_(options) {}

    void run() {
        if (const auto range = content_range::of(options_.wanted)) {
            copy(*range);
        } else if (const auto* part = std::get_if<archive_part>(&options_.wanted)) {
            copy(content_range::of_part(*part, true_size(),
                                        [&](std::uint64_t at) { return next_line_start(at); }));
        } else if (const std::uint64_t lines = std::get<last_lines>(options_.wanted).count;
                   from_.seekable() && (from_.size() != 0 || options_.wait)) {
            copy(content_range(byte_range{tail_offset(lines)}));
        } else {
            copy_tail_in_order(lines);  // files in /proc claim to be empty
        }
    }

private:
    byte_view read_at(std::uint64_t position) {
        options_.report(position);
        const byte_span room = room_.room(plain_read_size);
        return room.first(from_.read(position, std::as_writable_bytes(room)));
    }

    /// Files in /proc claim to be empty, and must be measured by reading.
    std::uint64_t true_size() {
        std::uint64_t size = from_.size();
        if (size == 0) {
            while (const std::size_t more = read_at(size).size()) {
                size += more;
            }
        }
        return size;
    }

    void copy(const content_range& range) {
        const bool in_lines = range.unit() == &boundary::newlines;
        boundary at{.offset = from_.seekable() && !in_lines ? range.threshold().value_or(0) : 0};
        std::uint64_t known_size = 0;
        while (!range.ends_before(at)) {
            const byte_view bytes = read_at(at.offset);
            if (!bytes.empty()) {
                const std::size_t newlines = in_lines ? archives::count_newlines(bytes) : 0;
                if (const byte_view wanted = range.cut(at, bytes, newlines); !wanted.empty()) {
                    output_(std::as_bytes(wanted));
                }
                at.offset += bytes.size();
                at.newlines += newlines;
                known_size = at.offset;
                continue;
            }
            if (!options_.wait || !from_.seekable()) {
                return;
            }
            known_size = std::max(known_size, from_.size());
            // A file that is cut may grow past its old size before the next look.
            const auto known = archives::fingerprint(from_, known_size);
            if (!options_.wait()) {
                return;
            }
            if (from_.size() < known_size || archives::fingerprint(from_, known_size) != known) {
                throw error(errc::io, "the file was cut or overwritten while it was followed",
                            known_size);
            }
        }
    }

    std::uint64_t next_line_start(std::uint64_t offset) {
        for (bool found = offset == 0; !found;) {
            const byte_view bytes = read_at(offset - 1);
            const auto newline = std::find(bytes.begin(), bytes.end(), '\n');
            found = newline != bytes.end() || bytes.empty();
            offset += static_cast<std::uint64_t>(newline - bytes.begin());
        }
        return offset;
    }

    std::uint64_t tail_offset(std::uint64_t lines) {
        std::uint64_t start = from_.size();
        // The last byte belongs to the last line, whether or not it is a newline.
        for (bool at_end = true; lines != 0 && start != 0; at_end = false) {
            byte_span bytes = room_.room(std::min<std::uint64_t>(plain_read_size, start));
            start -= bytes.size();
            bytes = bytes.first(from_.fill(start, std::as_writable_bytes(bytes)));
            bytes = bytes.first(bytes.size() - (at_end && !bytes.empty() ? 1 : 0));
            const std::size_t newlines = archives::count_newlines(bytes);
            if (newlines >= lines) {
                return start + archives::after_newlines(bytes, newlines - lines + 1);
            }
            lines -= newlines;
        }
        return start;
    }

    /// The tail waits in memory, as with tail(1).
    void copy_tail_in_order(std::uint64_t lines) {
        struct chunk {
            boundary at;
            std::vector<std::uint8_t> bytes;
        };
        std::deque<chunk> kept;
        boundary end;
        for (byte_view bytes = read_at(0); !bytes.empty(); bytes = read_at(end.offset)) {
            kept.push_back({end, {bytes.begin(), bytes.end()}});
            end.offset += bytes.size();
            end.newlines += archives::count_newlines(bytes);
            while (kept.size() > 1 && (lines == 0 || end.newlines - kept[1].at.newlines > lines)) {
                kept.pop_front();
            }
        }
        if (kept.empty() || lines == 0) {
            return;
        }
        const content_range range(line_range{
            archives::first_of_last_lines(lines, end.newlines, kept.back().bytes.back())});
        for (const chunk& each : kept) {
            const byte_view wanted = range.cut(each.at, each.bytes, each.bytes.size());
            if (!wanted.empty()) {
                output_(std::as_bytes(wanted));
            }
        }
    }

    const byte_source& from_;
    const sink& output_;
    const read_options::fields& options_;
    buffer room_;
};

}  // namespace

void extract_plain(const byte_source& from, const sink& output, const read_options& options) {
    if (!output) {
        throw error(errc::invalid_argument, "the sink for extracted bytes is empty");
    }
    options.get().check_suits(from);
    plain_extraction(from, output, options.get()).run();
}

}  // namespace huffstream
