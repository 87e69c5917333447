// The library and the second decoder, against the specification and its conformance files.

#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include <huffstream/extract.hpp>

#include "conformance/generator/suite.hpp"
#include "kernels/select.hpp"
#include "spec/second.hpp"
#include "trust/inputs.hpp"

namespace huffstream::test {
namespace {

std::string file_text(const std::string& path) {
    std::ifstream file(SPEC_FOLDER "/" + path, std::ios::binary);
    REQUIRE_MESSAGE(file.is_open(), path);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

std::vector<std::string> split(const std::string& text, char separator) {
    std::vector<std::string> parts;
    std::istringstream in(text);
    for (std::string part; std::getline(in, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

/// A line of a manifest.
struct listed_file {
    std::string path;
    bytes archive;
    /// Its message is the rule.
    std::optional<error> fault;
    std::size_t size = 0;
    std::uint64_t hash = 0;

    [[nodiscard]] bool gives(std::span<const std::byte> output) const {
        return output.size() == size && forge::xxh3(to_text(output)) == hash;
    }
};

std::vector<listed_file> listed_files() {
    std::vector<listed_file> files;
    for (const std::string manifest : {"manifest.tsv", "frozen.tsv"}) {
        const auto lines = split(file_text("conformance/" + manifest), '\n');
        for (const std::string& line : std::span(lines).subspan(1)) {
            const auto cells = split(line, '\t');
            files.push_back({cells.at(0),
                             to_bytes(file_text("conformance/" + cells.at(0))),
                             {},
                             std::stoull(cells.at(3)),
                             std::stoull(cells.at(4), nullptr, 16)});
            if (cells[1] != "good") {
                files.back().fault =
                    error(cause_named(cells[1]), cells.at(5), std::stoull(cells[2]));
            }
        }
    }
    return files;
}

bool mentions(const error& fault, std::string_view words) {
    return std::string_view(fault.what()).find(words) != std::string_view::npos;
}

/// The bytes in the first column of the table under a page's last "Bytes | Meaning".
forge::bytes example_table(const std::string& page) {
    const std::string text = file_text(page);
    forge::bytes found;
    for (const std::string& line : split(text.substr(text.rfind("| Bytes | Meaning |")), '\n')) {
        if (line.empty()) {
            break;
        }
        found += line.starts_with("| `") ? forge::hex(split(line, '`')[1]) : "";
    }
    return found;
}

/// The text of a page's last fenced block.
std::string example_block(const std::string& page) {
    const std::string text = file_text(page);
    const std::size_t stop = text.rfind("```");
    const std::size_t start = text.find('\n', text.rfind("```", stop - 1)) + 1;
    return text.substr(start, stop - start);
}

void check_both_give(const forge::bytes& archive, const forge::bytes& contents) {
    CHECK(to_text(decompress(to_bytes(archive))) == contents);
    const outcome second = decoded_by_second(to_bytes(archive));
    CHECK_FALSE(second.fault);
    CHECK(to_text(second.plain) == contents);
}

/// A frame may not be larger than its block, so a run of dots is added.
void check_both_give_matches(const forge::bytes& payload, const forge::bytes& output) {
    const forge::bytes dots(100, '.');
    const auto frame =
        forge::data_frame(forge::matches, output + dots, payload + forge::segment(dots));
    check_both_give(forge::spell(forge::whole_stream({frame})), output + dots);
}

TEST_CASE("the example of huffman.md is what the encoder writes, and both decoders read it") {
    forge::bytes archive;
    for (const std::string& line : split(example_block("huffman.md"), '\n')) {
        for (const std::string& pair : split(line.substr(0, line.find("   ")), ' ')) {
            archive += forge::hex(pair);
        }
    }
    check_both_give(archive, "abracadabra");
    CHECK(compress(to_bytes("abracadabra")) == to_bytes(archive));
}

TEST_CASE("both decoders read the examples of the models' pages") {
    forge::bytes symbols(100, 0);
    symbols[5] = symbols[70] = 9;
    check_both_give_matches(forge::hex("00 64") + example_table("sequences.md"), symbols);
    check_both_give_matches(example_table("matches.md"), "abcabcabcabcaxcax!\n");
    const auto frame =
        forge::data_frame(forge::lines, example_block("lines.md"), example_table("lines.md"));
    check_both_give(forge::spell(forge::whole_stream({frame})), frame.block);
}

TEST_CASE("the second decoder reads what every level writes, in frames of every kind") {
    std::set<frame::kind> kinds;
    for (int level = min_level; level <= max_level; ++level) {
        for (const std::size_t block_size : {1024U, 70'000U}) {
            INFO("level ", level, ", blocks of ", block_size);
            const bytes plain = mixed_bytes(block_size == 1024 ? 3000 : block_size);
            const bytes archive = compress(plain, {.level = level, .block_size = block_size});
            const outcome second = decoded_by_second(archive);
            CHECK_FALSE(second.fault);
            CHECK((second.plain == plain));
            for (const bytes& each : frames_of(archive)) {
                kinds.insert(header_of(each).kind);
            }
        }
    }
    CHECK(kinds.size() == 7);
}

TEST_CASE("the second decoder gives each file's result, by the rule that the manifest names") {
    for (const listed_file& file : listed_files()) {
        INFO(file.path);
        const outcome second = decoded_by_second(file.archive);
        CHECK(file.gives(second.plain));
        REQUIRE(same_fault(second.fault, file.fault));
        CHECK((!file.fault || std::string(second.fault->what()) == file.fault->what()));
    }
}

TEST_CASE("every kernel gives each file's result, old archives' included") {
    for (const listed_file& file : listed_files()) {
        for (const kernels::kernel* kernel : kernels::available()) {
            const kernels::scoped_choice choice(*kernel);
            const outcome ours = decoded(file.archive, kernel == &kernels::portable ? 7 : 1 << 20);
            INFO(file.path, " on ", std::string(kernel->name), ": ",
                 std::string(ours.fault ? ours.fault->what() : "good"));
            CHECK(file.gives(ours.plain));
            REQUIRE(same_fault(ours.fault, file.fault));
            // A rule must be enforced for itself: an attacker can make the checksum right.
            CHECK((!file.fault || !mentions(*ours.fault, "checksum") ||
                   mentions(*file.fault, "check")));
        }
    }
}

TEST_CASE("decoding at once, seeking and recovery agree with the manifest") {
    for (const listed_file& file : listed_files()) {
        INFO(file.path);
        bytes whole;
        CHECK(same_fault(error_of([&] { whole = decompress(file.archive); }), file.fault));
        // From a file or a pipe, read in order or by the index, a fault is worded alike.
        const auto words = error_of([&] { decompress(file.archive); });
        for (const bool as_pipe : {false, true}) {
            for (const std::uint64_t begin : {0U, 1U}) {
                const auto fault = error_of([&] {
                    const byte_source all = byte_source::memory(file.archive);
                    const auto next = [&all, at = std::uint64_t{0}](auto out) mutable {
                        const std::size_t count = all.read(at, out);
                        at += count;
                        return count;
                    };
                    extract(
                        as_pipe ? byte_source::sequential(next) : all, [](auto) {},
                        read_options().select(byte_range{begin}));
                });
                // A range passes over the frames that it does not need.
                CHECK((same_fault(fault, file.fault) || (begin != 0 && !fault)));
                CHECK((!fault || !words || std::string(fault->what()) == words->what()));
            }
        }
        if (!file.fault) {
            bytes sought;
            bytes recovered;
            archive(file.archive).read_bytes(0, to_end, into(sought));
            CHECK(recover(file.archive, into(recovered)).gaps == 0);
            CHECK(file.gives(whole));
            CHECK(file.gives(sought));
            CHECK(file.gives(recovered));
        }
    }
}

TEST_CASE("the conformance files are those that the generator makes, and all are listed") {
    const forge::suite generated = forge::whole_suite();
    for (const auto& file : generated.files()) {
        CHECK_MESSAGE((file_text("conformance/" + file.first) == file.second), file.first);
    }
    std::size_t archives = 0;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(SPEC_FOLDER "/conformance")) {
        archives += entry.path().extension() == ".hfs" ? 1U : 0U;
    }
    CHECK(archives == listed_files().size());
}

TEST_CASE("each rule of the second decoder has a conformance file that breaks it") {
    const std::string manifest = file_text("conformance/manifest.tsv");
    std::size_t rules = 0;
    for (const auto& entry : std::filesystem::directory_iterator(SPEC_FOLDER "/decoder")) {
        const std::string source = file_text("decoder/" + entry.path().filename().string());
        for (std::size_t at = 0; (at = source.find("  require(", at)) != std::string::npos;
             ++rules) {
            at = source.find('"', at) + 1;
            const std::string rule = source.substr(at, source.find('"', at) - at);
            CHECK_MESSAGE(manifest.find('\t' + rule + '\n') != std::string::npos, rule);
        }
    }
    CHECK(rules > 70);
}

}  // namespace
}  // namespace huffstream::test
