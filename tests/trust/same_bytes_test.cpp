// The archives of seeded inputs, pinned by their hashes. Run on another processor or built by
// another compiler, this shows that the encoder writes the same bytes there.

#include <doctest/doctest.h>

#include <array>
#include <sstream>
#include <string>

#include <huffstream/huffstream.hpp>

#include "conformance/generator/forge.hpp"
#include "kernels/select.hpp"
#include "trust/inputs.hpp"

namespace huffstream::test {
namespace {

using hashes = std::array<std::uint64_t, max_level>;

/// A change to the encoder may change these. A kernel or a processor must not.
constexpr hashes pinned = {0x27FC3B6EEFF97E5D, 0xA25460AEC8825E4F, 0x26C48708F5310DF,
                           0x58E5ED9ABC73D10B, 0x72288DF04BEFD04F, 0x6D79BDE88559B4EA,
                           0x22EE2A3D61B467C5, 0xAF5A0D261F1233DC, 0xE729B3279D3BD54};

hashes hashes_of_archives(const std::vector<named_input>& inputs) {
    hashes found{};
    for (std::size_t i = 0; i < found.size(); ++i) {
        const int level = min_level + static_cast<int>(i);
        bytes archives;
        bytes plain;
        for (const named_input& each : inputs) {
            append(archives, compress(each.plain, {.level = level}));
            append(plain, each.plain);
        }
        CHECK((decompress(archives) == plain));
        found[i] = forge::xxh3(to_text(archives));
    }
    return found;
}

std::string as_source(const hashes& values) {
    std::ostringstream text;
    text << std::hex << std::uppercase;
    for (const std::uint64_t value : values) {
        text << "0x" << value << ", ";
    }
    return text.str();
}

TEST_CASE("every kernel writes the pinned bytes at every level") {
    std::vector<named_input> inputs = varied_inputs(40'000);
    inputs.push_back({"long log", varied_log_bytes(150'000, 2)});
    inputs.push_back({"short log", log_bytes(3000)});
    bytes wide;
    for (const std::byte each : log_bytes(20'000)) {
        wide.insert(wide.end(), {each, std::byte{0}});
    }
    inputs.push_back({"UTF-16", wide});
    for (const kernels::kernel* kernel : kernels::available()) {
        const kernels::scoped_choice choice(*kernel);
        const hashes found = hashes_of_archives(inputs);
        INFO("the kernel ", std::string(kernel->name), " gives: ", as_source(found));
        CHECK((found == pinned));
    }
}

}  // namespace
}  // namespace huffstream::test
