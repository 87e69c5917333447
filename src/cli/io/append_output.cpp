#include "cli/io/append_output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <thread>

#include "archive/append.hpp"
#include "cli/failure.hpp"
#include "cli/io/attributes.hpp"
#include "cli/report/messages.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

archives::append_plan examine(int file, const std::string& name) {
    try {
        return archives::plan_append(byte_source::descriptor(file));
    } catch (const error& problem) {
        const bool damaged = problem.code() == errc::corrupt;
        throw failure(name, problem.what() + std::string("; nothing was appended") +
                                (damaged ? "; --recover reads the rest" : ""));
    }
}

/// Empty for an archive that needed no mending.
std::string describe(const archives::append_plan& plan) {
    const std::string place = " at byte " + std::to_string(plan.keep);
    if (plan.torn_bytes > 0) {
        return "the last writer did not finish: dropped an incomplete frame of " +
               counted(plan.torn_bytes + plan.zero_bytes, "byte") + place;
    }
    if (plan.zero_bytes > 0) {
        return "dropped " + counted(plan.zero_bytes, "zero byte") + place;
    }
    return plan.seal.empty() ? "" : "the last writer did not finish: ended its stream" + place;
}

}  // namespace

append_output::append_output(const std::string& path, const input& source, bool quiet)
    : output(printable(path), descriptor()), path_(path) {
    // A stopped writer takes a moment to go.
    constexpr int attempts = 40;
    for (int attempt = 1;; ++attempt) {
        lock_.reset();
        adopt(open_file(path, O_RDWR | O_CREAT | O_APPEND, creation_mode(source, path)));
        if (file() < 0) {
            throw system_failure(name(), "open");
        }
        if (lock_.emplace(file()).may_write() && platform::status_of(file()).st_nlink > 0) {
            break;
        }
        if (attempt == attempts) {
            throw failure(name(), "is locked by another writer");
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    if (lock_->failure() != 0 && !quiet) {
        say(name(), platform::system_error("lock", lock_->failure()).what());
    }
    mend(quiet);
}

void append_output::mend(bool quiet) {
    const archives::append_plan plan = examine(file(), name());
    if (plan.torn_bytes + plan.zero_bytes > 0) {
        if (::ftruncate(file(), static_cast<off_t>(plan.keep)) != 0) {
            throw system_failure(name(), "drop its incomplete frame");
        }
        sync();  // or a power cut could mix the dropped bytes with the new
    }
    // A loss of data is told even with -q.
    if (const std::string news = describe(plan); !news.empty() && (!quiet || plan.torn_bytes > 0)) {
        say(name(), news);
    }
    if (!write_all(file(), std::as_bytes(std::span(plan.seal)))) {
        throw system_failure(name(), "write");
    }
}

void append_output::commit(bool /*durable*/) {
    sync();
    sync_folder(path_);
    lock_.reset();
    close();
}

}  // namespace huffstream::cli
