#include "model/lines/cuts.hpp"

#include <algorithm>
#include <array>

#include "model/lines/digits.hpp"
#include "model/lines/name_parts.hpp"

namespace huffstream::model::lines {
namespace {

/// Fewer changes could not repay a column.
constexpr std::size_t min_cut_changes = 96;
/// A column is judged by this many changes, from all over it.
constexpr std::size_t judged_changes = 32;
/// Shorter numbers are soon in the history, so they are seldom literals.
constexpr std::size_t min_long_number = 5;
/// A literal costs about twice what a number does, so a few among the judged changes are enough.
constexpr std::size_t min_resized_numbers = 4;
/// A column is taken for one of names if its changes of size come to this many bytes a change.
constexpr std::size_t min_name_bytes = 12;

/// A column of a gathered table.
class column_view {
public:
    column_view(const column_table& table, std::size_t number)
        : bytes_(table.bytes()),
          values_(table.values() + table.columns()[number].start),
          changed_(table.changed() + table.columns()[number].start, table.columns()[number].size) {}

    [[nodiscard]] byte_view operator[](std::size_t place) const { return bytes_(values_[place]); }
    [[nodiscard]] std::size_t size() const { return changed_.size(); }
    [[nodiscard]] byte_view changed() const { return changed_; }

    /// Asks `tail_size_of(value)` once for each change.
    template <class TailSize>
    [[nodiscard]] std::vector<std::uint8_t> tail_sizes(TailSize tail_size_of) const {
        std::vector<std::uint8_t> sizes(size());
        std::uint8_t latest = 0;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            sizes[i] = latest =
                changed_[i] != 0 ? static_cast<std::uint8_t>(tail_size_of((*this)[i])) : latest;
        }
        return sizes;
    }

private:
    const value_bytes& bytes_;
    const value_ref* values_;
    byte_view changed_;
};

std::size_t last_digit_count(byte_view value) {
    return static_cast<std::size_t>(std::find_if_not(value.rbegin(), value.rend(), is_digit) -
                                    value.rbegin());
}

/// Whether both have the same start, and the second then a long number.
bool differ_in_long_number(byte_view base, byte_view value) {
    const std::size_t digits = last_digit_count(value);
    return digits >= min_long_number && digits <= max_number_digits && digits != value.size() &&
           std::ranges::equal(value.first(value.size() - digits),
                              base.first(base.size() - last_digit_count(base)));
}

/// What a sample of a column's changes is like.
struct change_sample {
    /// How much of its end nearly every step leaves alone, if that has a digit.
    std::size_t kept_end = 0;
    std::size_t resized_numbers = 0;
    std::size_t resized_bytes = 0;
};

change_sample sample_changes(const column_view& column) {
    change_sample sample;
    std::array<std::uint8_t, judged_changes> kept_ends{};
    std::size_t steps = 0;
    byte_view stepped;
    for (std::size_t at = 0, judged = 0; judged < judged_changes; ++judged) {
        at = find_byte(column.changed(), std::max(at + 1, judged * column.size() / judged_changes),
                       1);
        if (at == column.size()) {
            break;
        }
        const byte_view base = column[at - 1];
        const byte_view value = column[at];
        if (base.size() != value.size()) {
            sample.resized_bytes += value.size();
            sample.resized_numbers += differ_in_long_number(base, value) ? 1U : 0U;
        } else if (step_between(base, value) != 0) {
            kept_ends[steps++] = static_cast<std::uint8_t>(common_suffix(base, value));
            stepped = value;
        }
    }
    if (2 * steps >= judged_changes) {
        std::ranges::sort(std::span(kept_ends).first(steps));
        // One step in 16 may be an exception.
        const std::size_t usual = std::min<std::size_t>(kept_ends[steps / 16], stepped.size());
        sample.kept_end = std::ranges::any_of(stepped.last(usual), is_digit) ? usual : 0;
    }
    return sample;
}

void cut_names(const column_view& column, std::uint16_t number, std::vector<column_cut>& cuts) {
    std::vector<byte_view> names;
    for (std::size_t i = 0; i < column.size(); ++i) {
        if (column.changed()[i] != 0) {
            names.push_back(column[i]);
        }
    }
    const name_parts parts = find_name_parts(names);
    if (parts.heads.empty()) {
        return;
    }
    const bool has_tails = !parts.tails.empty();
    std::size_t next = 0;
    if (has_tails) {
        cuts.push_back({number, column.tail_sizes([&](byte_view) { return parts.tails[next++]; })});
    }
    next = 0;
    cuts.push_back({number, column.tail_sizes([&](byte_view name) {
                        const std::size_t i = next++;
                        return name.size() - parts.heads[i] - (has_tails ? parts.tails[i] : 0U);
                    })});
}

}  // namespace

std::vector<column_cut> find_cuts(const column_table& table) {
    std::vector<column_cut> cuts;
    for (std::size_t i = 0; i < table.columns().size(); ++i) {
        if (table.columns()[i].changes < min_cut_changes) {
            continue;
        }
        const auto number = static_cast<std::uint16_t>(i);
        const column_view column(table, number);
        const change_sample sample = sample_changes(column);
        if (sample.kept_end != 0) {
            cuts.push_back({number, column.tail_sizes([&](byte_view value) {
                                return std::min(sample.kept_end, value.size());
                            })});
        } else if (sample.resized_bytes >= min_name_bytes * judged_changes) {
            cut_names(column, number, cuts);
        } else if (sample.resized_numbers >= min_resized_numbers) {
            cuts.push_back({number, column.tail_sizes(last_digit_count)});
        }
    }
    return cuts;
}

}  // namespace huffstream::model::lines
