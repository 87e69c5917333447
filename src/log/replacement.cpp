#include "log/replacement.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "frame/checksum.hpp"
#include "log/archive_name.hpp"

namespace huffstream::logs {
namespace {

/// A copy is synced in steps of this size, so that no other sync on the disk waits behind all of
/// it.
constexpr std::uint64_t copy_step = std::uint64_t{16} << 20;

bool leads_to(const std::string& name, int file) {
    const auto status = platform::link_status_at(name);
    return status && platform::is_same_file(*status, platform::status_of(file));
}

error rewriting_in_progress() {
    return {errc::io, "another program is rewriting it"};
}

}  // namespace

std::string replacement_name(const std::string& target) {
    const std::string leaf = platform::leaf_of(target);
    const std::uint64_t hash = frame::checksum(as_numbers(std::as_bytes(std::span(leaf))));
    return platform::temporary_name_beside(target, std::to_string(hash));
}

bool remove_stale_replacement(const std::string& hidden) {
    const auto status = platform::link_status_at(hidden);
    if (!status) {
        return true;
    }
    if (!platform::is_regular(*status)) {
        platform::remove_name(hidden);
        return true;
    }
    const platform::descriptor file = open_if_there(hidden);
    if (!file) {
        return true;
    }
    const platform::writer_lock lock(file.get());
    if (!lock.may_write() || !leads_to(hidden, file.get())) {
        return false;
    }
    platform::remove_name(hidden);
    return true;
}

void check_can_replace(int old, const std::string& target) {
    if (platform::status_of(old).st_nlink > 1) {
        throw error(errc::io, "it has other hard links, which a new file would not have");
    }
    if (!platform::may_change_folder_of(target)) {
        throw error(errc::io, "its folder cannot be written to");
    }
}

replacement::hidden_file::~hidden_file() {
    announced.reset();
    // While we hold the lock, nobody else removes the name. A failed lookup is no reason to stay.
    if (file) {
        std::remove(path.c_str());
    }
}

replacement::replacement(shared_descriptor old, std::string target, std::string hidden,
                         const stream::frame_cursor& start, const std::function<void()>& check)
    : old_(std::move(old)), target_(std::move(target)), hidden_{std::move(hidden)} {
    check_can_replace(old_->get(), target_);
    const int writer = create();
    copy_attributes();  // now too, so that a refusal comes before the work
    const std::uint64_t size = start.at().position;
    for (std::uint64_t copied = 0, synced = 0; copied < size;) {
        check();
        const std::size_t count =
            platform::copy_some(old_->get(), copied, writer, std::min(size - copied, copy_step));
        if (count == 0) {
            throw frame::shrunk(copied);
        }
        copied += count;
        if (copied - synced >= copy_step) {
            platform::sync_file(writer);
            synced = copied;
        }
    }
    platform::set_appending(writer);
    file().resume(start);
}

int replacement::create() {
    platform::descriptor writer;
    if (!remove_stale_replacement(hidden_.path) ||
        !(writer = platform::create_private_file(hidden_.path))) {
        throw rewriting_in_progress();
    }
    const int number = writer.get();
    std::unique_ptr<live_file> created;
    try {
        // The lock needs a descriptor of its own, which outlasts the one that writes.
        platform::descriptor reader = open_if_there(hidden_.path);
        if (reader && leads_to(hidden_.path, number)) {
            created = std::make_unique<live_file>(std::move(writer), std::move(reader));
        }
        // Until it was locked, another program could take it for stale.
        if (created && !(created->lock().may_write() && created->has_name(hidden_.path))) {
            created.reset();
        }
    } catch (...) {
        created.reset();
        remove_stale_replacement(hidden_.path);
        throw;
    }
    if (!created) {
        remove_stale_replacement(hidden_.path);
        throw rewriting_in_progress();
    }
    hidden_.file = std::move(created);
    hidden_.announced.emplace(hidden_.path);
    return number;
}

void replacement::copy_attributes() {
    const int copy = file().reader()->get();
    platform::copy_extended_attributes(old_->get(), copy);
    platform::copy_attributes(old_->get(), platform::status_of(old_->get()), copy);
    if (!platform::has_same_access(old_->get(), copy)) {
        throw error(errc::io, "a new file cannot be given its owner and permissions");
    }
}

void replacement::prepare() {
    copy_attributes();
    platform::sync_file(file().reader()->get());
}

bool replacement::is_untouched(const std::string& name,
                               const platform::file_status& expected) const noexcept {
    const auto status = platform::link_status_at(name);
    // Whoever has it open for writing may be about to truncate it, as logrotate's copytruncate is.
    return status && platform::is_same_file(*status, expected) && status->st_nlink == 1 &&
           !platform::was_written(expected, *status) && !platform::is_open_for_writing(old_->get());
}

std::unique_ptr<live_file> replacement::take_name(const platform::file_status& expected) {
    if (file().inspect(hidden_.path) != change::none || !file().has_name(hidden_.path)) {
        throw error(errc::io, "another program changed the temporary file");
    }
    if (!is_untouched(target_, expected)) {
        return nullptr;
    }
    hidden_.announced.reset();  // the name is about to hold a file that may be someone else's
    switch (platform::exchange_names(hidden_.path, target_)) {
        case platform::exchange_result::name_is_gone:
            return nullptr;
        case platform::exchange_result::unsupported:
            // A rename by another program since the check would now double the lines, but not lose
            // them.
            platform::rename_replacing(hidden_.path, target_);
            break;
        case platform::exchange_result::done:
            if (is_untouched(hidden_.path, expected)) {
                std::remove(hidden_.path.c_str());  // if this fails, the next start does it
            } else if (undo_exchange(expected)) {
                return nullptr;
            }
            break;
    }
    return std::move(hidden_.file);
}

/// Another program was at the name in the same moment. Returns false if the new file has to stay.
bool replacement::undo_exchange(const platform::file_status& expected) noexcept {
    try {
        // If our file has been renamed already, it is the rotated one now.
        if (leads_to(target_, file().reader()->get()) &&
            platform::exchange_names(hidden_.path, target_) == platform::exchange_result::done) {
            return true;
        }
    } catch (const std::exception&) {  // it is dealt with below
    }
    try {
        const auto displaced = platform::link_status_at(hidden_.path);
        if (displaced && platform::is_same_file(*displaced, expected) &&
            displaced->st_size <= expected.st_size) {
            platform::remove_name(hidden_.path);
        } else if (!platform::rename_if_free(hidden_.path, target_, platform::may_link::yes)) {
            take_dated_name(target_, "displaced", [&](const std::string& name) {
                return platform::rename_if_free(hidden_.path, name, platform::may_link::yes);
            });
        }
    } catch (const std::exception&) {  // nothing more can be tried
    }
    return false;
}

}  // namespace huffstream::logs
