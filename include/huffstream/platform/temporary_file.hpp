#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// While this lives, a deadly signal removes the name, in a program that has called
/// `signals::install`.
class removed_on_death {
public:
    explicit removed_on_death(std::string path) noexcept;
    removed_on_death(const removed_on_death&) = delete;
    removed_on_death& operator=(const removed_on_death&) = delete;
    ~removed_on_death();

private:
    std::string path_;
    std::atomic<const char*>* slot_;
};

/// A new file, open for reading and writing, that is meant for the name `path` and lies hidden in
/// the same folder until it is whole. If it never gets the name, the destructor removes it, and so
/// does a deadly signal in a program that has called `signals::install`.
///
/// To replace a file: write, `copy_attributes`, `sync_file`, `replace`, `sync_folder_of`. The
/// descriptor stays open through the rename, so a lock on it is never let go.
class temporary_file {
public:
    /// Only its owner may open it.
    explicit temporary_file(const std::string& path);
    /// It gets the permissions that `create_file` gives for `source`.
    temporary_file(const std::string& path, int source);
    temporary_file(const temporary_file&) = delete;
    temporary_file& operator=(const temporary_file&) = delete;
    ~temporary_file();

    [[nodiscard]] int get() const noexcept { return file_.get(); }

    /// Hands over the descriptor. The rest of this class goes on working without it.
    [[nodiscard]] descriptor release() noexcept { return std::move(file_); }

    /// Takes the name, in place of any file that has it.
    void replace();

    /// Takes the name, or returns false if another file has it.
    [[nodiscard]] bool take_name_if_free();

private:
    template <class Create>
    void create(const Create& create_at);
    void forget() noexcept;

    std::string path_;
    std::string hidden_path_;
    std::optional<removed_on_death> announced_;
    descriptor file_;
};

/// The hidden name that is told from all others by `tag`, in the folder that holds `path`.
std::string temporary_name_beside(const std::string& path, const std::string& tag);

/// Whether a file of this name, without its folder, is some `temporary_file`'s unfinished work.
bool is_temporary_name(std::string_view name) noexcept;

}  // namespace huffstream::platform
