#include "archive/extract.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "archive/pipe_tail.hpp"
#include "archive/reader.hpp"
#include "archive/walker.hpp"
#include "archive/window.hpp"

namespace huffstream::archives {
namespace {

/// The window of a selection that can be placed without knowing the archive.
std::optional<window> range_of(const selection& wanted) {
    if (const auto* bytes = std::get_if<byte_range>(&wanted)) {
        return window(*bytes);
    }
    if (const auto* lines = std::get_if<line_range>(&wanted)) {
        return window(*lines);
    }
    return std::nullopt;
}

window share_of(const reader& file, const share& part) {
    if (part.number == 0 || part.number > part.count) {
        throw error(errc::invalid_argument, "there is no part " + std::to_string(part.number) +
                                                " of " + std::to_string(part.count));
    }
    const auto edge = [&](std::uint64_t number) {
        __extension__ using wide = unsigned __int128;
        return file.next_line_start(
            static_cast<std::uint64_t>(wide{file.map().end().offset} * number / part.count));
    };
    return window(byte_range{edge(part.number - 1), edge(part.number)});
}

window window_of(const reader& file, const selection& wanted) {
    if (const auto range = range_of(wanted)) {
        return *range;
    }
    file.map().throw_fault();
    if (const auto* tail = std::get_if<last_lines>(&wanted)) {
        return window(byte_range{file.tail_offset(tail->count)});
    }
    return share_of(file, std::get<share>(wanted));
}

/// Delivers the window's part of the current frame, and returns whether that completes it.
bool deliver_frame(walker& frames, const window& wanted, const sink& output) {
    if (wanted.needs(frames.at(), frames.fields())) {
        wanted.deliver(frames.at(), frames.block(), output);
    }
    mark after = frames.at();
    after.pass(frames.fields());
    return wanted.closed_at(after);
}

std::optional<summary> extract_from_pipe(const input& pipe, const selection& wanted,
                                         const sink& output) {
    if (const auto range = range_of(wanted)) {
        walker frames(pipe);
        while (frames.next()) {
            if (deliver_frame(frames, *range, output)) {
                return std::nullopt;
            }
        }
        return range->closed_at(frames.at()) ? std::nullopt : std::optional(frames.totals());
    }
    if (const auto* tail = std::get_if<last_lines>(&wanted)) {
        return copy_pipe_tail(pipe, tail->count, output);
    }
    throw error(errc::invalid_argument,
                "a part needs the archive's size, which a pipe does not tell; name the file");
}

/// A writer that restarts replaces the torn last frame, perhaps between two of our reads. Real
/// damage is still there at a second look.
bool next_of_live_file(walker& frames) {
    try {
        return frames.next_verified();
    } catch (const error&) {
        frames.resume();
        return frames.next_verified();
    }
}

/// The bytes just before `end`, by which to know the file again. None if it is shorter.
std::vector<std::uint8_t> fingerprint(const input& file, std::uint64_t end) {
    if (file.size() < end) {
        return {};
    }
    std::vector<std::uint8_t> bytes(std::min<std::uint64_t>(end, 64));
    file.read_exactly(end - bytes.size(), bytes);
    return bytes;
}

void follow_from(const input& file, const layout& map, const window& wanted, const sink& output,
                 const std::function<bool()>& wait) {
    walker frames(file, map.end(), map.account);
    while (true) {
        frames.resume();
        while ((frames.at().position != 0 || file.size() != 0) && next_of_live_file(frames)) {
            if (deliver_frame(frames, wanted, output)) {
                return;
            }
        }
        const std::uint64_t end = frames.at().position;
        const auto known = fingerprint(file, end);
        if (!wait()) {
            return;
        }
        if (file.size() < end || fingerprint(file, end) != known) {
            throw error(errc::io, "the archive was cut or overwritten while it was followed", end);
        }
    }
}

}  // namespace

std::optional<summary> extract(const input& from, const selection& wanted, const sink& output) {
    if (!from.seekable()) {
        return extract_from_pipe(from, wanted, output);
    }
    const reader file(bulk_input(from));
    const window part = window_of(file, wanted);
    file.copy(part, output);
    if (!std::holds_alternative<share>(wanted) && part.closed_at(file.map().end())) {
        return std::nullopt;
    }
    file.map().throw_fault();
    return file.map().totals;
}

std::optional<summary> follow(const input& from, const selection& wanted, const sink& output,
                              const std::function<bool()>& wait) {
    if (std::holds_alternative<share>(wanted)) {
        throw error(errc::invalid_argument, "a part cannot be followed");
    }
    if (!from.seekable()) {
        return extract_from_pipe(from, wanted, output);
    }
    if (from.size() == 0) {
        // All that its writer will add is new, so even a tail starts at the beginning.
        layout nothing;
        nothing.segments.emplace_back();
        follow_from(from, nothing, range_of(wanted).value_or(window(byte_range{})), output, wait);
        return std::nullopt;
    }
    const reader file(from);
    const window part = window_of(file, wanted);
    file.copy(part, output);
    if (!part.closed_at(file.map().end())) {
        follow_from(from, file.map(), part, output, wait);
    }
    return std::nullopt;
}

}  // namespace huffstream::archives
