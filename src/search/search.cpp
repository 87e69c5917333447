// Searching an archive: each frame is judged, and decoded and searched if need be, on a worker.

#include <huffstream/search.hpp>

#include <any>
#include <optional>
#include <utility>
#include <vector>

#include "archive/range_scan.hpp"
#include "search/search_in_range.hpp"
#include "search/text_search.hpp"

namespace huffstream {
namespace searching {
namespace {

using stream::scanned_frame;

/// What a worker leaves for the delivery.
struct frame_findings {
    /// Empty unless the frame was passed over.
    std::vector<block_verdict> verdicts;
    block_selection selected;
    std::optional<error> fault;
};

class archive_search {
public:
    archive_search(const search_options::fields& options, const line_handler& show)
        : options_(&options), text_(options, show) {}

    search_summary run(const byte_source& from) {
        try {
            read(from);
        } catch (const search_ended&) {
            // The summary tells of the frames up to here.
        }
        const std::uint64_t recalled = text_.reporter().frames_recalled();
        return {totals_.frames_decoded + recalled, totals_.frames_passed_over - recalled};
    }

private:
    void read(const byte_source& from) {
        read_options how;
        // Nobody can be adding to a pipe that has ended.
        how.threads(options_->threads).allow_unfinished(from.seekable());
        archives::range_scan reading(from, how,
                                     {[this](scanned_frame& frame) { work(frame); },
                                      [this](std::span<scanned_frame> frames) {
                                          for (scanned_frame& frame : frames) {
                                              deliver(frame);
                                              frame.result.reset();
                                          }
                                      }});
        reading.go_past_damage(
            [this](const error& fault, archives::frame_walker::loss lost) {
                report(archives::with_note_on_numbers(fault, lost),
                       lost != archives::frame_walker::loss::nothing);
            },
            true);
        const std::optional<summary> end = reading.run();
        text_.end_text();
        if (end && end->unfinished && !end->live) {
            report(*end->unfinished, false);
        }
    }

    void work(scanned_frame& frame) const {
        auto& found = frame.result.emplace<frame_findings>();
        const model::outline_test is_wanted = [&](const model::lines::parsed_payload& outline) {
            found.verdicts = text_.judge(outline, frame);
            return found.verdicts.empty();
        };
        decode(frame, text_.can_pass_over() ? &is_wanted : nullptr, found);
        if (frame.verified) {
            found.selected = text_.select_in(as_text(*frame.verified));
        }
    }

    static void decode(scanned_frame& frame, const model::outline_test* is_wanted,
                       frame_findings& found) {
        try {
            if (frame.decoder->decode(frame.fields, frame::payload_of(frame.fields, frame.bytes),
                                      frame.room, frame.at.position, is_wanted)) {
                frame.verified = frame.room;
            }
        } catch (const error& fault) {
            found.fault = fault;
        }
    }

    void deliver(scanned_frame& frame) {
        auto& found = std::any_cast<frame_findings&>(frame.result);
        if (!found.verdicts.empty()) {
            if (text_.pass_over(frame, found.verdicts)) {
                ++totals_.frames_passed_over;
                return;
            }
            decode(frame, nullptr, found);
        }
        if (found.fault) {
            report(*found.fault, frame.fields.is_data());
        } else if (frame.fields.is_data()) {
            ++totals_.frames_decoded;
            text_.add({frame.at.offset, frame.at.newlines}, as_text(frame.block()),
                      frame.fields.newlines, found.selected);
        }
    }

    void report(const error& fault, bool is_gap) {
        if (is_gap) {
            text_.end_text();
        }
        text_.reporter().report(fault);
    }

    const search_options::fields* options_;
    text_search text_;
    search_summary totals_;
};

}  // namespace
}  // namespace searching

search_summary search(const byte_source& from, const line_handler& show,
                      const search_options& options) {
    if (options.get().range) {
        return searching::search_in_range(from, false, show, options.get());
    }
    return searching::archive_search(options.get(), show).run(from);
}

}  // namespace huffstream
