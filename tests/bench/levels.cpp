// Size and speed of each level beside general-purpose compressors, on one thread.

#include <chrono>
#include <cstdio>
#include <exception>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/codecs.hpp"
#include "support/hostile.hpp"
#include "support/measure.hpp"

namespace huffstream::bench {
namespace {

constexpr const char* usage = R"(usage: bench_levels [OPTION]... FILE...
  --levels LIST   our levels (1,2,3,4,5,6,7,8,9)
  --peers LIST    peers, or "none" (lz4-1,gzip-6,zstd-1,zstd-3,zstd-19,xz-6);
                  release-6 is level 6 of release 1.0
  --rounds N      timed rounds; the best counts (5)
  --each          print each file as well as the geometric means
  --tsv           print only a table of each file and codec, for chart.py
  --hostile       time generated hostile inputs against the files, for our levels
)";

// A compression that takes longer is timed once: it is long enough to average out the noise.
constexpr double slow_seconds = 0.25;

constexpr std::size_t hostile_size = std::size_t{3} << 20;

struct options {
    std::string levels = "1,2,3,4,5,6,7,8,9";
    std::string peers = "lz4-1,gzip-6,zstd-1,zstd-3,zstd-19,xz-6";
    int rounds = 5;
    bool each = false;
    bool tsv = false;
    bool hostile = false;
    std::vector<std::string> paths;
};

/// Of one codec, on one file or as a geometric mean.
struct result {
    double ratio;         // plain size / compressed size
    double encode_speed;  // in MB/s of plain bytes
    double decode_speed;
};

using results = std::vector<result>;  // by codec

options parse_options(const std::vector<std::string>& arguments) {
    options chosen;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const std::string& argument = arguments[i];
        const bool has_value = i + 1 < arguments.size();
        if (argument == "--levels" && has_value) {
            chosen.levels = arguments[++i];
        } else if (argument == "--peers" && has_value) {
            chosen.peers = arguments[++i];
        } else if (argument == "--rounds" && has_value) {
            chosen.rounds = std::stoi(arguments[++i]);
        } else if (argument == "--each") {
            chosen.each = true;
        } else if (argument == "--tsv") {
            chosen.tsv = true;
        } else if (argument == "--hostile") {
            chosen.hostile = true;
        } else if (argument.starts_with('-')) {
            throw std::invalid_argument("bad option " + argument + '\n' + usage);
        } else {
            chosen.paths.push_back(argument);
        }
    }
    if (chosen.paths.empty() || chosen.rounds < 1) {
        throw std::invalid_argument(std::string("needs a file and a round\n") + usage);
    }
    return chosen;
}

void add_codecs(const std::string& prefix, const std::string& list, std::vector<codec>& codecs) {
    std::istringstream names(list == "none" ? "" : list);
    for (std::string name; std::getline(names, name, ',');) {
        codecs.push_back(make_codec(prefix + name));
    }
}

/// Verifies each codec's round trip, then times them all in turn.
results measure(const sample& file, const std::vector<codec>& codecs, int rounds) {
    const std::vector<std::byte>& plain = file.bytes;
    if (plain.empty()) {
        throw std::invalid_argument(file.name + " is empty");
    }
    std::vector<std::byte> room(plain.size() + plain.size() / 8 + 4096);
    std::vector<std::byte> restored;
    std::vector<std::vector<std::byte>> packed(codecs.size());
    std::vector<double> first_seconds;
    std::vector<std::function<void()>> tasks;
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        const auto start = std::chrono::steady_clock::now();
        const std::size_t size = codecs[i].compress(plain, room);
        first_seconds.push_back(
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
        packed[i].assign(room.data(), room.data() + size);
        restored.assign(plain.size(), std::byte{});
        if (codecs[i].decompress(packed[i], restored) != plain.size() || restored != plain) {
            throw std::runtime_error(codecs[i].name + " does not restore " + file.name);
        }
        if (first_seconds[i] < slow_seconds) {
            tasks.emplace_back([&, i] { codecs[i].compress(plain, room); });
        }
        tasks.emplace_back([&, i] { codecs[i].decompress(packed[i], restored); });
    }

    const std::vector<double> seconds = best_times(tasks, rounds);
    const auto size = static_cast<double>(plain.size());
    auto next = seconds.begin();
    results measured;
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        const double encode = first_seconds[i] < slow_seconds ? *next++ : first_seconds[i];
        const double decode = *next++;
        measured.push_back({size / static_cast<double>(packed[i].size()), size / encode / 1e6,
                            size / decode / 1e6});
    }
    return measured;
}

