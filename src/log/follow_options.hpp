#pragma once

#include <huffstream/follow.hpp>

namespace huffstream {

struct follow_options::fields {
    bool crosses_rotation = true;
    bool allows_plain = false;
    std::optional<time_range> range;
    notice_handler notify;
};

}  // namespace huffstream
