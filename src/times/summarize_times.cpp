#include <huffstream/time_range.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <tuple>

#include "stream/encoding.hpp"
#include "times/records.hpp"

namespace huffstream {
namespace times {
namespace {

using stamps::origin;

std::string iso_text(const stamps::time_scale& scale, std::int64_t count) {
    using namespace std::chrono;
    const bool has_year = scale.origin != origin::new_year;
    const sys_seconds time(seconds(count + (has_year ? 0 : stamps::start_of_leap_year)));
    const year_month_day date(floor<days>(time));
    const auto clock = static_cast<int>((time - floor<days>(time)).count());
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "-%02u-%02uT%02d:%02d:%02d", unsigned{date.month()},
                  unsigned{date.day()}, clock / 3600, clock / 60 % 60, clock % 60);
    std::string whole = (has_year ? std::to_string(int{date.year()}) : "-") + text.data();
    if (!scale.has_zone || scale.offset == 0) {
        return scale.has_zone ? whole + 'Z' : whole;
    }
    std::snprintf(text.data(), text.size(), "%c%02d:%02d", scale.offset < 0 ? '-' : '+',
                  std::abs(scale.offset) / 60, std::abs(scale.offset) % 60);
    return whole + text.data();
}

/// The earliest and the latest of some spans. Those without a year count only if no other has one.
class outer_times {
public:
    void add(const stamps::record_entry& entry) {
        described_ += entry.name.plain_size;
        if (entry.head) {
            add(*entry.head);
        }
        for (const stamps::time_span& span : entry.body) {
            add(span);
        }
        if (entry.tail) {
            add(*entry.tail);
        }
    }

    [[nodiscard]] timed_summary with(const summary& sums) const {
        if (!first_ || !last_) {
            return {sums, "", "", false};
        }
        return {sums, iso_text(first_->scale, first_->earliest),
                iso_text(last_->scale, last_->latest), described_ >= sums.plain_size};
    }

private:
    void add(const stamps::time_span& span) {
        const auto lacks_year = [](const stamps::time_span& of) {
            return of.scale.origin == origin::new_year;
        };
        if (lacks_year(span) && !starts_late_) {
            starts_late_ = span.earliest >= stamps::midyear;
        }
        // A log without years that starts in the second half of one goes on in the next.
        const auto order = [&](const stamps::time_span& of, std::int64_t seconds) {
            const bool is_next_year =
                lacks_year(of) && starts_late_ == true && seconds < stamps::midyear;
            return seconds - of.scale.offset * 60 +
                   (is_next_year ? stamps::seconds_per_leap_year : 0);
        };
        if (!first_ || std::tuple(lacks_year(span), order(span, span.earliest)) <
                           std::tuple(lacks_year(*first_), order(*first_, first_->earliest))) {
            first_ = span;
        }
        if (!last_ || std::tuple(!lacks_year(span), order(span, span.latest)) >
                          std::tuple(!lacks_year(*last_), order(*last_, last_->latest))) {
            last_ = span;
        }
    }

    std::optional<stamps::time_span> first_;
    std::optional<stamps::time_span> last_;
    std::optional<bool> starts_late_;
    std::uint64_t described_ = 0;
};

}  // namespace
}  // namespace times

timed_summary summarize_times(const byte_source& from,
                              const std::function<void(const frame_info&)>& visit,
                              const notice_handler& notify) {
    times::outer_times outer;
    const auto add = [&](const auto& read_record) {
        try {
            for (const stamps::record_entry& entry : read_record()) {
                outer.add(entry);
            }
        } catch (const error& fault) {
            if (fault.code() != errc::corrupt) {
                throw;
            }
            if (notify) {
                notify(notice_level::warning, fault.what());
            }
        }
    };
    if (from.seekable() && !visit) {
        const archives::frame_index index(from);
        const summary& sums = index.totals();
        for (std::uint64_t number = 0; number < sums.frames; ++number) {
            const archives::indexed_frame listed = index.locate(&stream::boundary::frames, number);
            if (listed.entry.plain_size == 0) {
                add([&] { return times::read_entries(from, listed); });
            }
        }
        return outer.with(sums);
    }
    archives::frame_walker frames(from);
    while (frames.next()) {
        if (visit && frames.fields().is_listed()) {
            visit(frames.at().describe(frames.fields()));
        }
        if (stream::is_time_record(frames.fields())) {
            add([&] {
                return times::entries_in(frames.fields(), frames.bytes(), frames.at().position);
            });
        }
    }
    return outer.with(frames.totals());
}

}  // namespace huffstream
