#include "line_printer.hpp"

namespace huffstream::hfsgrep {

std::string group_separator_line(const options& settings, const palette& colours) {
    std::string line;
    if (settings.group_separator) {
        colours.paint(line, colours.separator, *settings.group_separator);
        line += '\n';
    }
    return line;
}

void line_printer::print_line(const found_line& line, bool is_selected,
                              std::span<const line_part> parts) {
    const std::string_view separator = is_selected ? ":" : "-";
    const std::string& match_colour =
        is_selected ? colours_.selected_match : colours_.context_match;
    if (settings_.only_matching) {
        for (const line_part& part : parts) {
            print_head(line.number, line.offset + part.offset, separator);
            colours_.paint(out_, match_colour, line.text.substr(part.offset, part.size));
            out_ += '\n';
            after_part_();
        }
        return;
    }
    const std::string& line_colour = is_selected != (settings_.inverts && colours_.is_reversed)
                                         ? colours_.selected_line
                                         : colours_.context_line;
    print_head(line.number, line.offset, separator);
    std::size_t done = 0;
    for (const line_part& part : match_colour.empty() ? parts.first(0) : parts) {
        colours_.start(out_, line_colour);
        out_ += line.text.substr(done, part.offset - done);
        colours_.paint(out_, match_colour, line.text.substr(part.offset, part.size));
        done = part.offset + part.size;
        after_part_();
    }
    // A carriage return stays outside the colour, whose end would erase the line.
    const std::string_view rest = line.text.substr(done);
    const std::size_t size = rest.size() - (rest.ends_with('\r') ? 1 : 0);
    if (size != 0) {
        colours_.paint(out_, line_colour, rest.substr(0, size));
    }
    out_ += size != rest.size() ? "\r\n" : "\n";
}

void line_printer::print_head(std::uint64_t number, std::uint64_t offset,
                              std::string_view separator) {
    if (is_named_) {
        print_name_before(separator);
    }
    if (settings_.numbers_lines) {
        colours_.paint(out_, colours_.line_number, std::to_string(number));
        colours_.paint(out_, colours_.separator, separator);
    }
    if (settings_.shows_offsets) {
        colours_.paint(out_, colours_.offset, std::to_string(offset));
        colours_.paint(out_, colours_.separator, separator);
    }
}

void line_printer::print_name_before(std::string_view separator) {
    colours_.paint(out_, colours_.file_name, name_);
    if (settings_.ends_names_with_zero) {
        out_ += '\0';
    } else {
        colours_.paint(out_, colours_.separator, separator);
    }
}

void line_printer::print_count(std::uint64_t count) {
    if (is_named_) {
        print_name_before(":");
    }
    out_.append(std::to_string(count)) += '\n';
}

void line_printer::print_name() {
    colours_.paint(out_, colours_.file_name, name_);
    out_ += settings_.ends_names_with_zero ? '\0' : '\n';
}

}  // namespace huffstream::hfsgrep
