#include "search/search_in_range.hpp"

#include "search/text_search.hpp"
#include "times/time_scan.hpp"

namespace huffstream::searching {

search_summary search_in_range(const byte_source& from, bool is_plain, const line_handler& show,
                               const search_options::fields& options) {
    text_search text(options, show);
    std::uint64_t end = 0;
    const auto deliver = [&](std::span<const times::excerpt> excerpts, const std::any& prepared) {
        for (const times::excerpt& each : excerpts) {
            if (each.at.offset != std::exchange(end, each.at.offset + each.text.size())) {
                text.end_text();
            }
            const bool is_prepared = prepared.has_value() && &each == &excerpts.back();
            const block_selection found =
                is_prepared ? block_selection() : text.select_in(each.text);
            text.add({each.at.offset, each.at.newlines}, each.text,
                     text.selector().count_newlines(each.text),
                     is_prepared ? std::any_cast<const block_selection&>(prepared) : found);
        }
    };
    times::time_scan scan(
        options.range.value(),
        {.deliver = deliver,
         .prepare = [&](std::string_view block) { return std::any(text.select_in(block)); },
         .on_damage =
             [&](const error& fault) {
                 text.end_text();
                 text.reporter().report(fault);
             },
         .notify = options.notify});
    const auto how = read_options().threads(options.threads).allow_unfinished(from.seekable());
    try {
        std::optional<summary> sums;
        if (is_plain) {
            scan.read_plain(from, how);
        } else {
            sums = scan.read(from, how);
        }
        text.end_text();
        if (sums && sums->unfinished && !sums->live) {
            text.reporter().report(*sums->unfinished);
        }
    } catch (const search_ended&) {
        // That is what the handler asked for.
    }
    return {scan.frames_decoded(), scan.frames_passed_over()};
}

}  // namespace huffstream::searching
