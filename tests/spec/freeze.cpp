// Adds this version's archives to format-spec/conformance/frozen, and never changes one that is
// there. Run it for each release whose encoder writes other bytes than the one before.

#include <filesystem>
#include <fstream>
#include <iostream>

#include <huffstream/huffstream.hpp>

#include "conformance/generator/suite.hpp"
#include "trust/inputs.hpp"

namespace {

using namespace huffstream;

void freeze(const std::filesystem::path& folder, const std::string& name, const test::bytes& plain,
            const params& settings) {
    const std::string path = "frozen/" + std::string(version()) + '-' + name + "-level-" +
                             std::to_string(settings.level) + ".hfs";
    if (std::filesystem::exists(folder / path)) {
        return;
    }
    std::ofstream archive;
    std::ofstream manifest;
    archive.exceptions(std::ios::failbit | std::ios::badbit);
    manifest.exceptions(std::ios::failbit | std::ios::badbit);
    archive.open(folder / path, std::ios::binary);
    archive << test::to_text(compress(plain, settings)) << std::flush;
    manifest.open(folder / "frozen.tsv", std::ios::app);
    manifest << forge::manifest_line(path, {.output = forge::bytes(test::to_text(plain))})
             << std::flush;
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 2) {
        std::cerr << "usage: conformance-freezer format-spec/conformance\n";
        return 1;
    }
    try {
        for (int level = min_level; level <= max_level; ++level) {
            freeze(argv[1], "log", test::varied_log_bytes(70'000), {.level = level});
            freeze(argv[1], "mixed", test::mixed_bytes(2048), {.level = level, .block_size = 1024});
        }
        for (const int level : {2, 6, 9}) {
            freeze(argv[1], "echoes", test::echoing_bytes(300'000), {.level = level});
        }
    } catch (const std::exception& failure) {
        std::cerr << failure.what() << '\n';
        return 1;
    }
}
