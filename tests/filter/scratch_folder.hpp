#pragma once

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace huffstream::test {

/// A new folder, which is the working directory while this lives.
class scratch_folder {
public:
    scratch_folder() {
        if (mkdtemp(path_.data()) == nullptr) {
            throw std::runtime_error("cannot create " + path_);
        }
        std::filesystem::current_path(path_);
    }
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder() {
        std::error_code ignored;
        std::filesystem::current_path(before_, ignored);
        std::filesystem::remove_all(path_, ignored);
    }

private:
    std::filesystem::path before_ = std::filesystem::current_path();
    std::string path_ = std::filesystem::temp_directory_path() / "huffstream-XXXXXX";
};

}  // namespace huffstream::test
