#include "ordered_output.hpp"

#include <utility>

#include "common/messages.hpp"
#include "common/printing.hpp"

namespace huffstream::hfsgrep {
namespace {

/// How far the threads may run ahead of a slow file. Each result holds less than a megabyte.
constexpr std::size_t most_held = 32;

}  // namespace

void ordered_output::await_turn(std::uint64_t file) {
    std::unique_lock lock(mutex_);
    turn_changed_.wait(lock, [&] { return turn_ == file || is_closed_; });
    if (is_closed_) {
        throw output_closed{};
    }
}

void ordered_output::write(std::uint64_t file, file_result& result) {
    await_turn(file);
    emit(result);
}

void ordered_output::emit(file_result& result) {
    if (std::exchange(result.starts_group, false) && std::exchange(has_had_group_, true)) {
        result.text.insert(0, group_separator_);
    }
    cli::print(result.text);
    result.text.clear();
    for (const std::string& message : std::exchange(result.messages, {})) {
        cli::say(message);
    }
}

void ordered_output::finish(std::uint64_t file, file_result result) {
    std::unique_lock lock(mutex_);
    turn_changed_.wait(lock,
                       [&] { return turn_ == file || held_.size() < most_held || is_closed_; });
    held_.emplace(file, std::move(result));
    if (turn_ != file) {
        return;
    }
    while (auto next = is_closed_ ? decltype(held_)::node_type() : held_.extract(turn_)) {
        file_result& ready = next.mapped();
        lock.unlock();
        emit(ready);
        totals_.has_selected = totals_.has_selected || ready.has_selected;
        totals_.has_failed = totals_.has_failed || ready.has_failed;
        totals_.frames.frames_decoded += ready.frames.frames_decoded;
        totals_.frames.frames_passed_over += ready.frames.frames_passed_over;
        lock.lock();
        is_closed_ = is_closed_ || (ends_when_selected_ && totals_.has_selected);
        ++turn_;
    }
    turn_changed_.notify_all();
}

void ordered_output::close() {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    turn_changed_.notify_all();
}

}  // namespace huffstream::hfsgrep
