#include "query.hpp"

#include <huffstream/threads.hpp>

#include "line_printer.hpp"
#include "pattern/required_words.hpp"

namespace huffstream::hfsgrep {

query::query(const options& given, encoding coding)
    : settings(given),
      threads(decoder_threads({.threads = given.threads})),
      wanted(parse_patterns(given.patterns, given.rules, coding)),
      lines(wanted, threads),
      colours(given.has_colours ? palette::from_environment() : palette()),
      group_separator(group_separator_line(given, colours)),
      shows_parts(given.prints == report::lines && (given.only_matching || given.has_colours)) {
    how.invert(given.inverts).context(given.before, given.after).convert_utf16();
    const required_words words = words_required_by(wanted);
    for (const word_set& set : words.sets) {
        how.require(set);
    }
    if (shows_parts && !given.inverts) {
        how.match([this](std::string_view line, std::vector<line_part>& parts) {
            return lines.find(line, parts);
        });
    } else if (!words.is_exact) {
        how.match([this](std::string_view line, std::vector<line_part>& /*parts*/) {
            return lines.matches(line);
        });
    }
}

}  // namespace huffstream::hfsgrep
