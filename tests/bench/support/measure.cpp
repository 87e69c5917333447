#include "support/measure.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <limits>
#include <stdexcept>

namespace huffstream::bench {

std::vector<std::byte> read_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<std::byte> contents;
    while (file) {
        constexpr std::size_t step = 1 << 20;
        const std::size_t size = contents.size();
        contents.resize(size + step);
        file.read(reinterpret_cast<char*>(contents.data() + size), step);
        contents.resize(size + static_cast<std::size_t>(file.gcount()));
    }
    if (!file.eof() || file.bad()) {
        throw std::runtime_error("cannot read " + path);
    }
    return contents;
}

std::string file_name(const std::string& path) {
    return path.substr(path.find_last_of('/') + 1);
}

std::vector<double> best_times(std::span<const std::function<void()>> tasks, int rounds) {
    using clock = std::chrono::steady_clock;
    std::vector<double> best(tasks.size(), std::numeric_limits<double>::infinity());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < tasks.size(); ++i) {
            auto start = clock::now();
            const auto turn_end = start + std::chrono::milliseconds(2);
            while (start < turn_end) {
                tasks[i]();
                const auto stop = clock::now();
                best[i] = std::min(best[i], std::chrono::duration<double>(stop - start).count());
                start = stop;
            }
        }
    }
    return best;
}

double geometric_mean(std::span<const double> values) {
    double sum = 0;
    for (const double value : values) {
        sum += std::log(value);
    }
    return std::exp(sum / static_cast<double>(values.size()));
}

}  // namespace huffstream::bench
