#include "cli/harness.hpp"

#include <dirent.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <thread>

#include <huffstream/huffstream.hpp>
#include <huffstream/threads.hpp>

#include "support/samples.hpp"

namespace huffstream::test {
namespace {

std::string read_file(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    std::ostringstream contents;
    contents << file.rdbuf();
    return contents.str();
}

bool is_one_line_with(const std::string& text, std::string_view part) {
    return (text.starts_with("huffstream: ") || text.starts_with("hfslog: ")) &&
           text.find('\n') == text.size() - 1 && contains(text, part);
}

}  // namespace

std::string log_text(std::size_t size, std::uint64_t seed) {
    return std::string(to_text(log_bytes(size, seed)));
}

std::string random_text(std::size_t size, std::uint64_t seed) {
    return std::string(to_text(random_bytes(size, seed)));
}

std::string archive_of(std::string_view plain, std::size_t block_size) {
    return std::string(to_text(compress(to_bytes(plain), {.block_size = block_size})));
}

decoded decode(std::string_view archive) {
    decoded result;
    decoder stream([&](std::span<const std::byte> block) { result.plain += to_text(block); });
    result.whole = !error_of([&] {
        stream.write(std::as_bytes(std::span(archive)));
        stream.finish();
    });
    return result;
}

bool restores(std::string_view archive, std::string_view plain) {
    const decoded result = decode(archive);
    return result.whole && result.plain == plain;
}

bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

std::vector<std::string> lines_of(const std::string& text) {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) {
        lines.push_back(line);
    }
    return lines;
}

bool eventually(const std::function<bool()>& condition) {
    const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(90);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > limit) {
            return false;
        }
        sleep_ms(1);
    }
    return true;
}

void sleep_ms(int milliseconds) {
    std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
}

expectation succeeds() {
    return {"silent success",
            [](const outcome& got) { return got.status == 0 && got.err.empty(); }};
}

expectation prints(const std::string& text) {
    return {"success, printing " + text.substr(0, 200),
            [=](const outcome& got) { return got == succeeds() && got.out == text; }};
}

expectation fails_saying(const std::string& cause) {
    return {"status 1, saying " + cause, [=](const outcome& got) {
                return got.status == 1 && is_one_line_with(got.err, cause);
            }};
}

expectation warns(const std::string& text) {
    return {"status 0, saying " + text,
            [=](const outcome& got) { return got.status == 0 && is_one_line_with(got.err, text); }};
}

expectation dies_of(int signal) {
    return {"death by signal " + std::to_string(signal),
            [=](const outcome& got) { return got.status == 128 + signal && got.err.empty(); }};
}

bool operator==(const outcome& result, const expectation& expected) {
    return expected.holds(result);
}

std::ostream& operator<<(std::ostream& out, const outcome& result) {
    return out << "status " << result.status << ", error [" << result.err << "], "
               << result.out.size() << " bytes of output [" << result.out.substr(0, 200) << ']';
}

std::ostream& operator<<(std::ostream& out, const expectation& expected) {
    return out << expected.description;
}

sandbox::sandbox() {
    const char* const parent = std::getenv("TMPDIR");
    folder_ = std::string(parent != nullptr ? parent : "/tmp") + "/huffstream-test-XXXXXX";
    if (::mkdtemp(folder_.data()) == nullptr) {
        throw std::runtime_error("cannot make " + folder_);
    }
}

sandbox::~sandbox() {
    run("rm -rf -- \"$PWD\"");
}

void sandbox::write(const std::string& name, std::string_view contents) const {
    std::ofstream(path(name), std::ios::binary) << contents;
}

void sandbox::append(const std::string& name, std::string_view contents) const {
    std::ofstream(path(name), std::ios::binary | std::ios::app) << contents;
}

std::string sandbox::read(const std::string& name) const {
    return read_file(path(name));
}

