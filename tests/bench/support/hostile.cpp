#include "support/hostile.hpp"

#include <random>
#include <span>
#include <string_view>

namespace huffstream::bench {
namespace {

class text_source {
public:
    std::size_t below(std::size_t limit) { return random_() % limit; }

    std::string number(std::size_t limit) { return std::to_string(below(limit)); }

    std::string drawn(std::string_view alphabet, std::size_t size) {
        std::string text(size, ' ');
        for (char& letter : text) {
            letter = alphabet[below(alphabet.size())];
        }
        return text;
    }

    std::string word() { return drawn("abcdefghijklmnopqrstuvwxyz", 2 + below(8)); }
    std::string digits(std::size_t size) { return drawn("0123456789", size); }

    /// An ordinary log line around `detail`, without its end.
    std::string line(const std::string& detail) {
        clock_ += below(50);
        const std::string worker = number(16);
        return std::to_string(clock_) + " INFO worker-" + worker + " finished request " + detail;
    }

private:
    std::mt19937_64 random_{1};
    std::size_t clock_ = 1'700'000'000'000;
};

std::string utf16(const std::string& ascii) {
    std::string wide;
    for (const char letter : ascii) {
        wide += {letter, '\0'};
    }
    return wide;
}

std::string any_byte(text_source& text) {
    return {static_cast<char>(text.below(256))};
}

std::string different_line(text_source& text) {
    std::string line;
    for (int i = 0; i < 10; ++i) {
        line += text.word() + ' ';
    }
    return line + '\n';
}

/// Each template is new, and so is the column of each of its variables.
std::string new_columns(text_source& text) {
    std::string line = text.word() + '=';
    line += text.number(100);
    return line + (text.below(8) == 0 ? '\n' : ' ');
}

/// Every position has countless candidates, all alike for a long way.
std::string near_repeats(text_source& text) {
    std::string run(20 + text.below(200), 'a');
    return run + text.drawn("bc", 1);
}

struct recipe {
    const char* name;
    std::string (*piece)(text_source&);
};

using source = text_source&;

constexpr recipe recipes[] = {
    {"leading zeros",
     [](source text) { return text.line(text.drawn("0001", 1 + text.below(18))) + '\n'; }},
    {"signs", [](source text) { return text.line(text.drawn("+-0123456789", 6)) + '\n'; }},
    {"long numbers",
     [](source text) { return text.line(text.digits(20 + text.below(60))) + '\n'; }},
    {"mixed line ends",
     [](source text) {
         const std::string line = text.line(text.number(1000));
         return line + text.drawn("\r\n", 1 + text.below(2));
     }},
    {"NULs",
     [](source text) {
         return text.line(text.drawn({"\0\0a1", 4}, 12)) + '\n';
     }},
    {"invalid UTF-8",
     [](source text) { return text.line(text.drawn("\xC0\xFF\x80\xED\xA0", 12)) + '\n'; }},
    {"UTF-16", [](source text) { return utf16(text.line(text.number(1000)) + "\r\n"); }},
    {"one endless line", [](source text) { return text.line(text.number(1000)) + ' '; }},
    {"every line different", different_line},
    {"a million columns", [](source text) { return text.number(100) + ','; }},
    {"every column new", new_columns},
    {"tiny lines", [](source text) { return text.digits(text.below(2)) + '\n'; }},
    {"two letters", [](source text) { return text.drawn("ab", 64); }},
    {"near repeats", near_repeats},
    {"random bytes", any_byte},
};

}  // namespace

std::vector<sample> hostile_samples(std::size_t size) {
    std::vector<sample> samples;
    for (const recipe& next : recipes) {
        text_source text;
        std::string made;
        while (made.size() < size) {
            made += next.piece(text);
        }
        const auto bytes = std::as_bytes(std::span(made)).first(size);
        samples.push_back({next.name, {bytes.begin(), bytes.end()}});
    }
    return samples;
}

}  // namespace huffstream::bench
