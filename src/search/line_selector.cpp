#include "search/line_selector.hpp"

#include "kernels/select.hpp"

namespace huffstream::searching {

line_selector::line_selector(const search_options::fields& options)
    : options_(&options), kernel_(&kernels::active()) {}

std::size_t line_selector::count_newlines(std::string_view text) const {
    return text.empty() ? 0 : kernel_->count_byte(as_bytes(text).data(), text.size(), '\n');
}

bool line_selector::matches(std::string_view line, std::size_t met,
                            std::vector<line_part>& parts) const {
    parts.clear();
    for (; met < options_->required.size(); ++met) {
        if (!options_->required[met]->in_text.is_in(line)) {
            return false;
        }
    }
    return !options_->matcher || options_->matcher(line, parts);
}

bool line_selector::selects(std::string_view line, std::vector<line_part>& parts) const {
    const bool matched = matches(line, 0, parts);
    if (options_->inverted) {
        parts.clear();
    }
    return matched != options_->inverted;
}

block_selection line_selector::select_in(std::string_view block) const {
    block_selection selected;
    const std::size_t first = line_end(block, 0) + 1;
    if (first >= block.size()) {
        return selected;
    }
    const std::string_view lines = block.substr(first, line_start(block, block.size()) - first);

    std::vector<line_part> parts;
    std::size_t counted = 0;
    std::size_t newlines = 1;
    bool is_open = false;
    const auto add = [&](std::size_t start, std::size_t end) {
        const auto narrow = [](std::size_t value) { return static_cast<std::uint32_t>(value); };
        if (is_open && parts.empty() && selected.runs.back().end == first + start) {
            selected.runs.back().end = narrow(first + end);
            return;
        }
        newlines += count_newlines(lines.substr(counted, start - counted));
        counted = start;
        selected.parts.insert(selected.parts.end(), parts.begin(), parts.end());
        selected.runs.push_back({narrow(first + start), narrow(first + end), narrow(newlines),
                                 narrow(selected.parts.size())});
        is_open = parts.empty();
    };

    std::size_t after_match = 0;
    const auto add_unmatched = [&](std::size_t end) {
        parts.clear();
        if (end != after_match) {
            add(after_match, end);
        }
    };
    const std::size_t met = options_->required.empty() ? 0 : 1;
    const auto test = [&](std::size_t start, std::size_t end) {
        if (matches(lines.substr(start, end - start), met, parts)) {
            options_->inverted ? add_unmatched(start) : add(start, end + 1);
            after_match = end + 1;
        }
        return true;
    };
    if (met != 0) {
        options_->required.front()->in_text.for_each_line(lines, test);
    } else {
        for (std::size_t start = 0, end = 0; start < lines.size(); start = end + 1) {
            end = line_end(lines, start);
            test(start, end);
        }
    }
    if (options_->inverted) {
        add_unmatched(lines.size());
    }
    return selected;
}

}  // namespace huffstream::searching
