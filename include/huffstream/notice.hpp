#pragma once

// What a writer has to tell, although it goes on.

#include <huffstream/export.hpp>

#include <functional>
#include <string>

namespace huffstream {

enum class notice_level {
    /// Nothing was lost or is at risk, as when the stream of a writer that died is ended.
    info,
    /// Someone should know: data was dropped or set aside, or cannot be written for now.
    warning,
};

/// Gets one sentence about the file, without the file's name. It must not throw, nor call the
/// writer. Without one, warnings go to standard error.
using notice_handler = std::function<void(notice_level level, const std::string& message)>;

}  // namespace huffstream
