#include "cli/report/messages.hpp"

#include <unistd.h>

#include <atomic>

#include "cli/io/descriptor.hpp"

namespace huffstream::cli {
namespace {

std::atomic<bool> status_shown{false};

void print(std::string_view text) noexcept {
    write_all(STDERR_FILENO, std::as_bytes(std::span(text)));
}

}  // namespace

void say(std::string_view text) {
    clear_status();
    // One write, so that the lines of processes that share a log do not mix.
    print("huffstream: " + std::string(text) + '\n');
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
