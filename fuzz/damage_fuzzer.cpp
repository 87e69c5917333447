// A sound stream after accidents: changed, zeroed, missing and inserted bytes, and a torn end.
// Since the original is known, no answer may be wrong, and recovery must find every intact frame.

#include <string>
#include <vector>

#include <huffstream/archive.hpp>

#include "conformance/generator/forge.hpp"
#include "script.hpp"
#include "selections.hpp"
#include "stream/archives.hpp"

using namespace huffstream;
using fuzz::expect;
using test::bytes;

namespace {

/// Each block starts with its own byte, so that they can be told apart in the output.
forge::frames make_stream(fuzz::script& script) {
    forge::frames listed;
    for (std::size_t number = script.below(16); number > 0; --number) {
        const auto tag = static_cast<char>(number);
        const std::size_t sort = script.below(8);
        if (sort == 7) {
            listed.push_back(forge::other_frame(forge::skippable, {tag}));
        } else if (sort == 6) {
            listed.push_back(forge::run_frame(script.size(10), tag));
        } else if (sort == 5) {
            listed.push_back(forge::stored_frame(
                tag + forge::spell(forge::whole_stream({forge::run_frame(3, tag)}))));
        } else {
            listed.push_back(forge::stored_frame(
                tag + std::string(test::to_text(test::log_bytes(script.size(9))))));
        }
    }
    // Now and then enough frames for two index frames.
    if (script.below(256) == 0xA5 && script.below(16) == 5) {
        listed.insert(listed.begin() + std::ssize(listed) / 2, 4090,
                      forge::other_frame(forge::skippable, ""));
    }
    return forge::whole_stream(listed);
}

void have_accident(fuzz::script& script, std::string& archive) {
    const std::size_t at = script.below(archive.size());
    const std::size_t size = script.size(10);
    switch (script.below(6)) {
        case 0:
            archive[at] = static_cast<char>(archive[at] ^ static_cast<char>(script.below(256)));
            break;
        case 1:
            archive.replace(at, size, size, '\0');
            break;
        case 2:
            archive.erase(at, size);
            break;
        case 3:
            // Not bytes of the fuzzer's choice: it learns to spell whole frames.
            archive.insert(at, test::to_text(test::random_bytes(size, script.below(256))));
            archive.insert(at, "\xF5HFS", script.below(5));
            break;
        case 4:
            archive.erase(0, at);
            break;
        default:
            archive.erase(at);
    }
}

void check_selections(const bytes& damaged, const bytes& plain, test::random_source& random) {
    for (const auto& wanted : fuzz::selections_in(plain, random)) {
        const test::answer got = test::ask(test::input_of(damaged, random.below(2) == 0), wanted);
        const bytes expected = test::expected_answer(plain, wanted);
        if (got.claims_whole()) {
            expect(got.output == expected, "an answer without a warning is right");
        } else if (!std::holds_alternative<last_lines>(wanted)) {
            expect(test::is_prefix(got.output, expected), "a short answer is a true prefix");
        }
    }
}

void check_recovery(const bytes& damaged, const forge::frames& stream, const bytes& plain) {
    bytes output;
    recovery report;
    const auto fault = test::error_of([&] { report = recover(damaged, test::into(output)); });
    std::string_view rest = test::to_text(output);
    for (const forge::frame& each : stream) {
        if (rest.starts_with(each.block)) {
            rest.remove_prefix(each.block.size());
        } else {
            expect(test::to_text(damaged).find(forge::spell({&each, 1})) == std::string_view::npos,
                   "every intact frame is recovered");
        }
    }
    expect(rest.empty(), "recovery invents nothing");
    expect(fault || !report.complete || output == plain, "a loss is reported");
    expect(report.recovered + report.lost <= plain.size(), "no more is lost than there was");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::script script(data, size);
    const forge::frames stream = make_stream(script);
    std::string archive = forge::spell(stream);
    const bytes plain = decompress(test::to_bytes(archive));
    for (std::size_t left = 1 + script.below(4); left > 0 && !archive.empty(); --left) {
        have_accident(script, archive);
    }
    const bytes damaged = test::to_bytes(archive);

    const test::outcome decoded = test::decoded(damaged);
    expect(decoded.fault ? test::is_prefix(decoded.plain, plain) : decoded.plain == plain,
           "decoding gives the contents, or a true prefix and an error");
    test::random_source random = fuzz::random_for({data, size});
    check_selections(damaged, plain, random);
    check_recovery(damaged, stream, plain);
    return 0;
}
