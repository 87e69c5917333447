// hfsgrep on archives, against GNU grep on the plain files. HUFFSTREAM_GREP_ROUNDS sets how many
// seeded rounds there are.

#include <doctest/doctest.h>

#include <algorithm>
#include <cstdlib>

#include "cli/harness.hpp"
#include "support/samples.hpp"

namespace huffstream::test {
namespace {

using choices = std::initializer_list<const char*>;

std::string shell_quoted(const std::string& text) {
    std::string quoted = "'";
    for (const char each : text) {
        quoted += each == '\'' ? std::string("'\\''") : std::string(1, each);
    }
    return quoted + "'";
}

std::string escaped(const std::string& text) {
    std::string shown;
    for (const char each : text) {
        const auto byte = static_cast<unsigned char>(each);
        shown +=
            byte >= ' ' && byte <= '~' ? std::string(1, each) : '<' + std::to_string(byte) + '>';
    }
    return shown;
}

/// Plain files are in plain/, and their archives have the same names in packed/.
void check_like_grep(const sandbox& box, const std::string& environment,
                     const std::string& arguments) {
    CAPTURE(environment);
    CAPTURE(arguments);
    const outcome theirs = box.run("cd plain; " + environment + " grep -a " + arguments);
    const outcome ours = box.run("cd packed; " + environment + " hfsgrep " + arguments);
    CAPTURE(ours.err);
    CHECK(ours.status == theirs.status);
    const auto same = static_cast<std::size_t>(std::ranges::mismatch(ours.out, theirs.out).in1 -
                                               ours.out.begin());
    const std::size_t start = same - std::min<std::size_t>(same, 40);
    CHECK(escaped(ours.out.substr(start, 120)) == escaped(theirs.out.substr(start, 120)));
}

class case_maker {
public:
    explicit case_maker(std::uint64_t seed) : random_(seed) {}

