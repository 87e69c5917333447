#include "archive/append.hpp"

#include <algorithm>

#include "archive/scan.hpp"
#include "archive/walker.hpp"

namespace huffstream::archives {
namespace {

/// Decoding all of a large archive would hold up the writer at each start, and what a crash spoils
/// is recent.
constexpr std::uint64_t verified_size = std::uint64_t{64} << 20;

void verify_until(const input& file, const mark& stream_start, std::uint64_t end) {
    walker frames(file, stream_start);
    while (frames.at().position < end && frames.next_verified()) {
    }
}

}  // namespace

append_plan plan_append(const input& file) {
    if (!file.seekable()) {
        throw error(errc::invalid_argument, "cannot append: the archive is not a regular file");
    }
    append_plan plan;
    const std::uint64_t size = file.size();
    if (start_of_trailing_zeros(file, size) == 0) {
        plan.zero_bytes = size;
        return plan;
    }

    const std::uint64_t recent = size - std::min(size, verified_size);
    walker frames(file);
    mark stream_start;
    while (frames.next()) {
        if (frames.at().position + frames.fields().frame_size() > recent) {
            frames.block();
        }
        if (frames.fields().kind == frame::kind::end) {
            stream_start = frames.at();
            stream_start.pass(frames.fields());
        }
    }
    if (frames.account().in_stream()) {
        verify_until(file, stream_start, recent);
        plan.seal = stream::ledger(frames.account()).take_ending();
    }
    const summary totals = frames.totals();
    plan.keep = totals.whole_size;
    plan.zero_bytes = totals.padding;
    plan.torn_bytes = totals.archive_size - totals.whole_size - totals.padding;
    plan.torn_plain_size = frames.torn_plain_size();
    return plan;
}

}  // namespace huffstream::archives
