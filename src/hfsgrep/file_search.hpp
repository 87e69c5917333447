#pragma once

#include <cstdint>

#include "file_walk.hpp"
#include "ordered_output.hpp"
#include "query.hpp"

namespace huffstream::hfsgrep {

/// Searches the file that has this number in the output. Whatever is wrong with it is reported
/// there; only what ends the whole run is thrown.
void search_file(const query& asked, const target& file, std::uint64_t number,
                 ordered_output& output);

}  // namespace huffstream::hfsgrep