    /// A log, with a few lines of another kind.
    std::string text() {
        std::string all;
        for (const std::string& line : lines_of(log_text(20'000, random_.next()))) {
            all += line + '\n';
            if (random_.below(25) == 0) {
                for (auto words = random_.below(random_.below(12) == 0 ? 900 : 7); words != 0;
                     --words) {
                    all += word() + any({" ", " ", "", "-", "_", ".", "\t", "\r", "\xFF", "\xC3"});
                }
                all += '\n';
            }
        }
        return random_.below(2) == 0 ? all : all + "zebra";
    }

    std::string packing() {
        return any({"-1", "-2", "-3", "-6", "-6", "-9"}) + " -B " + any({"1K", "1500", "4K", "1M"});
    }

    std::string environment() {
        return any({"LC_ALL=C", "LC_ALL=C.UTF-8"}) +
               any({"", "", " GREP_COLORS='sl=1:cx=2:mc=4:rv'", " GREP_COLORS=ms=:ne:se=:fn=7"});
    }

    std::string arguments(const std::string& text) {
        const std::string form = any({"-G", "-E", "-E", "-F"});
        std::string all = form;
        for (auto count = random_.below(4); count != 0; --count) {
            all += ' ' + any({"-i",
                              "-i",
                              "-v",
                              "-w",
                              "-w",
                              "-x",
                              "-c",
                              "-l",
                              "-L",
                              "-q",
                              "-o",
                              "-o",
                              "-n",
                              "-n",
                              "-b",
                              "-h",
                              "-H",
                              "-Z",
                              "-m1",
                              "-m3",
                              "-A0",
                              "-A2",
                              "-B1",
                              "-B40",
                              "-C3",
                              "-12",
                              "--color=always",
                              "--color=always"});
        }
        // After a line's first match, grep's -w misses those that it would have to shorten.
        if (form != "-F" && (contains(all, "-o") || contains(all, "--color"))) {
            for (std::size_t at = 0; (at = all.find("-w")) != std::string::npos;) {
                all[at + 1] = 'n';
            }
        }
        has_word_anchors_ = !contains(all, "-w");
        for (auto count = 1 + random_.below(4) / 3 * 2; count != 0; --count) {
            const std::string piece =
                text.substr(random_.below(text.size()), 1 + random_.below(20));
            const bool is_piece = random_.below(3) == 0 && form == "-F" &&
                                  piece.find_first_of("\x80\xA9\xB1\xBF\xC3\xFF") == piece.npos &&
                                  std::ranges::all_of(piece, [](char c) { return c > '\n'; });
            all += " -e " + shell_quoted(is_piece       ? piece
                                         : form == "-F" ? word()
                                                        : expression(form == "-G" ? "\\" : "", 2));
        }
        return all + any({" a", " a", " a b", " < a", " b missing a"});
    }

private:
    std::string any(choices all) { return all.begin()[random_.below(all.size())]; }

    /// In grep, these and -w disagree about bytes that are no characters.
    std::string anchor(choices all) {
        const std::string chosen = any(all);
        return has_word_anchors_ || !chosen.starts_with('\\') ? chosen : "";
    }

    std::string word() {
        return any({"zebra", "Zebra", "ZEBRA", "quiz", "a", "b", "ab", "42", "7", "ms",
                    "caf\xC3\xA9", "\xC3\x89", "\xC3\xA9", "qu\xC4\xB1z", "\xE6\x97\xA5", "x_y",
                    "INFO", "0f3a", " "});
    }

    /// grep is not consistent about repeated anchors, so they stand outside of groups.
    std::string expression(const std::string& slash, int depth) {
        std::string all = depth == 2 ? anchor({"", "", "", "", "^", "\\<", "\\b", "\\B"}) : "";
        for (auto count = 1 + random_.below(3); count != 0; --count) {
            const auto kind = random_.below(8);
            if (kind == 0 && depth != 0) {
                all.append(slash).append("(").append(expression(slash, depth - 1));
                all.append(slash).append("|").append(expression(slash, depth - 1));
                all.append(slash) += ')';
            } else if (kind < 4) {
                all += any({".", "[0-9]", "[a-f0-9]", "[^ a-m]", "[[:alpha:]]", "[[:upper:]]",
                            "\\w", "\\W", "\\s", "\\S", "[\xC3\xA9z]", "[]_-]", "\\.", ":", "="});
            } else {
                all += word();
            }
            if (const std::string times =
                    any({"", "", "", "", "", "*", "+", "?", "2", "1,3", "2,"});
                times == "*" || times == "+" || times == "?") {
                all += (times == "*" ? "" : slash) + times;
            } else if (!times.empty()) {
                all.append(slash).append("{").append(times).append(slash) += '}';
            }
        }
        return depth == 2 ? all + anchor({"", "", "", "", "$", "\\>", "\\b"}) : all;
    }

    random_source random_;
    bool has_word_anchors_ = false;
};

}  // namespace

TEST_CASE("random patterns, options, block sizes and levels give what grep gives") {
    // NOLINTNEXTLINE(concurrency-mt-unsafe)
    const char* const rounds = std::getenv("HUFFSTREAM_GREP_ROUNDS");
    for (std::uint64_t seed = 1; seed <= (rounds != nullptr ? std::stoull(rounds) : 10); ++seed) {
        CAPTURE(seed);
        case_maker make(seed);
        const sandbox box;
        const std::string text = make.text();
        REQUIRE(box.run("mkdir plain packed") == succeeds());
        box.write("plain/a", text);
        box.write("plain/b", make.text());
        REQUIRE(box.run("for f in a b; do huffstream " + make.packing() +
                        " < plain/$f > packed/$f; done") == succeeds());
        for (int count = 0; count < 40; ++count) {
            const std::string environment = make.environment();
            check_like_grep(box, environment, make.arguments(text));
        }
    }
}

TEST_CASE("odd patterns and options give what grep gives") {
    const sandbox box;
    REQUIRE(box.run("mkdir -p plain/d/e packed/d/e") == succeeds());
    box.write("plain/a", std::string("*a\na{1\n\n(b)\na^b$c\n+?\naab|\n{}\n]-\\\nnul") + '\0' +
                             "l\n" + std::string(1500, 'x') + "\nfoo_bar foo\n-v\n");
    REQUIRE(
        box.run("cd plain; cp a d/one.log; cp a d/e/two.txt; : > empty; echo -e 'foo\\nb' > list\n"
                "for f in a d/*.log d/e/* empty; do huffstream < $f > ../packed/$f; done\n"
                "cp list ../packed; ln -s e d/link; ln -s e ../packed/d/link") == succeeds());
    for (const char* pattern :
         {"*a",         "^*",          "\\(*a\\)",    "a{1",      "a{1}",  "a\\{1",   "a\\{,2\\}b",
          "a{,}b",      "a{2,1}",      "a{}",         "(b",       "b)",    "\\(b",    "b\\)",
          "()",         "a||z",        "a\\|",        "a^b$c",    "\\+",   "+",       "\\?",
          "a**",        "[]-]",        "[^]a-z]",     "[a",       "[z-a]", "[a-c-e]", "[:alpha:]",
          "[[:nope:]]", "[[=a=]b]",    "[[.-.]]",     "[\\]",     "\\",    "",        "^$",
          "x{1400,}",   "x\\{1501\\}", "^x{1,1200}$", "a{40000}", "nul.l", "\\`a",    "\\bfoo\\b",
          "\\<.",       ".\\>",        "\\B",         "foo\nb"}) {
        for (const std::string options : {"-Gnob", "-Enob", "-Ecw"}) {
            check_like_grep(box, "LC_ALL=C", options + " -e " + shell_quoted(pattern) + " a");
        }
    }
    for (const char* arguments : {"-f list a",
                                  "-cf /dev/null a",
                                  "-vcf /dev/null a",
                                  "-vc '' a",
                                  "-m0 -c a a",
                                  "-m0 -L a a",
                                  "-m-1 a a",
                                  "-c a d",
                                  "-s a missing",
                                  "-q a missing a",
                                  "-L a empty a",
                                  "-- -v a",
                                  "--regexp= -c a",
                                  "-EF a a",
                                  "-A x a a",
                                  "-H --label=in a - < a",
                                  "-m1 -A3 a a",
                                  "-vo -C1 a a",
                                  "-A1 --group-separator=== b a a",
                                  "-A1 --no-group-separator b a",
                                  "-1 -n2 b a",
                                  "",
                                  "-rc foo d/ | sort",
                                  "-rl foo | sort",
                                  "-Rl foo d | sort",
                                  "-r foo d/one.log",
                                  "-rl --include='*.log' foo .",
                                  "-rl --exclude='*.log' --exclude-dir=e foo d a",
                                  "-l --exclude='e/*' --include=a foo a d/e/two.txt d/one.log"}) {
        check_like_grep(box, "LC_ALL=C", arguments);
    }
}

}  // namespace huffstream::test