results means_of(const std::vector<results>& files) {
    results means;
    for (std::size_t i = 0; i < files.front().size(); ++i) {
        const auto mean = [&](double result::*figure) {
            std::vector<double> values;
            values.reserve(files.size());
            for (const results& file : files) {
                values.push_back(file[i].*figure);
            }
            return geometric_mean(values);
        };
        means.push_back(
            {mean(&result::ratio), mean(&result::encode_speed), mean(&result::decode_speed)});
    }
    return means;
}

/// Beside each codec's own figures stand its size and speeds as multiples of zstd's and 1.0's.
void print_table(const std::string& title, const std::vector<codec>& codecs, const results& rows) {
    std::vector<std::size_t> references;
    std::printf("\n%s\n%-13s %7s %9s %9s", title.c_str(), "", "ratio", "enc MB/s", "dec MB/s");
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        if (codecs[i].name.starts_with("zstd") || codecs[i].name.starts_with("release")) {
            references.push_back(i);
            std::printf(" | %9s: size    enc   dec", codecs[i].name.c_str());
        }
    }
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        const result& row = rows[i];
        std::printf("\n%-13s %7.3f %9.1f %9.1f", codecs[i].name.c_str(), row.ratio,
                    row.encode_speed, row.decode_speed);
        for (const std::size_t reference : references) {
            const result& peer = rows[reference];
            std::printf(" | %15.3f %6.2f %5.2f", peer.ratio / row.ratio,
                        row.encode_speed / peer.encode_speed, row.decode_speed / peer.decode_speed);
        }
    }
    std::printf("\n");
}

void print_tsv(const std::string& file, const std::vector<codec>& codecs, const results& rows) {
    for (std::size_t i = 0; i < codecs.size(); ++i) {
        std::printf("%s\t%s\t%.6f\t%.2f\t%.2f\n", file.c_str(), codecs[i].name.c_str(),
                    rows[i].ratio, rows[i].encode_speed, rows[i].decode_speed);
    }
}

void print_hostile(const std::vector<codec>& codecs, const results& means, int rounds) {
    std::printf("\nTime per byte to encode and decode, as multiples of the above\n%-21s", "");
    for (const codec& next : codecs) {
        std::printf(" %13s", next.name.c_str());
    }
    for (const sample& hostile : hostile_samples(hostile_size)) {
        const results rows = measure(hostile, codecs, rounds);
        std::printf("\n%-21s", hostile.name.c_str());
        for (std::size_t i = 0; i < codecs.size(); ++i) {
            std::printf(" %7.1f %5.1f", means[i].encode_speed / rows[i].encode_speed,
                        means[i].decode_speed / rows[i].decode_speed);
        }
    }
    std::printf("\n");
}

void run(const options& chosen) {
    std::vector<codec> codecs;
    add_codecs("huffstream-", chosen.levels, codecs);
    add_codecs("", chosen.hostile ? "none" : chosen.peers, codecs);
    if (chosen.tsv) {
        std::printf("file\tcodec\tratio\tencode MB/s\tdecode MB/s\n");
    }
    std::vector<results> files;
    for (const std::string& path : chosen.paths) {
        const sample file{file_name(path), read_file(path)};
        files.push_back(measure(file, codecs, chosen.rounds));
        if (chosen.tsv) {
            print_tsv(file.name, codecs, files.back());
        } else if (chosen.each) {
            print_table(file.name, codecs, files.back());
        }
    }
    if (!chosen.tsv) {
        const results means = means_of(files);
        print_table("Geometric means over " + std::to_string(files.size()) + " files", codecs,
                    means);
        if (chosen.hostile) {
            print_hostile(codecs, means, chosen.rounds);
        }
    }
}

}  // namespace
}  // namespace huffstream::bench

int main(int argc, char** argv) {
    try {
        huffstream::bench::run(huffstream::bench::parse_options({argv + 1, argv + argc}));
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "bench_levels: %s\n", failure.what());
        return 1;
    }
}
