// The programs that feed and rotate a live log, set up as docs/recipes.md shows. The servers listen
// on the loopback address only.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/logs.hpp"

namespace huffstream::test {
namespace {

const std::string pick_port =
    "PATH=$PATH:/usr/sbin; port=$(python3 -c 'import socket; s = socket.socket();"
    "s.bind((\"127.0.0.1\", 0)); print(s.getsockname()[1])'); echo $port > port\n";

std::string numbered_lines(const std::string& prefix, int last) {
    std::string lines;
    for (int number = 1; number <= last; ++number) {
        lines.append(prefix).append(std::to_string(number)) += '\n';
    }
    return lines;
}

bool has_log(const sandbox& box, const std::string& lines) {
    return eventually([&] { return restores(box.read("app.hfs"), lines); });
}

}  // namespace

TEST_CASE("logrotate rotates a live archive, by renaming it and by copytruncate") {
    for (const std::string method :
         {"create", "nocreate",
          "copytruncate\npostrotate\nhfslog -q $PWD/app.hfs.1 < /dev/null\nendscript"}) {
        CAPTURE(method);
        const sandbox box;
        REQUIRE(box.run("cat > conf <<END\n$PWD/app.hfs {\nrotate 4\nnocompress\n" + method +
                        "\n}\nEND") == succeeds());
        process writer(box, "exec hfslog --flush-timeout 0 app.hfs");
        process follower(box, "exec huffstream -F app.hfs");
        std::string sent;
        for (const std::string day : {"Monday\n", "Tuesday\n", "Wednesday\n"}) {
            if (!sent.empty()) {
                CHECK(box.run("PATH=$PATH:/usr/sbin logrotate -f -s state conf") == succeeds());
            }
            writer.send(day);
            REQUIRE(reaches(box, "app.hfs", day));
            CHECK(has_printed(follower, sent += day));
        }
        CHECK(writer.finish().status == 0);
        CHECK(box.run("hfscat app.hfs.2 app.hfs.1 app.hfs") == prints(sent));
    }
}

TEST_CASE("Apache's piped log has every request once, across a graceful restart") {
    const sandbox box;
    process server(box, pick_port + R"(cat > conf <<END
ServerName localhost
Listen 127.0.0.1:$port
LoadModule mpm_prefork_module /usr/lib/apache2/modules/mod_mpm_prefork.so
LoadModule authz_core_module /usr/lib/apache2/modules/mod_authz_core.so
StartServers 1
PidFile $PWD/pid
DocumentRoot $PWD
ErrorLog $PWD/errors
CustomLog "|$(command -v hfslog) $PWD/app.hfs" "%U"
END
((EUID != 0)) || printf 'User nobody\nGroup nogroup\n' >> conf
exec apache2 -d $PWD -f $PWD/conf -DFOREGROUND)");
    const auto has_started = [&](std::ptrdiff_t times) {
        return eventually([&] {
            return std::ranges::count_if(lines_of(box.read("errors")), [](const std::string& line) {
                       return contains(line, "resuming normal operations");
                   }) == times;
        });
    };
    const auto request = [&](const std::string& numbers) {
        return box.run("for n in $(seq " + numbers + R"(); do
            exec 3<> /dev/tcp/127.0.0.1/$(cat port)
            printf 'GET /%d HTTP/1.0\r\n\r\n' $n >&3; cat <&3 > /dev/null
        done)");
    };
    REQUIRE(has_started(1));
    CHECK(request("1 20") == succeeds());
    server.signal(SIGUSR1);
    CHECK(request("21 40") == succeeds());
    REQUIRE(has_started(2));
    CHECK(request("41 60") == succeeds());
    server.signal(SIGTERM);
    CHECK(server.wait().status == 0);
    CHECK(eventually([&] {
        return box.run("hfscat app.hfs | sort -V; huffstream -t app.hfs") ==
               prints(numbered_lines("/", 60));
    }));
}

TEST_CASE("rsyslog's omprog feeds hfslog, across SIGHUP and up to its shutdown") {
    const sandbox box;
    process server(box, pick_port + R"(cat > conf <<END
module(load="imtcp")
module(load="omprog")
input(type="imtcp" address="127.0.0.1" port="$port")
template(name="text" type="string" string="%rawmsg%\n")
if \$inputname == "imtcp" then
    action(type="omprog" binary="$(command -v hfslog) $PWD/app.hfs" template="text" hup.signal="HUP")
END
exec rsyslogd -n -f $PWD/conf -i $PWD/pid)");
    const auto send = [&](const std::string& numbers) {
        return box.run("seq -f 'm%g' " + numbers + " > /dev/tcp/127.0.0.1/$(cat port)").status == 0;
    };
    REQUIRE(eventually([&] { return send("1 500"); }));
    REQUIRE(reaches(box, "app.hfs", numbered_lines("m", 500)));
    server.signal(SIGHUP);
    CHECK(has_log(box, numbered_lines("m", 500)));
    CHECK(send("501 1000"));
    REQUIRE(reaches(box, "app.hfs", numbered_lines("m", 1000)));
    server.signal(SIGTERM);
    CHECK(server.wait().status == 0);
    CHECK(has_log(box, numbered_lines("m", 1000)));
}

}  // namespace huffstream::test
