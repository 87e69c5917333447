#pragma once

#include <string>
#include <vector>

namespace huffstream::platform {

/// The names in a folder, apart from "." and "..", in no order.
std::vector<std::string> names_in(const std::string& folder);

/// Makes a folder that only its owner may enter, or else one as the umask has it. Returns false if
/// something has the name already.
bool make_folder(const std::string& path, bool is_private);

}  // namespace huffstream::platform
