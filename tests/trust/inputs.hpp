#pragma once

// Seeded inputs that between them use every part of the format. Hashes of their archives are
// pinned, so each statement draws one random number: the order within an expression may vary.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "support/samples.hpp"

namespace huffstream::test {

/// A log with a clock, counters by process, sizes by URL, ids in hex, fractions and rare lines.
class varied_log {
public:
    explicit varied_log(std::uint64_t seed) : random_(seed) {}

    std::string next_line() {
        static constexpr std::array<std::string_view, 6> names = {"cart",  "search", "login",
                                                                  "image", "order",  "help"};
        seconds_ += random_.below(4) == 0 ? random_.below(90) : 0;
        std::string line = two_digits(seconds_ / 3600 % 24) + ':' + two_digits(seconds_ / 60 % 60) +
                           ':' + two_digits(seconds_ % 60) + ' ';
        const std::size_t which = random_.below(names.size());
        switch (random_.below(8)) {
            case 0:
                return line + "session " + digits("0123456789abcdef", 16) + " opened\n";
            case 1:
                return line + "device 0x" + digits("0123456789ABCDEF", 8) + " ready\r\n";
            case 2:
                load_ = load_ + random_.below(41) - (load_ > 20 ? 20 : 0);
                return line + "load " + std::to_string(load_ / 10) + '.' +
                       std::to_string(load_ % 10) + '\n';
            case 3:
                return line + "user " + digits("aeioulmnrst", 3 + which) + " left\n";
            case 4:
            case 5:
                counters_[which] += 1;
                return line + "worker " + std::to_string(4100 + 37 * which) + " done job " +
                       std::to_string(counters_[which] + 7919 * which * which) + '\n';
            default:
                const std::size_t page = random_.below(40);
                return line + "GET /" + std::string(names[which]) + '/' + std::to_string(page) +
                       " 200 " + std::to_string(page * page * 7717 % 90001) + '\n';
        }
    }

private:
    static std::string two_digits(std::size_t value) {
        return std::to_string(100 + value).substr(1);
    }

    std::string digits(std::string_view alphabet, std::size_t count) {
        std::string word;
        while (word.size() < count) {
            word += alphabet[random_.below(alphabet.size())];
        }
        return word;
    }

    random_source random_;
    std::size_t seconds_ = 86'000;
    std::size_t load_ = 990;
    std::array<std::size_t, 6> counters_{};
};

inline bytes varied_log_bytes(std::size_t size, std::uint64_t seed = 1) {
    varied_log log(seed);
    std::string text;
    while (text.size() < size) {
        text += log.next_line();
    }
    return to_bytes(std::string_view(text).substr(0, size));
}

/// Binary data that repeats itself at all distances.
inline bytes echoing_bytes(std::size_t size, std::uint64_t seed = 1) {
    random_source random(seed);
    bytes data = skewed_bytes(32, 200, seed);
    while (data.size() < size) {
        const std::size_t distance = 1 + random.below(1 + random.below(data.size()));
        for (std::size_t left = random.below(1 + random.below(200)); left > 0; --left) {
            data.push_back(data[data.size() - distance]);
        }
        data.push_back(static_cast<std::byte>(random.below(1 + random.below(256))));
    }
    data.resize(size);
    return data;
}

struct named_input {
    std::string name;
    bytes plain;
};

/// One input of each sort.
inline std::vector<named_input> varied_inputs(std::size_t size) {
    return {{"log", varied_log_bytes(size)},
            {"echoes", echoing_bytes(size)},
            {"skewed", skewed_bytes(size, 90)},
            {"noise", random_bytes(size)},
            {"run", bytes(size, std::byte{'\n'})}};
}

/// `size` bytes of each sort in turn.
inline bytes mixed_bytes(std::size_t size) {
    bytes all;
    for (const named_input& each : varied_inputs(size)) {
        append(all, each.plain);
    }
    return all;
}

}  // namespace huffstream::test
