#include "times/bound.hpp"

#include <array>
#include <optional>
#include <string>

#include <huffstream/error.hpp>
#include <huffstream/platform/calendar.hpp>

#include "stamps/stamp.hpp"
#include "stamps/zones.hpp"

namespace huffstream::times {
namespace {

using stamps::seconds_per_day;

/// About 3,000 years, which keeps all sums far from overflow.
constexpr std::int64_t longest_time = 100'000'000'000;

struct unit {
    /// The other spellings have an s after them.
    std::array<std::string_view, 3> names;
    std::int64_t seconds;
};

constexpr auto units = std::to_array<unit>({
    {{"s", "sec", "second"}, 1},
    {{"m", "min", "minute"}, 60},
    {{"h", "hr", "hour"}, 3600},
    {{"d", "day", "day"}, seconds_per_day},
    {{"w", "week", "week"}, 7 * seconds_per_day},
});

class bound_reader {
public:
    bound_reader(std::string_view text, moment now) noexcept : rest_(text), now_(now) {}

    std::optional<bound> read() {
        skip_spaces();
        const std::optional<bound> found = any_form();
        skip_spaces();
        return rest_.empty() ? found : std::nullopt;
    }

private:
    std::optional<bound> any_form() {
        if (take("now")) {
            return bound{now_, true};
        }
        if (take("@")) {
            const auto seconds = take_number(1, 11);
            return seconds ? std::optional(bound{{*seconds, take_fraction()}, true}) : std::nullopt;
        }
        for (const auto& [name, days] :
             {std::pair("yesterday", -1), {"today", 0}, {"tomorrow", 1}}) {
            if (take(name)) {
                const auto found = on_day(today() + days * seconds_per_day);
                return found ? std::optional(bound{found->as_instant(), true}) : std::nullopt;
            }
        }
        if (take("-")) {
            return before_now();
        }
        const std::size_t digits = count_of<stamps::is_digit>();
        const char after = digits < rest_.size() ? rest_[digits] : '\0';
        if (after == ':') {
            return at_clock(today());
        }
        if (after == '-' || after == '/') {
            return on_date(rest_.substr(digits, 1));
        }
        const std::optional<bound> found = before_now();
        return take("ago") ? found : std::nullopt;
    }

    [[nodiscard]] std::int64_t today() const noexcept {
        const std::int64_t clock = now_.seconds + platform::local_offset(now_.seconds);
        return std::chrono::floor<std::chrono::days>(std::chrono::seconds(clock)).count() *
               seconds_per_day;
    }

    /// "90 min" or "1h30m".
    std::optional<bound> before_now() {
        std::optional<bound> found;
        while (const auto count = take_number(1, 11)) {
            skip_spaces();
            const std::string_view name = take_run<stamps::is_letter>();
            const auto is_named = [&](const unit& each) {
                return std::ranges::find(each.names, name) != each.names.end() ||
                       (name.size() > 2 && name.ends_with('s') &&
                        std::ranges::find(each.names, name.substr(0, name.size() - 1)) !=
                            each.names.end());
            };
            const auto named = std::ranges::find_if(units, is_named);
            if (named == units.end()) {
                return std::nullopt;
            }
            found = {(found ? found->time : now_).later_by(-*count * named->seconds), true, true};
            if (found->time.seconds < -longest_time) {
                return std::nullopt;
            }
            skip_spaces();
        }
        return found;
    }

    std::optional<bound> on_date(std::string_view separator) {
        const auto year = take_number(4, 4);
        const auto month = take(separator) ? take_number(1, 2) : std::nullopt;
        const auto day = take(separator) ? take_number(1, 2) : std::nullopt;
        if (!year || !month || !day) {
            return std::nullopt;
        }
        const auto start = stamps::start_of_day(
            static_cast<int>(*year), static_cast<unsigned>(*month), static_cast<unsigned>(*day));
        if (!start) {
            throw error(errc::invalid_argument, "there is no such day");
        }
        return take("T") || take("t") ? at_clock(*start) : on_day(*start);
    }

    /// A time of day may follow.
    std::optional<bound> on_day(std::int64_t start) {
        skip_spaces();
        return count_of<stamps::is_digit>() != 0 ? at_clock(start) : in_zone({start});
    }

    std::optional<bound> at_clock(std::int64_t start) {
        const auto hour = take_number(1, 2);
        const auto minute = take(":") ? take_number(2, 2) : std::nullopt;
        const bool has_seconds = take(":");
        const auto second = has_seconds ? take_number(2, 2) : 0;
        if (!hour || !minute || !second) {
            return std::nullopt;
        }
        const std::int64_t seconds = *hour * 3600 + *minute * 60 + *second;
        if (seconds > seconds_per_day || *minute > 59 || *second > 60) {
            throw error(errc::invalid_argument, "there is no such time of day");
        }
        return in_zone({start + seconds, has_seconds ? take_fraction() : 0});
    }

    bound in_zone(moment clock) {
        skip_spaces();
        stamps::line_text text(rest_);
        const auto zone = stamps::zone_at(text, 0);
        if (!zone) {
            return {clock, false};
        }
        rest_.remove_prefix(zone->end);
        return {clock.later_by(std::int64_t{zone->offset} * -60), true};
    }

    template <bool (&IsOfKind)(char) noexcept>
    [[nodiscard]] std::size_t count_of() const noexcept {
        return static_cast<std::size_t>(std::ranges::find_if_not(rest_, IsOfKind) - rest_.begin());
    }

    template <bool (&IsOfKind)(char) noexcept>
    std::string_view take_run() noexcept {
        const std::string_view run = rest_.substr(0, count_of<IsOfKind>());
        rest_.remove_prefix(run.size());
        return run;
    }

    std::optional<std::int64_t> take_number(std::size_t fewest, std::size_t most) noexcept {
        const std::size_t digits = count_of<stamps::is_digit>();
        if (digits < fewest || digits > most) {
            return std::nullopt;
        }
        return stamps::value_of(take_run<stamps::is_digit>());
    }

    std::uint32_t take_fraction() noexcept {
        const bool has_one =
            rest_.size() > 1 && stamps::is_digit(rest_[1]) && (take(".") || take(","));
        return has_one ? stamps::nanoseconds_of(take_run<stamps::is_digit>()) : 0;
    }

    bool take(std::string_view word) noexcept {
        const bool is_there = rest_.starts_with(word);
        rest_.remove_prefix(is_there ? word.size() : 0);
        return is_there;
    }

    void skip_spaces() noexcept {
        while (take(" ")) {
        }
    }

    std::string_view rest_;
    moment now_;
};

}  // namespace

moment bound::as_instant() const noexcept {
    return is_instant ? time : moment{platform::instant_of_local(time.seconds), time.nanoseconds};
}

bound parse_bound(std::string_view text, moment now) {
    if (const std::optional<bound> found = bound_reader(text, now).read()) {
        return *found;
    }
    throw error(errc::invalid_argument,
                "expected a time such as 2026-12-21, '2026-12-21 10:30', "
                "2026-12-21T10:30:05+01:00, @1797848000, yesterday, -2h or '90 min ago'");
}

}  // namespace huffstream::times
