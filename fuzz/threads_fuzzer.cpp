// A damaged archive that is large enough for the pool. Two threads, whether they are handed the
// frames or fetch them, must give the bytes and the fault that one thread gives.

#include <string>
#include <vector>

#include <huffstream/extract.hpp>

#include "conformance/generator/forge.hpp"
#include "script.hpp"
#include "spec/second.hpp"

using namespace huffstream;
using fuzz::expect;
using test::bytes;

namespace {

/// Frames on each side of the sizes at which work is pooled, fetched and batched.
forge::frames frames_to_choose_from() {
    forge::frames choices = {forge::run_frame(1 << 20, 'x'), forge::run_frame(20'000, '\n'),
                             forge::other_frame(forge::skippable, std::string(17'000, 's'))};
    for (const std::size_t size : {10U, 16'383U, 16'384U, 40'000U, 130'000U}) {
        choices.push_back(
            forge::stored_frame(std::string(test::to_text(test::random_bytes(size, size)))));
    }
    return choices;
}

bytes make_archive(fuzz::script& script) {
    static const forge::frames choices = frames_to_choose_from();
    std::string archive;
    for (std::size_t streams = 1 + script.below(2); streams > 0; --streams) {
        // The first MiB is decoded without threads.
        forge::frames listed(archive.empty() ? 1 : 0, choices[0]);
        for (std::size_t left = script.below(10); left > 0; --left) {
            listed.push_back(choices[1 + script.below(choices.size() - 1)]);
        }
        archive += forge::spell(forge::whole_stream(listed));
    }
    for (std::size_t left = script.below(3); left > 0; --left) {
        const std::size_t at = script.below(archive.size());
        // Headers are rare among the bytes, so half of the changes go to the next one.
        const std::size_t header = archive.find("\xF5HFS", at);
        archive[script.below(2) == 0 ? at
                                     : std::min(header, archive.size() - 40) + script.below(40)] ^=
            1;
    }
    archive.resize(script.below(4) == 3 ? script.below(archive.size()) : archive.size());
    return test::to_bytes(archive);
}

/// A seekable source claims `missing` more bytes than it has, as a file that shrinks does.
test::outcome pulled(const bytes& archive, bool as_pipe, std::uint64_t missing) {
    const byte_source bytes_there = byte_source::memory(archive);
    const auto read = [&](std::uint64_t at, auto out) { return bytes_there.read(at, out); };
    std::uint64_t position = 0;
    const auto read_next = [&](auto out) {
        const std::size_t count = read(position, out);
        position += count;
        return count;
    };
    const auto from = as_pipe
                          ? byte_source::sequential(read_next)
                          : byte_source::positioned(read, [&] { return archive.size() + missing; });
    test::outcome result;
    result.fault =
        test::error_of([&] { extract(from, test::into(result.plain), read_options().threads(2)); });
    return result;
}

/// The output, with each gap's message where it was reported.
bytes recovered(const bytes& archive, unsigned threads) {
    bytes story;
    const auto on_gap = [&](const gap& found) {
        test::append(story, test::to_bytes(found.message));
    };
    test::error_of([&] { recover(archive, test::into(story), on_gap, {.threads = threads}); });
    return story;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::script script(data, size);
    const std::size_t way = script.below(3);
    const bytes archive = make_archive(script);
    if (way == 2) {
        expect(test::to_text(recovered(archive, 2)) == test::to_text(recovered(archive, 1)),
               "threads recover the same");
        return 0;
    }
    const test::outcome alone = test::decoded(archive);
    const test::outcome pooled = way == 0
                                     ? pulled(archive, script.below(3) == 0, script.below(2) << 22)
                                     : test::decoded(archive, 1000 + script.size(17), 2);
    expect(test::to_text(pooled.plain) == test::to_text(alone.plain),
           "threads give the same bytes");
    expect(test::same_fault(pooled.fault, alone.fault), "threads find the same fault");
    return 0;
}
