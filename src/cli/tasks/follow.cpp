#include "tasks/follow.hpp"

#include <atomic>
#include <future>
#include <mutex>
#include <optional>
#include <vector>

#include <huffstream/follow.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/pipes.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "destination.hpp"
#include "io/removal.hpp"
#include "warnings.hpp"

namespace huffstream::cli {
namespace {

class followed_files {
public:
    explicit followed_files(const options& settings) : settings_(settings) {}

    bool run() {
        std::vector<std::future<bool>> threads;
        try {
            for (const std::string& given : settings_.files) {
                // Each waits for the one before to catch up, so that the tails come in order.
                std::promise<void> turn;
                const std::future<void> turn_is_over = turn.get_future();
                threads.push_back(std::async(std::launch::async, &followed_files::follow, this,
                                             located(given, settings_), std::move(turn)));
                turn_is_over.wait();
            }
        } catch (...) {
            has_ended_ = true;
            throw;
        }
        bool all_well = true;
        for (std::future<bool>& thread : threads) {
            all_well = thread.get() && all_well;
        }
        return all_well;
    }

private:
    bool follow(const std::string& path, std::promise<void>&& first_turn) {
        // Destroying it, however that comes about, ends the wait for it.
        std::optional<std::promise<void>> turn = std::move(first_turn);
        const std::string name = input_name(path);
        try {
            if (platform::status_at(path)) {
                print(name, {});
            }
            follow_name(
                path, [&](std::span<const std::byte> bytes) { print(name, bytes); },
                read_options().select(settings_.selection).follow([&] {
                    turn.reset();
                    return pause_following(target_) && !has_ended_;
                }),
                how_to_follow(path, name));
            return true;
        } catch (const error& problem) {
            say(name, std::string(problem.what()) + advice(problem, path, settings_));
            return false;
        } catch (...) {
            has_ended_ = true;  // the output has failed
            throw;
        }
    }

    [[nodiscard]] follow_options how_to_follow(const std::string& path,
                                               const std::string& name) const {
        return following_for(settings_)
            .allow_plain(settings_.force && !has_archive_name(path, settings_))
            .on_notice([this, name](notice_level level, const std::string& message) {
                if (level == notice_level::warning || settings_.talk != verbosity::quiet) {
                    say(name, message);
                }
            });
    }

    void print(const std::string& name, std::span<const std::byte> bytes) {
        const std::scoped_lock lock(output_mutex_);
        if (settings_.names_each_file() && last_name_ != name) {
            target_.print(headings_.next(name));
            last_name_ = name;
        }
        target_.write(bytes);
    }

    const options& settings_;
    std::atomic<bool> has_ended_{false};
    std::mutex output_mutex_;
    output target_;
    file_headings headings_;
    std::optional<std::string> last_name_;
};

}  // namespace

follow_options following_for(const options& settings) {
    follow_options how;
    if (settings.times) {
        how.within(*settings.times);
    }
    return how.across_rotation(settings.follows_name);
}

bool pause_following(const output& target) {
    constexpr std::chrono::milliseconds pause{50};
    if (platform::wait_for_hangup(target.file(), pause)) {
        throw reader_gone{};
    }
    return platform::signals::stop_signal() == 0;
}

bool follow_files(const options& settings) {
    check_not_live(platform::standard_output, "standard output");
    return followed_files(settings).run();
}

}  // namespace huffstream::cli
