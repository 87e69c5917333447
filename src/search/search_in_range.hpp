#pragma once

#include <huffstream/search.hpp>

namespace huffstream::searching {

/// `search` or `search_plain`, for options that have a range of times.
search_summary search_in_range(const byte_source& from, bool is_plain, const line_handler& show,
                               const search_options::fields& options);

}  // namespace huffstream::searching
