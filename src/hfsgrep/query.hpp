#pragma once

#include <string>

#include <huffstream/search.hpp>

#include "options.hpp"
#include "palette.hpp"
#include "pattern/matcher.hpp"

namespace huffstream::hfsgrep {

/// What all the files' searches share.
struct query {
    /// `given` must outlive it.
    query(const options& given, encoding coding);

    const options& settings;
    unsigned threads;
    pattern wanted;
    matcher lines;
    palette colours;
    std::string group_separator;
    /// Whether the output shows where in a line the matches are.
    bool shows_parts;
    search_options how;
};

}  // namespace huffstream::hfsgrep
