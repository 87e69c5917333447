#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <stdexcept>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

/// The two ends of one standard stream.
struct channel {
    int ours = -1;
    int theirs = -1;
};

void require(bool done, const char* action) {
    if (!done) {
        throw std::runtime_error(std::string("cannot ") + action);
    }
}

int copy_of(int file) {
    return ::fcntl(file, F_DUPFD_CLOEXEC, 3);
}

void close_once(int& file) {
    if (file >= 0) {
        ::close(file);
    }
    file = -1;
}

channel make_pipe(bool we_write, int flags) {
    std::array<int, 2> ends{};
    require(::pipe2(ends.data(), O_CLOEXEC | flags) == 0, "make a pipe");
    return we_write ? channel{ends[1], ends[0]} : channel{ends[0], ends[1]};
}

/// A local socket with a byte that we never read: closing our end then fails their next read.
channel make_resetting_socket() {
    std::array<int, 2> ends{};
    require(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 &&
                ::write(ends[1], "x", 1) == 1,
            "make a socket");
    return {ends[0], ends[1]};
}

std::array<channel, 3> make_terminal() {
    channel ends;
    const winsize size{24, 80, 0, 0};
    require(::openpty(&ends.ours, &ends.theirs, nullptr, nullptr, &size) == 0, "open a terminal");
    const std::array<channel, 3> streams = {{{copy_of(ends.ours), copy_of(ends.theirs)},
                                             {copy_of(ends.ours), copy_of(ends.theirs)},
                                             {-1, copy_of(ends.theirs)}}};
    ::close(ends.ours);
    ::close(ends.theirs);
    return streams;
}

std::array<channel, 3> make_streams(wiring how) {
    if (how == wiring::terminal) {
        return make_terminal();
    }
    const int flags = how == wiring::nonblocking_pipes ? O_NONBLOCK : 0;
    return {how == wiring::socket_input ? make_resetting_socket() : make_pipe(true, flags),
            make_pipe(false, flags), make_pipe(false, 0)};
}

[[noreturn]] void become_shell(const std::array<channel, 3>& streams, const std::string& folder,
                               const std::string& script) {
    ::setsid();
    for (int number = 0; number < 3; ++number) {
        ::dup2(streams.at(static_cast<std::size_t>(number)).theirs, number);
    }
    for (const int signal : {SIGPIPE, SIGINT, SIGHUP, SIGTERM, SIGXFSZ}) {
        std::signal(signal, SIG_DFL);
    }
    ::umask(022);
    if (::chdir(folder.c_str()) == 0) {
        ::execlp("bash", "bash", "-e", "-o", "pipefail", "-c", script.c_str(), nullptr);
    }
    ::_exit(127);
}

void read_available(int& file, std::string& into) {
    std::array<char, 65536> piece;
    while (file >= 0) {
        const ssize_t size = ::read(file, piece.data(), piece.size());
        if (size > 0) {
            into.append(piece.data(), static_cast<std::size_t>(size));
        } else if (size < 0 && errno == EAGAIN) {
            return;
        } else {
            close_once(file);
        }
    }
}

}  // namespace

process::process(const sandbox& box, const std::string& script, wiring how) {
    std::signal(SIGPIPE, SIG_IGN);
    const std::string prepared = std::string("export PATH=\"") + command_folder +
                                 ":$PATH:/usr/sbin\" LC_ALL=C TERM=xterm\n" + script;
    const std::string folder = box.path("");
    const std::array<channel, 3> streams = make_streams(how);
    id_ = ::fork();
    require(id_ >= 0, "fork");
    if (id_ == 0) {
        become_shell(streams, folder, prepared);
    }
    for (const channel& stream : streams) {
        ::close(stream.theirs);
        ::fcntl(stream.ours, F_SETFL, O_NONBLOCK);
    }
    in_ = streams[0].ours;
    out_ = streams[1].ours;
    err_ = streams[2].ours;
}

process::~process() {
    if (!ended_) {
        ::kill(id_, SIGKILL);
        ::kill(-id_, SIGKILL);
        ::waitpid(id_, nullptr, 0);
    }
    close_once(in_);
    close_once(out_);
    close_once(err_);
}

void process::send(std::string_view bytes) {
    const auto all_sent = [&] {
        ssize_t size = 0;
        while (!bytes.empty() && (size = ::write(in_, bytes.data(), bytes.size())) > 0) {
            bytes.remove_prefix(static_cast<std::size_t>(size));
        }
        const bool refused = size < 0 && errno != EAGAIN;
        collect(0);
        return bytes.empty() || refused;
    };
    require(eventually(all_sent), "send input");
}

bool process::has_taken_input() {
    return eventually([&] {
        collect(0);
        int waiting = 0;
        return ::ioctl(in_, FIONREAD, &waiting) == 0 && waiting == 0;
    });
}

void process::close_input() {
    close_once(in_);
}

void process::close_output() {
    close_once(out_);
}

void process::signal(int number) const {
    ::kill(id_, number);
}

void process::collect(int timeout_ms) {
    std::array<pollfd, 2> watched = {{{out_, POLLIN, 0}, {err_, POLLIN, 0}}};
    ::poll(watched.data(), watched.size(), out_ < 0 && err_ < 0 ? 0 : timeout_ms);
    read_available(out_, result_.out);
    read_available(err_, result_.err);
}

bool process::output_reaches(const std::function<bool(const outcome&)>& condition) {
    bool reached = false;
    eventually([&] {
        const bool closed = out_ < 0 && err_ < 0;
        collect(20);
        reached = condition(result_);
        return reached || closed;
    });
    return reached;
}

bool process::has_ended() {
    if (int status = 0; !ended_ && ::waitpid(id_, &status, WNOHANG) == id_) {
        ended_ = true;
        result_.status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    }
    return ended_;
}

outcome process::wait() {
    output_reaches([&](const outcome&) { return out_ < 0 && err_ < 0; });
    return wait_without_reading();
}

outcome process::wait_without_reading() {
    if (!eventually([&] { return has_ended(); })) {
        result_.status = -1;
    }
    collect(0);
    return result_;
}

outcome process::finish() {
    close_input();
    return wait();
}

}  // namespace huffstream::test
