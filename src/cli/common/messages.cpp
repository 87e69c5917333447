#include "common/messages.hpp"

#include <atomic>

#include <huffstream/platform/file.hpp>

namespace huffstream::cli {
namespace {

std::string_view program_name;
std::atomic<bool> status_shown{false};

void print(std::string_view text) noexcept {
    static_cast<void>(
        platform::try_write_all(platform::standard_error, std::as_bytes(std::span(text))));
}

}  // namespace

void set_program_name(std::string_view name) noexcept {
    program_name = name;
}

void say(std::string_view text) {
    clear_status();
    // One write, so that the lines of processes that share a log do not mix.
    print(std::string(program_name).append(": ").append(text) + '\n');
}

void say(std::string_view name, std::string_view text) {
    say(std::string(name) + ": " + std::string(text));
}

void show_status(std::string_view text) {
    status_shown = true;
    print('\r' + std::string(text) + "\033[K");
}

void clear_status() noexcept {
    if (status_shown.exchange(false)) {
        print("\r\033[K");
    }
}

}  // namespace huffstream::cli