std::string sandbox::names() const {
    std::vector<std::string> found;
    DIR* const folder = ::opendir(folder_.c_str());
    while (const dirent* const entry = ::readdir(folder)) {
        found.emplace_back(entry->d_name);
    }
    ::closedir(folder);
    std::sort(found.begin(), found.end());
    std::string list;
    for (const std::string& name : found) {
        if (name != "." && name != "..") {
            list.append(list.empty() ? "" : " ").append(name);
        }
    }
    return list;
}

outcome sandbox::run(const std::string& script) const {
    return process(*this, script).finish();
}

bool has_all(std::string_view needs) {
    const std::string is_linux = "test -z \"$HUFFSTREAM_POSIX_ONLY\"; test $(uname) = Linux;";
    const std::map<std::string_view, std::string> probes = {
        {"strace", traced("") + "true"},
        {"root",
         "touch a; chown 4242 a; setpriv --reuid 4242 true; setpriv --bounding-set -fowner true"},
        {"acl", is_linux + "setfacl -m u:4242:r ."},
        {"linux", is_linux},
        {"cores",
         "test $(nproc) -gt 1; test " + std::to_string(decoder_threads({.threads = 0})) + " -gt 1"},
        {"ulimit", "ulimit -v 100000; huffstream -V"},
        {"mounts", "touch a b; unshare -m mount --bind a b"},
        {"holes", "truncate -s 1M a; test $(stat -c %b a) -lt 100"},
    };
    static std::map<std::string, bool> known;
    const std::string first(needs.substr(0, needs.find('+')));
    if (!known.contains(first)) {
        known[first] = sandbox().run(probes.at(first)).status == 0;
    }
    return known[first] && (first == needs || has_all(needs.substr(first.size() + 1)));
}

std::string traced(const std::string& strace_options) {
    // The leak checker needs the ptrace that strace has taken.
    return "ASAN_OPTIONS=detect_leaks=0 strace -f -o /dev/null --quiet=all " + strace_options + ' ';
}

std::string docs_file(const std::string& name) {
    return std::string(docs_folder) + '/' + name;
}

void check_options_documented(const std::string& command, const std::string& manual_name,
                              std::size_t more_options_than) {
    const sandbox box;
    const std::string words = " | tr -c 'A-Za-z0-9-' '\\n' | sed 's/-$//' | sort -u";
    // The help names only the first and the last level.
    const std::string levels = command == "hfsgrep" ? "" : "; seq -8 -2";
    // In hfsgrep's help, -N stands for any number.
    REQUIRE(box.run('(' + command + " --help | sed '/^Examples/,$d; s/; also -N$//'" + levels +
                    ')' + words + " | grep -E '^(--.+|-.)$' > options") == succeeds());
    REQUIRE(lines_of(box.read("options")).size() > more_options_than);

    const auto missing_from = [&](const std::string& text) {
        return box.run('(' + text + ')' + words + " | comm -23 options -");
    };
    const std::string bash = "source '" + docs_file("completions/" + command + ".bash") +
                             "'; COMP_WORDS=(" + command + " -); COMP_CWORD=1; _" + command +
                             "; printf '%s\\n' \"${COMPREPLY[@]}\"";
    const std::string fish = "HOME=$PWD fish --no-config -c 'source \"" +
                             docs_file("completions/" + command + ".fish") + "\"; complete -C \"" +
                             command + " -\"'";
    const std::string zsh = "zsh -fc '_arguments() { print -l -- $@ }; source \"" +
                            docs_file("completions/_" + command) + "\"' | sed 's/^([^)]*)//'";
    const std::string man_page = " '" + docs_file("man/" + command + ".1") + "'";
    const std::string man = "groff -man -Tascii -P-cbou -rLL=200n -rHY=0 -ww" + man_page;
    const std::string manual = "cat '" + docs_file(manual_name) + "'";
    for (const std::string& text : {bash, fish, zsh, man, manual}) {
        CAPTURE(text);
        CHECK(missing_from(text) == prints(""));
    }
    CHECK(box.run("groff -man -ww -z" + man_page) == succeeds());
}

}  // namespace huffstream::test
