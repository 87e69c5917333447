// Listing, seeking and recovery beside a full decode, on a large archive in the page cache.
//
//     bench_seek [-LEVEL] LOG...
//
// The logs are repeated to 2 GB and compressed into a nameless temporary file. Every task starts
// afresh, as a command would, with nothing known of the archive.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include <huffstream/extract.hpp>

#include "support/measure.hpp"

namespace huffstream::bench {
namespace {

constexpr std::uint64_t plain_size = 2'000'000'000;
constexpr std::uint64_t range_size = 4096;
constexpr std::uint64_t range_count = 16;
constexpr int rounds = 3;

using temporary_file = std::unique_ptr<FILE, int (*)(FILE*)>;

struct task {
    std::string name;
    /// Returns the size of its result, which must be `expected`.
    std::function<std::uint64_t(const byte_source&)> run;
    std::uint64_t expected = 0;
};

temporary_file make_archive(std::span<const std::byte> logs, int level) {
    temporary_file file(std::tmpfile(), &std::fclose);
    if (!file) {
        throw std::runtime_error("cannot make a temporary file");
    }
    encoder writer(
        [&](std::span<const std::byte> bytes) {
            std::fwrite(bytes.data(), 1, bytes.size(), file.get());
        },
        {.level = level, .threads = 0});
    for (std::uint64_t done = 0; done < plain_size; done += logs.size()) {
        writer.write(logs.first(std::min<std::uint64_t>(logs.size(), plain_size - done)));
    }
    writer.finish();
    if (std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0) {
        throw std::runtime_error("cannot write the temporary file");
    }
    std::rewind(file.get());
    return file;
}

sequential_source from_start(const byte_source& file) {
    return [&file, position = std::uint64_t{0}](std::span<std::byte> out) mutable {
        const std::size_t count = file.read(position, out);
        position += count;
        return count;
    };
}

task decoding(unsigned threads, const std::string& name) {
    const auto run = [threads](const byte_source& file) {
        std::uint64_t size = 0;
        decoder reader([&](auto bytes) { size += bytes.size(); }, {.threads = threads});
        const sequential_source source = from_start(file);
        while (const std::size_t count = source(reader.prepare())) {
            reader.commit(count);
        }
        reader.finish();
        return size;
    };
    return {name, run, plain_size};
}

task recovering(unsigned threads, const std::string& name) {
    const auto run = [threads](const byte_source& file) {
        return recover(from_start(file), [](auto) {}, {}, {.threads = threads}).recovered;
    };
    return {name, run, plain_size};
}

task extracting(const selection& wanted, const std::string& name, std::uint64_t size) {
    const auto run = [wanted](const byte_source& file) {
        std::uint64_t got = 0;
        const auto end = extract(
            file, [&](auto bytes) { got += bytes.size(); }, read_options().select(wanted));
        return end && !end->finished() ? 0 : got;
    };
    return {name, run, size};
}

std::uint64_t size_of_last_lines(std::span<const std::byte> logs, int count) {
    std::uint64_t start = plain_size - 1;
    for (; start != 0; --start) {
        if (logs[(start - 1) % logs.size()] == std::byte{'\n'} && --count == 0) {
            break;
        }
    }
    return plain_size - start;
}

/// The ranges come last.
std::vector<task> make_tasks(std::span<const std::byte> logs) {
    std::vector<task> tasks = {
        decoding(0, "decode, all cores"),
        recovering(0, "recover, all cores"),
        decoding(1, "decode, one thread"),
        recovering(1, "recover, one thread"),
        {"list", [](const auto& file) { return summarize(file).plain_size; }, plain_size},
        extracting(last_lines{10}, "tail 10", size_of_last_lines(logs, 10))};
    for (std::uint64_t number = 1; number <= range_count; ++number) {
        // The worst place is across the edge of two blocks, and the worst edges are those between
        // two index frames. Multiples of 64 MiB hit both.
        const std::uint64_t begin = number * (std::uint64_t{64} << 20) - range_size / 2;
        tasks.push_back(
            extracting(byte_range{begin, begin + range_size}, "4 KiB, worst of 16", range_size));
    }
    return tasks;
}

void measure(const byte_source& file, const std::vector<task>& tasks) {
    std::vector<std::uint64_t> bytes_read(tasks.size());
    std::vector<std::function<void()>> runs;
    for (std::size_t number = 0; number < tasks.size(); ++number) {
        runs.emplace_back([&file, &mine = tasks[number], &total = bytes_read[number]] {
            total = 0;
            const auto counted = [&](std::uint64_t position, std::span<std::byte> out) {
                const std::size_t count = file.read(position, out);
                total += count;
                return count;
            };
            if (mine.run(byte_source::positioned(counted, [&] { return file.size(); })) !=
                mine.expected) {
                throw std::runtime_error(mine.name + " gave a result of the wrong size");
            }
        });
    }
    std::vector<double> seconds = best_times(runs, rounds);
    const std::size_t first_range = tasks.size() - range_count;
    for (std::size_t number = first_range; number < tasks.size(); ++number) {
        seconds[first_range] = std::max(seconds[first_range], seconds[number]);
        bytes_read[first_range] = std::max(bytes_read[first_range], bytes_read[number]);
    }
    std::printf("%-20s %14s %12s %18s\n", "", "KiB read", "ms", "% of first decode");
    for (std::size_t number = 0; number <= first_range; ++number) {
        std::printf("%-20s %14.1f %12.3f %18.3f\n", tasks[number].name.c_str(),
                    static_cast<double>(bytes_read[number]) / 1024, seconds[number] * 1e3,
                    100 * seconds[number] / seconds.front());
    }
}

void run(const std::vector<std::string>& arguments) {
    int level = 1;
    std::vector<std::byte> logs;
    for (const std::string& argument : arguments) {
        if (argument.starts_with('-')) {
            level = std::stoi(argument.substr(1));
        } else {
            const auto more = read_file(argument);
            logs.insert(logs.end(), more.begin(), more.end());
        }
    }
    if (logs.empty()) {
        throw std::runtime_error("usage: bench_seek [-LEVEL] LOG...");
    }
    const temporary_file file = make_archive(logs, level);
    measure(byte_source::descriptor(fileno(file.get())), make_tasks(logs));
}

}  // namespace
}  // namespace huffstream::bench

int main(int argc, char** argv) {
    try {
        huffstream::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "bench_seek: %s\n", failure.what());
        return EXIT_FAILURE;
    }
}
