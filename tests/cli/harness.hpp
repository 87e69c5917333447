#pragma once

// Runs the real command, through bash, in a folder of its own.

#include <sys/types.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace huffstream::test {

/// Defined in a file that tests.cmake generates.
extern const char* const command_folder;
extern const char* const docs_folder;

std::string log_text(std::size_t size, std::uint64_t seed = 1);
std::string random_text(std::size_t size, std::uint64_t seed = 1);
std::string archive_of(std::string_view plain, std::size_t block_size = 0);

/// What a decoder makes of an archive, whole or not.
struct decoded {
    std::string plain;
    bool whole = false;
};
decoded decode(std::string_view archive);
/// Whether `archive` is whole and holds `plain`.
bool restores(std::string_view archive, std::string_view plain);

bool contains(std::string_view text, std::string_view part);
std::vector<std::string> lines_of(const std::string& text);

/// Waits for a condition. The limit is only there so that a failure does not hang.
bool eventually(const std::function<bool()>& condition);
void sleep_ms(int milliseconds);

struct outcome {
    /// The exit status, or 128 plus the signal that killed it.
    int status = 0;
    std::string out;
    std::string err;
};

// Matchers, so that a failed check prints the outcome: CHECK(box.run(...) == succeeds()).
struct expectation {
    std::string description;
    std::function<bool(const outcome&)> holds;
};
expectation succeeds();
/// Succeeds, with exactly this on standard output.
expectation prints(const std::string& text);
expectation fails_saying(const std::string& cause);
/// Status 0, and one line on standard error that holds `text`.
expectation warns(const std::string& text);
/// Killed by the signal, in silence.
expectation dies_of(int signal);
bool operator==(const outcome& result, const expectation& expected);
std::ostream& operator<<(std::ostream& out, const outcome& result);
std::ostream& operator<<(std::ostream& out, const expectation& expected);

/// A temporary folder. Scripts run in it, with the command on their PATH.
class sandbox {
public:
    sandbox();
    sandbox(const sandbox&) = delete;
    sandbox& operator=(const sandbox&) = delete;
    ~sandbox();

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ + '/' + name; }
    void write(const std::string& name, std::string_view contents) const;
    void append(const std::string& name, std::string_view contents) const;
    /// Empty if there is no such file.
    [[nodiscard]] std::string read(const std::string& name) const;
    /// Everything in the folder, hidden files too: sorted, with spaces between.
    [[nodiscard]] std::string names() const;

    /// Runs a script to its end, with no input. It stops at its first failure.
    outcome run(const std::string& script) const;

private:
    std::string folder_;
};

enum class wiring { pipes, nonblocking_pipes, socket_input, terminal };

/// A running script. Begin it with `exec` for signals to reach the command itself.
class process {
public:
    /// With a terminal, all three streams are that terminal and arrive as `out`.
    process(const sandbox& box, const std::string& script, wiring how = wiring::pipes);
    process(const process&) = delete;
    process& operator=(const process&) = delete;
    ~process();

    /// Writes to its input, collecting its output meanwhile.
    void send(std::string_view bytes);
    /// Waits until it has read all that was sent.
    bool has_taken_input();
    void close_input();
    void close_output();
    void signal(int number) const;

    /// Collects output until the condition holds of it, or a generous time has passed.
    bool output_reaches(const std::function<bool(const outcome&)>& condition);
    /// Waits for its end, leaving its input as it is. One that hangs gets status -1.
    outcome wait();
    /// The same without reading its output, as a stalled reader would.
    outcome wait_without_reading();
    /// Closes its input and waits.
    outcome finish();

    [[nodiscard]] pid_t id() const { return id_; }

private:
    void collect(int timeout_ms);
    bool has_ended();

    pid_t id_ = -1;
    int in_ = -1;
    int out_ = -1;
    int err_ = -1;
    bool ended_ = false;
    outcome result_;
};

/// Whether this machine and build offer all of `needs`, which are joined by "+":
///
///   strace  it can run here, to inject faults
///   root    commands can run as other users, and with fewer capabilities
///   acl     the temporary folder has access lists, and the build sees them
///   linux   the build uses Linux's own calls
///   cores   there are two or more for the command to use
///   ulimit  the command starts under `ulimit -v`, which sanitizers prevent
///   mounts  a command can have mounts of its own
///   holes   the temporary folder has sparse files
bool has_all(std::string_view needs);

/// Marks a case that cannot run everywhere, as in TEST_CASE("..." * NEEDS("strace+root")). Where it
/// cannot, it shows as skipped, also in ctest, where tests.cmake makes each such group a test.
// NOLINTNEXTLINE(bugprone-macro-parentheses): doctest applies the two in turn
#define NEEDS(needs) doctest::test_suite("needs " needs) * doctest::skip(!has_all(needs))

/// The start of a command line that injects faults into system calls. The log goes nowhere, unless
/// the options give -o.
std::string traced(const std::string& strace_options);

std::string docs_file(const std::string& name);

/// Checks that a command's manual, man page and completions have each option of its help.
void check_options_documented(const std::string& command, const std::string& manual_name,
                              std::size_t more_options_than);

}  // namespace huffstream::test
