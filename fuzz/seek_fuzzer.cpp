// Any bytes as an archive, forged checksums and all, through everything that seeks, lists, appends
// or recovers. Where sequential decoding succeeds, all must agree with it. Elsewhere they must end,
// with nothing worse than a `huffstream::error`, and keep the blocks before the fault.

#include <huffstream/archive.hpp>

#include "archive/append.hpp"
#include "selections.hpp"
#include "stream/archives.hpp"
#include "support.hpp"

using namespace huffstream;
using fuzz::expect;
using test::bytes;

namespace {

void check_selections(const bytes& packed, const test::outcome& whole,
                      test::random_source& random) {
    for (const auto& wanted : fuzz::selections_in(whole.plain, random)) {
        const auto input = test::input_of(packed, random.below(2) == 0);
        test::answer got;
        if (random.below(4) == 0) {
            got.fault = test::error_of([&] {
                got.end = test::follow(input, wanted, test::into(got.output), [] { return false; });
            });
        } else {
            got = test::ask(input, wanted);
        }
        expect(whole.fault ||
                   (got.claims_whole() && got.output == test::expected_answer(whole.plain, wanted)),
               "a selection equals that of the contents");
    }
    bytes joined;
    const std::uint64_t count = 1 + random.below(3);
    for (std::uint64_t number = 1; number <= count; ++number) {
        test::append(joined,
                     test::ask(byte_source::memory(packed), archive_part{number, count}).output);
    }
    expect(whole.fault || joined == whole.plain, "the parts join to the whole");
}

void check_frames(const bytes& packed, const test::outcome& whole) {
    bytes blocks;
    const auto fault = test::error_of([&] {
        const archive opened(packed);
        for (std::uint64_t number = 0; number < opened.frame_count(); ++number) {
            const frame_info info = opened.frame(number);
            expect(info.position + info.size <= packed.size(), "a frame lies within the archive");
            test::append(blocks, decode_frame(std::span(packed).subspan(info.position, info.size)));
        }
        expect(opened.line_offset(2) <= opened.size(), "a line starts within the contents");
    });
    expect(whole.fault || (!fault && blocks == whole.plain), "the frames alone give the contents");
}

void check_listing(const bytes& packed, const test::outcome& whole, bool as_pipe) {
    summary sums;
    const auto fault = test::error_of([&] { sums = summarize(test::input_of(packed, as_pipe)); });
    const auto newlines = std::count(whole.plain.begin(), whole.plain.end(), std::byte{'\n'});
    expect(whole.fault || (!fault && sums.finished() && sums.plain_size == whole.plain.size() &&
                           sums.newlines == static_cast<std::uint64_t>(newlines)),
           "a listing sums up the contents");
}

void check_appending(const bytes& packed, const test::outcome& whole) {
    archives::append_plan plan;
    if (test::error_of([&] { plan = archives::plan_append(byte_source::memory(packed)); })) {
        expect(whole.fault.has_value(), "a sound archive can be appended to");
        return;
    }
    bytes mended = test::slice(packed, 0, plan.keep);
    test::append(mended, std::as_bytes(std::span(plan.ending)));
    test::append(mended, compress({}));
    const test::outcome after = test::decoded(mended);
    expect(!after.fault && after.plain == whole.plain, "appending leaves all that could be read");
}

void check_recovery(const bytes& packed, const test::outcome& whole) {
    bytes output;
    recovery report;
    const auto on_gap = [&](const gap& found) {
        expect(found.position + found.size <= packed.size() && found.output_offset == output.size(),
               "a gap lies where it says");
    };
    const auto fault = test::error_of(
        [&] { report = recover(test::trickle(packed), test::into(output), on_gap); });
    expect(test::is_prefix(whole.plain, output), "recovery gives all that decoding does");
    expect(fault || report.recovered == output.size(), "recovery counts its output");
    expect(whole.fault || (!fault && report.complete && report.gaps == 0 && output == whole.plain),
           "a sound archive is recovered whole");
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t capacity, unsigned seed) {
    return fuzz::mutate_archive({data, capacity}, size, seed);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (fuzz::declares_too_much({data, size})) {
        return 0;
    }
    bytes packed;
    test::append(packed, std::as_bytes(byte_view(data, size)));
    test::random_source random = fuzz::random_for({data, size});
    const test::outcome whole = test::decoded(packed);
    check_selections(packed, whole, random);
    check_frames(packed, whole);
    check_listing(packed, whole, random.below(2) == 0);
    check_appending(packed, whole);
    check_recovery(packed, whole);
    return 0;
}
