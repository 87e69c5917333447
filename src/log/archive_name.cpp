#include "log/archive_name.hpp"

#include <array>
#include <cerrno>
#include <cstdio>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

namespace huffstream::logs {

platform::descriptor open_if_there(const std::string& path) {
    try {
        return platform::open_for_reading(path, false);
    } catch (const platform::system_error& problem) {
        if (problem.cause() != ENOENT) {
            throw;
        }
        return platform::descriptor();
    }
}

std::string time_stamp(std::time_t time) {
    std::tm parts{};
    ::gmtime_r(&time, &parts);
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%Y%m%d-%H%M%S", &parts)};
}

std::string take_dated_name(const std::string& path, const std::string& word,
                            const std::function<bool(const std::string&)>& take) {
    // The suffix must fit even if the name is as long as a name can be.
    constexpr std::size_t longest_stem = 224;
    const std::string stem = platform::folder_of(path) +
                             platform::leaf_of(path).substr(0, longest_stem) + '.' + word + '-';
    std::time_t time = std::time(nullptr);
    while (!take(stem + time_stamp(time))) {
        ++time;
    }
    return stem + time_stamp(time);
}

notice_handler handler_or_default(notice_handler handler, const std::string& path) {
    if (handler) {
        return handler;
    }
    return [path](notice_level level, const std::string& message) {
        if (level == notice_level::warning) {
            std::fprintf(stderr, "huffstream: %s: %s\n", path.c_str(), message.c_str());
        }
    };
}

archive_name::archive_name(const std::string& path, notice_handler notify)
    : path_(platform::anchored_path(path)), notify_(handler_or_default(std::move(notify), path)) {}

std::unique_ptr<live_file> archive_name::try_lock(int source) {
    was_guarded_ = false;
    const auto before = platform::status_at(path_);
    const bool is_new = !before && errno == ENOENT;
    if (before && !platform::is_regular(*before)) {
        throw error(errc::invalid_argument,
                    platform::is_folder(*before) ? "is a folder" : "is not a regular file");
    }
    // A writer puts off its compaction while another program has the file open for writing.
    if (before) {
        if (const platform::descriptor probe = open_if_there(path_);
            probe && platform::is_live(probe.get())) {
            return nullptr;
        }
    }
    platform::descriptor writer =
        platform::open_for_appending(path_, previous_ ? previous_->get() : source);
    const platform::file_status opened = platform::status_of(writer.get());
    if (is_new && previous_ && opened.st_size == 0) {
        platform::copy_attributes(previous_->get(), platform::status_of(previous_->get()),
                                  writer.get());
    }
    platform::descriptor reader = open_if_there(path_);
    was_guarded_ = true;  // a name that changes under us is worth another try too
    if (!reader || !platform::is_same_file(platform::status_of(reader.get()), opened)) {
        return nullptr;
    }
    auto file = std::make_unique<live_file>(std::move(writer), std::move(reader));
    was_guarded_ = file->lock().result() != platform::writer_lock::outcome::busy;
    if (!file->lock().may_write() || !file->has_name(path_)) {
        return nullptr;
    }
    if (file->lock().failure() != 0 && !std::exchange(has_told_of_locks_, true)) {
        notify_(notice_level::warning,
                std::string(platform::system_error("lock", file->lock().failure()).what()) +
                    "; going on, but another writer may not be kept out");
    }
    previous_.reset();
    return file;
}

void archive_name::respond(change what, std::unique_ptr<live_file>& file) {
    switch (what) {
        case change::none:
            return;
        case change::removed:
            notify_(notice_level::warning,
                    "was removed or replaced, with all that was in it; going on under that name");
            return leave(file);
        case change::truncated:
            notify_(notice_level::warning, "was truncated; going on after what is left");
            break;
        case change::altered:
            notify_(notice_level::warning, "was changed by another program");
            break;
        case change::unmended:
            break;
    }
    mend_or_set_aside(what, file);
}

void archive_name::mend_or_set_aside(change what, std::unique_ptr<live_file>& file) {
    // The stream that lacks its end is our own, and a frame that a cut has torn is part of the cut.
    const notice_handler silence = [](notice_level, const std::string&) {};
    try {
        file->mend(what == change::unmended ? notify_ : silence, what == change::altered);
    } catch (const error& fault) {
        if (fault.code() == errc::io) {
            throw;
        }
        set_aside(fault, file);
    }
}

void archive_name::set_aside(const error& fault, std::unique_ptr<live_file>& file) {
    if (!file->has_name(path_)) {
        notify_(notice_level::warning, std::string(fault.what()) + "; starting a new archive");
        return leave(file);
    }
    const std::string target = platform::link_target(path_);
    const std::string aside = take_dated_name(target, "damaged", [&](const std::string& name) {
        return platform::rename_if_free(target, name, platform::may_link::no);
    });
    notify_(notice_level::warning, std::string(fault.what()) + "; set aside as " +
                                       platform::leaf_of(aside) + ", for huffstream --recover");
    leave(file);
}

void archive_name::leave(std::unique_ptr<live_file>& file) noexcept {
    previous_ = file->reader();
    file.reset();
}

}  // namespace huffstream::logs
