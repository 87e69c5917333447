#include "log/recode.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "archive/frame_walker.hpp"
#include "log/line_coder.hpp"
#include "stream/encoding.hpp"

namespace huffstream::logs {
namespace {

using archives::frame_walker;

/// A walker stops in silence at a torn frame, which must not be left behind.
stream::frame_cursor end_of(const frame_walker& frames, const byte_source& file) {
    if (const summary totals = frames.totals();
        totals.unfinished && totals.whole_size != file.size()) {
        throw error(*totals.unfinished);
    }
    stream::frame_cursor end = frames.cursor();
    end.rewind();
    return end;
}

/// Empty at the end.
byte_view next_block(frame_walker& frames) {
    while (frames.next()) {
        if (const byte_view block = frames.verify().block(); !block.empty()) {
            return block;
        }
    }
    return {};
}

bool has_same_contents(frame_walker& one, frame_walker& other, const std::function<void()>& check) {
    for (byte_view left, right;;) {
        check();
        left = left.empty() ? next_block(one) : left;
        right = right.empty() ? next_block(other) : right;
        const std::size_t size = std::min(left.size(), right.size());
        if (size == 0) {
            return left.empty() && right.empty();
        }
        if (!std::equal(left.data(), left.data() + size, right.data())) {
            return false;
        }
        left = left.subspan(size);
        right = right.subspan(size);
    }
}

recoded carry_over(const byte_source& from, const stream::frame_cursor& start, live_file& to,
                   const recoding& how) {
    stream::frame_cursor last_block = to.end();
    const auto add = [&](const frame::header& fields, byte_view bytes) {
        if (fields.is_data() && !how.recodes_all) {
            last_block = to.end();
        }
        expect_undisturbed(to.add(fields, bytes));
    };
    encoder coder = stream::log_encoder(listed_frames_to(add), how.coding);
    bool is_first = true;
    // Whether the next time record may speak of a block that stays as it is.
    bool keeps_record = start.sums().follows_data();
    frame_walker frames(from, {}, start);
    while (frames.next()) {
        const frame::header& fields = frames.fields();
        how.report(frames.at().position);
        const byte_view block = frames.verify().block();
        if (fields.is_data() && (std::exchange(is_first, false) || how.recodes_all ||
                                 is_loose(fields, how.coding.block_size))) {
            coder.write(std::as_bytes(block));
        } else if (stream::is_time_record(fields)) {
            if (std::exchange(keeps_record, false)) {
                add(fields, frames.bytes());
            }
        } else if (fields.is_listed()) {
            coder.flush();
            add(fields, frames.bytes());
            keeps_record = keeps_record || fields.is_data();
        }
    }
    coder.finish();
    return {end_of(frames, from), std::move(last_block)};
}

}  // namespace

void expect_undisturbed(bool is_done) {
    if (!is_done) {
        throw error(errc::io, "another program changed the temporary file");
    }
}

recoded recode(const byte_source& from, const stream::frame_cursor& start, live_file& to,
               const recoding& how) {
    const stream::frame_cursor new_start = to.end();
    recoded result = carry_over(from, start, to, how);

    const byte_source written = source_of(to.reader()->get());
    std::string problem = "its contents differ";
    try {
        frame_walker old_frames(from, {}, start);
        frame_walker new_frames(written, {}, new_start);
        if ((to.size() == 0 && result.old_end.at().offset == start.at().offset) ||
            has_same_contents(old_frames, new_frames,
                              [&] { how.report(result.old_end.at().position); })) {
            return result;
        }
    } catch (const error& fault) {
        problem = fault.what();
    }
    throw error(errc::io, "the new file does not read back: " + problem);
}

void copy_frames(const byte_source& from, stream::frame_cursor& at, live_file& to,
                 waste_meter& meter) {
    frame_walker frames(from, {}, at);
    while (frames.next()) {
        if (frames.fields().is_listed()) {
            expect_undisturbed(to.add(frames.fields(), frames.bytes()));
            meter.add(frames.fields());
        }
    }
    at = end_of(frames, from);
}

}  // namespace huffstream::logs
