#include "report/progress.hpp"

#include <algorithm>
#include <cstdlib>

#include <huffstream/platform/terminal.hpp>

#include "common/messages.hpp"
#include "common/text.hpp"

namespace huffstream::cli {
namespace {

using namespace std::chrono_literals;

constexpr auto first_delay = 1s;
constexpr auto terminal_interval = 200ms;
constexpr auto log_interval = 1s;

bool errors_go_to_terminal() {
    const char* const kind = std::getenv("TERM");
    return platform::is_terminal(platform::standard_error) &&
           (kind == nullptr || std::string_view(kind) != "dumb");
}

/// The end of `name`, in at most `width` bytes. No character takes more columns than bytes.
std::string shortened(const std::string& name, std::size_t width) {
    if (name.size() <= width) {
        return name;
    }
    std::size_t start = name.size() - (width - 3);
    while (start < name.size() && (static_cast<unsigned char>(name[start]) & 0xC0U) == 0x80) {
        ++start;
    }
    return "..." + name.substr(start);
}

/// `--repack` shows the old archive's bytes, as if they were its plain input.
bool decodes(const options& settings) noexcept {
    return settings.reads_archives && settings.task != operation::repack;
}

}  // namespace

progress::progress(const options& settings, const input& source, const output& target)
    : settings_(settings), source_(source), target_(target), on_terminal_(errors_go_to_terminal()) {
    if (settings.progress) {
        due_ = *settings.progress ? start_ + (on_terminal_ ? 0s : log_interval) : never;
        return;
    }
    // Plain data that goes to a pipe mostly ends on the screen, through less or grep.
    const bool shares_screen = platform::is_terminal(source.file()) ||
                               platform::is_terminal(target.file()) ||
                               (settings.reads_archives && target.has_reader());
    if (on_terminal_ && settings.talk != verbosity::quiet && !shares_screen) {
        due_ = start_ + first_delay;
    }
}

progress::~progress() {
    clear_status();
}

void progress::update() {
    if (due_ == never || clock::now() < due_) {
        return;
    }
    if (!on_terminal_) {
        say(source_.name(), figures());
    } else if (!platform::is_in_background(platform::standard_error)) {  // or it hits the prompt
        // Room is left for an echoed "^C": a line that has wrapped cannot be erased.
        constexpr std::size_t margin = 3;
        const std::size_t width = platform::terminal_width(platform::standard_error).value_or(80);
        show_status(bar_line(std::max(width, margin) - margin));
    }
    due_ = clock::now() + (on_terminal_ ? terminal_interval : log_interval);
}

void progress::finish() const {
    const bool wanted = settings_.talk == verbosity::verbose || settings_.progress.value_or(false);
    // The other tasks give a part of the input or a text about it, for which a ratio means nothing.
    const bool has_ratio = settings_.converts() || settings_.task == operation::test ||
                           settings_.task == operation::recover;
    if (!wanted || !has_ratio) {
        return;
    }
    const std::string sizes = size_text(source_.bytes_read()) + " -> " +
                              size_text(target_.bytes_written()) + " (" +
                              ratio_text(plain_size(), compressed_size()) + "), " + rate_text();
    say(source_.name(),
        settings_.task == operation::test ? "OK, " + sizes : sizes + ", to " + target_.name());
}

std::uint64_t progress::plain_size() const noexcept {
    return decodes(settings_) ? target_.bytes_written() : source_.bytes_read();
}

std::uint64_t progress::compressed_size() const noexcept {
    return decodes(settings_) ? source_.bytes_read() : target_.bytes_written();
}

double progress::seconds() const noexcept {
    return std::max(std::chrono::duration<double>(clock::now() - start_).count(), 1e-6);
}

std::string progress::rate_text() const {
    const double rate = static_cast<double>(plain_size()) / seconds();
    return size_text(static_cast<std::uint64_t>(rate)) + "/s";
}

std::optional<double> progress::share_done() const noexcept {
    const auto total = source_.expected_size();
    if (!total || source_.bytes_read() > *total) {
        return std::nullopt;
    }
    return static_cast<double>(source_.bytes_read()) / static_cast<double>(*total);
}

std::string progress::figures() const {
    const std::string amounts = align_right(size_text(plain_size()), 10) +
                                align_right(rate_text(), 13) +
                                align_right(ratio_text(plain_size(), compressed_size()), 7) + "  ";
    const auto done = share_done();
    if (!done) {
        return amounts + duration_text(static_cast<std::uint64_t>(seconds())) + " so far";
    }
    const std::string left =
        *done > 0 ? duration_text(static_cast<std::uint64_t>(seconds() * (1 / *done - 1)) + 1)
                  : "-:--";
    return align_right(std::to_string(static_cast<int>(*done * 100)), 3) + "% " + amounts + left +
           " left";
}

std::string progress::bar_line(std::size_t width) const {
    constexpr std::size_t shortest_name = 8;
    constexpr std::size_t shortest_bar = 8;
    constexpr std::size_t longest_bar = 40;
    constexpr std::size_t bar_frame = 3;  // its brackets and a space

    const std::string numbers = figures();
    if (width < numbers.size() + shortest_name + 1) {
        return numbers.substr(0, width);
    }
    const std::size_t room = width - numbers.size() - 1;
    const auto done = share_done();
    if (!done || room < shortest_name + shortest_bar + bar_frame) {
        return shortened(source_.name(), room) + ' ' + numbers;
    }
    const std::string name =
        shortened(source_.name(), std::max(shortest_name, (room - bar_frame) / 2));
    std::string bar(std::min(room - bar_frame - name.size(), longest_bar), '-');
    std::fill_n(bar.begin(), static_cast<std::size_t>(*done * static_cast<double>(bar.size())),
                '#');
    return name + " [" + bar + "] " + numbers;
}

}  // namespace huffstream::cli
