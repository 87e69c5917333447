#include "log/syncer.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

namespace huffstream::logs {

void syncer::note_write(const shared_descriptor& file) {
    if (pending_.files.empty() || pending_.files.back() != file) {
        pending_.files.push_back(file);
        // Descriptors must not pile up while files are rotated quickly.
        due_ = pending_.files.size() > 1 ? clock::now() : std::min(due_, clock::now() + delay_);
    }
}

void syncer::note_new_name() {
    pending_.includes_folder = true;
    due_ = std::min(due_, clock::now() + delay_);
}

void syncer::discard(shared_descriptor file) {
    std::erase(pending_.files, file);
    pending_.discarded.push_back(std::move(file));
    due_ = clock::now();
}

void syncer::note_failure(const std::string& cause) {
    if (!failure_) {
        failure_ = cause;
        name_->notify()(notice_level::warning,
                        cause + "; going on, but the latest lines may not be on the disk");
    }
}

void syncer::tend() {
    if (task_.has_ended()) {
        report([&] { task_.collect(); });
    }
    if (task_.is_idle() && (clock::now() >= due_ || queue_->is_sync_wanted())) {
        covered_ = queue_->written();
        task_.start([this, pending = pending_] { sync(pending); });
        pending_ = {};
        due_ = never;
    }
}

void syncer::finish() {
    report([&] { task_.collect(); });
    covered_ = queue_->written();
    report([&] { sync(std::exchange(pending_, {})); });
    due_ = never;
}

void syncer::sync(const work& pending) const {
    std::exception_ptr failure;
    for (const shared_descriptor& file : pending.files) {
        try {
            platform::sync_file(file->get());
        } catch (const error&) {
            failure = std::current_exception();
        }
    }
    if (pending.includes_folder) {
        try {
            platform::sync_folder_of(platform::link_target(name_->path()));
        } catch (const platform::system_error& problem) {
            if (problem.cause() != ENOENT) {  // someone has moved or removed the folder
                throw;
            }
        }
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void syncer::report(const std::function<void()>& syncing) {
    try {
        syncing();
    } catch (const std::exception& problem) {
        note_failure(problem.what());
    }
    queue_->set_synced(covered_, !failure_);
}

}  // namespace huffstream::logs
