// The command line, its documentation, and the terminal.

#include <doctest/doctest.h>

#include <csignal>

#include "cli/harness.hpp"

namespace huffstream::test {

TEST_CASE("help and version go to standard output") {
    const sandbox box;
    const outcome help = box.run("huffstream -h");
    CHECK(help == succeeds());
    CHECK(contains(help.out, "Examples:"));
    for (const std::string& line : lines_of(help.out)) {
        CHECK_MESSAGE(line.size() < 80, line);
    }
    CHECK(box.run("hfscat --help") == prints(help.out));
    const outcome version = box.run("HUFFSTREAM_KERNEL=portable huffstream -V");
    CHECK(version == succeeds());
    CHECK(contains(version.out, "portable"));
    CHECK(box.run("huffstream -h > /dev/full") == fails_saying("No space left"));
    CHECK(box.run("HUFFSTREAM_KERNEL=abacus huffstream a b") == fails_saying("HUFFSTREAM_KERNEL"));
}

TEST_CASE("a mistake gets one line that names it, and touches no file") {
    const sandbox box;
    box.write("a", "text\n");
    const std::vector<std::pair<std::string, std::string>> mistakes = {
        {"--nonsense", "'--nonsense'"},
        {"--decomp", "'--decomp'"},
        {"--=a", "'--=a'"},
        {"-x", "'-x'"},
        {"-kx", "x'"},
        {"-0", "'-0'"},
        {"-19", "'-19'"},
        {"$'--\\e[31m'", "\\x1b[31m"},
        {"--rm=yes", "--rm"},
        {"-B", "block-size"},
        {"-B 1023", "'1023'"},
        {"-B 17M", "'17M'"},
        {"-B 4Q", "'4Q'"},
        {"-B ''", "block-size"},
        {"-B 18014398509481985K", "block-size"},
        {"-T many", "'many'"},
        {"--threads=-1", "'-1'"},
        {"--flush-timeout 1s", "'1s'"},
        {"-S ''", "suffix"},
        {"-S x/y", "'x/y'"},
        {"-o ''", "-o"},
        {"--bytes 5", "'5'"},
        {"--bytes 9:3", "reversed"},
        {"--bytes 1:2:3", "'1:2:3'"},
        {"--bytes 0:99999999999999999999", "--bytes"},
        {"--lines 0:3", "from 1"},
        {"--lines 4:3", "reversed"},
        {"--tail x", "'x'"},
        {"--part 0/2", "'0/2'"},
        {"--part 3/2", "'3/2'"},
        {"--part 1", "'1'"},
        {"--explain=poem", "'poem'"},
        {"--json", "-l"},
        {"--append", "-o FILE"},
        {"-d --append -o b", "--append"},
        {"-c -o b", "-c and -o"},
        {"-t -o b", "-o"},
        {"-t -l", "--test and --list"},
        {"--bytes 1: --lines 1:", "--bytes and --lines"},
        {"--follow --part 1/2", "--follow"},
        {"--follow -r", "cannot be used together"},
        {"-o b c", "one input"},
        {"--tail=", "equal sign"},
        {"--tail -5", "'-5'"},
        {"--output-dir ''", "folder's name"},
        {"--output-dir d -c", "-c and --output-dir"},
        {"--output-dir d -o b", "-o and --output-dir"},
        {"--output-dir d -t", "--test and --output-dir"},
        {"--output-dir d --tail 1", "--tail and --output-dir"},
        {"--output-dir d -", "named files"},
    };
    for (const auto& mistake : mistakes) {
        CAPTURE(mistake.first);
        const outcome result = box.run("huffstream a " + mistake.first);
        CHECK(result == fails_saying(mistake.second));
        CHECK(result.out.empty());
    }
    CHECK(box.names() == "a");
}

TEST_CASE("short options bundle, the last one wins, and -- ends them") {
    const sandbox box;
    const std::string plain = log_text(50'000);
    box.write("-d", plain);
    CHECK(box.run("huffstream -9kcn1B2K -- -d") == prints(archive_of(plain, 2048)));
    CHECK(box.run("huffstream -dzc --best --fast ./-d") == prints(archive_of(plain)));
    CHECK(box.run("huffstream -c --best ./-d") == prints(box.run("huffstream -9c ./-d").out));
    CHECK(box.run("huffstream --rm -k -- -d") == succeeds());
    CHECK(box.names() == "-d -d.hfs");
    CHECK(box.run("huffstream -6 -B 1M -n --flush-timeout 5 -d < ./-d.hfs") == prints(plain));
    CHECK(box.run("unhuffstream -t ./-d.hfs") == prints(""));
}

TEST_CASE("a value may start with a dash, and an optional one is never the next argument") {
    const sandbox box;
    box.write("a", "text\n");
    CHECK(box.run("huffstream -S -d a; huffstream --suffix --rm a; huffstream a -ko -f;"
                  "huffstream -o -- a; huffstream --output-dir -19 a") == succeeds());
    CHECK(box.names() == "-- -19 -f a a--rm a-d");
    CHECK(box.run("huffstream --explain a") == prints(box.run("huffstream --explain=table a").out));
}

TEST_CASE("a hundred thousand arguments are all read") {
    const sandbox box;
    CHECK(box.run("huffstream $(yes -- 'a -k' | head -50000) --last") == fails_saying("'--last'"));
}

TEST_CASE("the manual, the man page and the completions cover every option") {
    check_options_documented("huffstream", "command.md", 50);
}

TEST_CASE("compressed data meets a terminal only with -f") {
    const sandbox box;
    box.write("a", "text\n");
    box.write("b.hfs", archive_of("restored\n"));
    const auto on_terminal = [&](const std::string& script) {
        return process(box, script, wiring::terminal).wait();
    };
    for (const char* script : {"huffstream", "huffstream -c a", "huffstream -d > out",
                               "huffstream -t", "huffstream -l", "huffstream --tail 1"}) {
        CAPTURE(script);
        const outcome result = on_terminal(script);
        CHECK(result.status == 1);
        CHECK(contains(result.out, "terminal"));
    }
    CHECK(contains(on_terminal("huffstream -cf a").out, "HFS"));
    CHECK(on_terminal("huffstream -dc b.hfs") == prints("restored\r\n"));
    CHECK(on_terminal("huffstream a") == prints(""));
}

TEST_CASE("progress shows on a terminal after a second, unless it is turned off") {
    const sandbox box;
    const std::string slow = "(echo text; sleep 1.5) | huffstream > /dev/null ";
    process quiet(box, slow + "-q", wiring::terminal);
    process off(box, slow + "--no-progress", wiring::terminal);
    process redirected(box, slow);

    process shown(box, "mkfifo f; exec huffstream <> f > /dev/null", wiring::terminal);
    CHECK(shown.output_reaches([](const outcome& so_far) { return contains(so_far.out, "B/s"); }));
    shown.signal(SIGINT);
    CHECK(shown.wait().out.ends_with("\r\033[K"));

    CHECK(quiet.wait() == prints(""));
    CHECK(off.wait() == prints(""));
    CHECK(redirected.wait() == prints(""));
}

TEST_CASE("the bar gives share, rate, ratio and time left, and fits the terminal") {
    const sandbox box;
    box.write(std::string(100, 'n'), log_text(2'000'000));
    for (const std::size_t width : {20U, 64U, 80U, 200U}) {
        CAPTURE(width);
        const std::string screen =
            process(box, "stty cols " + std::to_string(width) + "; huffstream -f --progress *n",
                    wiring::terminal)
                .wait()
                .out;
        const std::string bar = screen.substr(1, screen.find("\033[K") - 1);
        CHECK(bar.size() < width);
        CHECK(contains(bar, "%"));
        CHECK((width < 80 ||
               (contains(bar, "n [-") && contains(bar, "/s") && bar.ends_with("left"))));
        CHECK(contains(screen, "1.9 MiB -> "));
    }
}

TEST_CASE("-v sums up each file on standard error") {
    const sandbox box;
    box.write("a", std::string(2048, 'a'));
    CHECK(box.run("huffstream -v a") == warns("a: 2.0 KiB -> 105 B (19.50x)"));
    CHECK(box.run("huffstream -tv a.hfs") == warns("a.hfs: OK"));
    CHECK(box.run("huffstream -dfv a.hfs") == warns("a.hfs: 105 B -> 2.0 KiB (19.50x)"));
}

}  // namespace huffstream::test
