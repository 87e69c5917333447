#include "common/time_options.hpp"

#include "common/command_line.hpp"
#include "common/failure.hpp"
#include "common/text.hpp"

namespace huffstream::cli {

std::optional<time_range> time_range_of(const time_options& values) {
    if (!values.since && !values.until) {
        if (values.format) {
            throw failure("--time-format goes with --since or --until");
        }
        return std::nullopt;
    }
    time_range range;
    const auto apply = [&range](std::string_view name, const std::optional<std::string>& value,
                                time_range& (time_range::*set)(std::string_view)) {
        try {
            if (value) {
                (range.*set)(*value);
            }
        } catch (const error& problem) {
            throw bad_value(0, name, value.value_or(""), problem.what());
        }
    };
    apply("since", values.since, &time_range::since);
    apply("until", values.until, &time_range::until);
    apply("time-format", values.format, &time_range::format);
    if (range.is_reversed()) {
        throw failure("--since " + in_quotes(values.since.value_or("")) + " is after --until " +
                      in_quotes(values.until.value_or("")));
    }
    return range;
}

}  // namespace huffstream::cli
