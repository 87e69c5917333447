// hfsgrep. A `query` is made once from the options and the patterns. Each thread then takes the
// next file from a `file_walk` and runs `search_file`, and `ordered_output` puts the results in
// order. A large file waits for its turn, and then has all the threads to itself.

#include <cstdlib>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include <huffstream/huffstream.hpp>

#include "common/messages.hpp"
#include "common/printing.hpp"
#include "common/program.hpp"
#include "common/text.hpp"
#include "file_search.hpp"

namespace huffstream::hfsgrep {
namespace {

constexpr int status_none_selected = 1;
constexpr int status_trouble = 2;

void search_all(const query& asked, ordered_output& output) {
    std::mutex mutex;
    file_walk walk(asked.settings);
    std::uint64_t files = 0;
    std::exception_ptr failure;
    const auto work = [&]() noexcept {
        try {
            while (!output.is_closed()) {
                std::unique_lock lock(mutex);
                const std::optional<target> file = walk.next();
                if (!file) {
                    break;
                }
                const std::uint64_t number = files++;
                lock.unlock();
                search_file(asked, *file, number, output);
            }
        } catch (const output_closed&) {
        } catch (...) {
            output.close();
            const std::lock_guard lock(mutex);
            failure = failure ? failure : std::current_exception();
        }
    };
    const std::size_t wanted =
        asked.settings.is_recursive
            ? asked.threads
            : std::min<std::size_t>(asked.threads, asked.settings.files.size());
    std::vector<std::thread> others;
    others.reserve(wanted);
    try {
        while (others.size() + 1 < wanted) {
            others.emplace_back(work);
        }
    } catch (const std::system_error&) {  // fewer will do
    }
    work();
    for (std::thread& other : others) {
        other.join();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

/// grep then opens no file, and so prints no count either.
bool selects_nothing(const options& settings) {
    const bool matches_all = !settings.rules.whole_lines && !settings.rules.whole_words &&
                             !settings.patterns.empty() &&
                             std::ranges::all_of(settings.patterns, &std::string::empty);
    return settings.max_count == 0 || (settings.inverts ? matches_all : settings.patterns.empty());
}

int run(std::span<const char* const> arguments) {
    const options settings = parse_command_line(arguments);
    if (settings.task == action::help) {
        cli::print(help_text());
        return EXIT_SUCCESS;
    }
    // Asked first, so that a wrong HUFFSTREAM_KERNEL is reported once.
    const std::string version = cli::version_line("hfsgrep");
    if (settings.task == action::version) {
        cli::print(version);
        return EXIT_SUCCESS;
    }
    if (selects_nothing(settings) && settings.prints != report::name_if_not_found) {
        return status_none_selected;
    }
    const query asked(settings, adopt_locale());
    const bool is_quiet = settings.prints == report::nothing;
    ordered_output output(asked.group_separator, is_quiet);
    search_all(asked, output);
    const file_result& totals = output.totals();
    if (settings.shows_stats) {
        cli::say(cli::counted(totals.frames.frames_decoded, "frame") + " decoded, " +
                 std::to_string(totals.frames.frames_passed_over) + " passed over");
    }
    if (totals.has_failed && !(is_quiet && totals.has_selected)) {
        return status_trouble;
    }
    return totals.has_selected ? EXIT_SUCCESS : status_none_selected;
}

}  // namespace
}  // namespace huffstream::hfsgrep

int main(int argc, char** argv) {
    using namespace huffstream;
    return cli::run_program({"hfsgrep", hfsgrep::run, hfsgrep::status_trouble}, argc, argv);
}
