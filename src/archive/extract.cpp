// The public faces of `range_scan`.

#include <huffstream/extract.hpp>
#include <huffstream/scan.hpp>

#include "archive/frame_view.hpp"
#include "archive/range_scan.hpp"

namespace huffstream {

using stream::scanned_frame;

std::optional<summary> extract(const byte_source& from, const sink& output,
                               const read_options& options) {
    if (!output) {
        throw error(errc::invalid_argument, "the sink for extracted bytes is empty");
    }
    const archives::content_range* range = nullptr;
    // A batch's blocks lie end to end, so the sink gets them in one call.
    const auto deliver = [&](std::span<scanned_frame> frames) {
        byte_view joined;
        for (scanned_frame& frame : frames) {
            const byte_view next = range->cut(frame.at, frame.block(), frame.fields.newlines);
            joined = joined.empty() ? next : byte_view(joined.data(), joined.size() + next.size());
        }
        if (!joined.empty()) {
            output(std::as_bytes(joined));
        }
    };
    archives::range_scan reading(from, options, {&scanned_frame::block, deliver});
    range = &reading.range();
    return reading.run();
}

std::optional<summary> scan(const byte_source& from, const frame_function& work,
                            const frame_function& deliver, const read_options& options) {
    const archives::content_range* range = nullptr;
    const auto show = [&](const frame_function& function, scanned_frame& frame) {
        if (frame_view::state viewed{frame, *range}; function) {
            function(frame_view(viewed));
        }
    };
    archives::range_scan reading(from, options,
                                 {[&](scanned_frame& frame) { show(work, frame); },
                                  [&](std::span<scanned_frame> frames) {
                                      for (scanned_frame& frame : frames) {
                                          show(deliver, frame);
                                          frame.result.reset();
                                      }
                                  }});
    range = &reading.range();
    return reading.run();
}

}  // namespace huffstream
