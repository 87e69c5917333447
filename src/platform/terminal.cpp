#include <huffstream/platform/terminal.hpp>

#include <sys/ioctl.h>
#include <unistd.h>

namespace huffstream::platform {

bool is_terminal(int file) noexcept {
    return ::isatty(file) != 0;
}

bool is_in_background(int terminal) noexcept {
    const pid_t foreground = ::tcgetpgrp(terminal);
    return foreground > 0 && foreground != ::getpgrp();
}

std::optional<std::size_t> terminal_width(int terminal) noexcept {
    winsize size{};
    if (::ioctl(terminal, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return std::nullopt;
    }
    return size.ws_col;
}

}  // namespace huffstream::platform
