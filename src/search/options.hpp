#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <huffstream/search.hpp>

#include "search/skip_test.hpp"
#include "search/word_finder.hpp"

namespace huffstream {

namespace searching {

/// One set of required words, prepared once for all the searches that use the options.
struct requirement {
    explicit requirement(const word_set& words) : in_text(words), in_frames(skip_test::of(words)) {}

    word_finder in_text;
    std::optional<skip_test> in_frames;
};

}  // namespace searching

struct search_options::fields {
    std::vector<std::shared_ptr<const searching::requirement>> required;
    line_matcher matcher;
    bool inverted = false;
    std::uint64_t before = 0;
    std::uint64_t after = 0;
    std::optional<time_range> range;
    notice_handler notify;
    unsigned threads = 1;
    bool converts_utf16 = false;
    bool refuses_compressed = false;
    std::function<void(const error&)> on_damage;
};

}  // namespace huffstream
