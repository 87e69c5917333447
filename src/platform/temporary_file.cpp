#include <huffstream/platform/temporary_file.hpp>

#include <unistd.h>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>

#include "platform/calls.hpp"

namespace huffstream::platform {
namespace {

// Not built from the final name, which may be as long as a name can be.
constexpr std::string_view temporary_prefix = ".huffstream-";
constexpr std::string_view temporary_suffix = ".tmp";

/// The paths that a signal handler removes. A command has one or two at a time; a program with more
/// than fit has no such handler.
std::array<std::atomic<const char*>, 8> unfinished_paths{};

std::atomic<const char*>* announce(const char* path) noexcept {
    for (auto& slot : unfinished_paths) {
        if (const char* none = nullptr; slot.compare_exchange_strong(none, path)) {
            return &slot;
        }
    }
    return nullptr;
}

std::string hidden_path_beside(const std::string& path) {
    const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
    return temporary_name_beside(path, std::to_string(::getpid()) + '-' + std::to_string(now));
}

}  // namespace

std::string temporary_name_beside(const std::string& path, const std::string& tag) {
    return folder_of(path).append(temporary_prefix).append(tag).append(temporary_suffix);
}

removed_on_death::removed_on_death(std::string path) noexcept
    : path_(std::move(path)), slot_(announce(path_.c_str())) {}

removed_on_death::~removed_on_death() {
    if (slot_ != nullptr) {
        *slot_ = nullptr;
    }
}

template <class Create>
void temporary_file::create(const Create& create_at) {
    while (!file_) {
        forget();
        hidden_path_ = hidden_path_beside(path_);
        // Announced first, so that no signal finds the file without knowing of it.
        announced_.emplace(hidden_path_);
        try {
            file_ = create_at(hidden_path_);
        } catch (...) {
            ::unlink(hidden_path_.c_str());
            forget();
            throw;
        }
    }
}

temporary_file::temporary_file(const std::string& path) : path_(path) {
    create(create_private_file);
}

temporary_file::temporary_file(const std::string& path, int source) : path_(path) {
    create([source](const std::string& hidden) { return create_file(hidden, source); });
}

temporary_file::~temporary_file() {
    if (!hidden_path_.empty()) {
        ::unlink(hidden_path_.c_str());
    }
    forget();
}

void temporary_file::replace() {
    rename_replacing(hidden_path_, path_);
    forget();
}

bool temporary_file::take_name_if_free() {
    if (!rename_if_free(hidden_path_, path_, may_link::yes)) {
        return false;
    }
    forget();
    return true;
}

void temporary_file::forget() noexcept {
    announced_.reset();
    hidden_path_.clear();
}

void remove_temporary_files() noexcept {
    for (const auto& slot : unfinished_paths) {
        if (const char* path = slot) {
            ::unlink(path);
        }
    }
}

bool is_temporary_name(std::string_view name) noexcept {
    return name.starts_with(temporary_prefix) && name.ends_with(temporary_suffix);
}

}  // namespace huffstream::platform
