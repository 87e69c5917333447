#include <huffstream/platform/child.hpp>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <mutex>

#include "platform/calls.hpp"

// NOLINTNEXTLINE(readability-redundant-declaration): only glibc's headers have it
extern "C" char** environ;

namespace huffstream::platform {
namespace {

/// The write end of `errors` stays non-blocking, so that a child with much to say is not held up.
private_pipe make_pipe(bool blocks) {
    private_pipe pipe = make_private_pipe();
    if (!pipe.read_end || (blocks && (::fcntl(pipe.read_end.get(), F_SETFL, 0) != 0 ||
                                      ::fcntl(pipe.write_end.get(), F_SETFL, 0) != 0))) {
        throw system_error("make a pipe", errno);
    }
    return pipe;
}

}  // namespace

child::child(std::vector<std::string> arguments) {
    std::vector<char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), [](auto& each) { return each.data(); });

    // Without pipe2, another thread's child could inherit these pipes before they are marked.
    static std::mutex starting;
    const std::lock_guard lock(starting);
    private_pipe input = make_pipe(true);
    private_pipe output = make_pipe(true);
    private_pipe errors = make_pipe(false);
    // If our parent had us ignore this signal, the child's status would be thrown away.
    std::signal(SIGCHLD, SIG_DFL);

    posix_spawn_file_actions_t wiring;
    int cause = ::posix_spawn_file_actions_init(&wiring);
    if (cause == 0) {
        for (const auto& [from, to] : {std::pair(input.read_end.get(), standard_input),
                                       std::pair(output.write_end.get(), standard_output),
                                       std::pair(errors.write_end.get(), standard_error)}) {
            cause = cause != 0 ? cause : ::posix_spawn_file_actions_adddup2(&wiring, from, to);
        }
        if (cause == 0) {
            cause = ::posix_spawnp(&id_, pointers[0], &wiring, nullptr, pointers.data(), environ);
        }
        ::posix_spawn_file_actions_destroy(&wiring);
    }
    if (cause != 0) {
        throw system_error("run " + arguments.front(), cause);
    }
    input_ = std::move(input.write_end);
    output_ = std::move(output.read_end);
    errors_ = std::move(errors.read_end);
}

child::~child() {
    kill();
    while (id_ != 0 && ::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

int child::wait() {
    constexpr int first_signal_status = 128;
    int status = 0;
    output_.close();  // or it could wait for a reader for ever
    while (::waitpid(id_, &status, 0) < 0) {
        if (errno != EINTR) {
            throw system_error("wait for a program", errno);
        }
    }
    id_ = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : first_signal_status + WTERMSIG(status);
}

void child::kill() const noexcept {
    if (id_ != 0) {
        ::kill(id_, SIGKILL);
    }
}

std::string child::errors() const {
    constexpr std::size_t most = 200;
    std::string text(most, '\0');
    const ssize_t size = ::read(errors_.get(), text.data(), text.size());
    text.resize(size > 0 ? static_cast<std::size_t>(size) : 0);
    return text;
}

}  // namespace huffstream::platform
