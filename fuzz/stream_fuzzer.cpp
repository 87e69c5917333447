// Any bytes as an archive. The incremental decoder, fed in pieces of any size, the one-shot
// functions, `extract` and the second decoder must give the same bytes, and the same error at the
// same offset.

#include <huffstream/extract.hpp>
#include <huffstream/huffstream.hpp>

#include "kernels/select.hpp"
#include "spec/second.hpp"
#include "support.hpp"

using namespace huffstream;
using fuzz::expect;

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t capacity, unsigned seed) {
    return fuzz::mutate_archive({data, capacity}, size, seed);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (fuzz::declares_too_much({data, size})) {
        return 0;
    }
    const auto archive = std::as_bytes(byte_view(data, size));
    test::random_source random = fuzz::random_for({data, size});
    const kernels::scoped_choice choice(fuzz::any_kernel(random));
    const test::outcome second = test::decoded_by_second(archive);

    const std::size_t largest_piece = 1 + random.below(std::size_t{1} << random.below(17));
    const test::outcome ours = test::decoded(archive, largest_piece, random.below(8) == 0 ? 2 : 1);
    expect(ours.plain == second.plain, "both decoders give the same bytes");
    expect(test::same_fault(ours.fault, second.fault), "both decoders find the same fault");

    test::bytes whole;
    const auto fault = test::error_of([&] { whole = decompress(archive); });
    expect(test::same_fault(fault, second.fault), "decompress finds the same fault");
    expect(fault || whole == second.plain, "decompress gives the same bytes");

    // Pulled, as a file or a pipe, and whether or not a torn end is allowed for.
    const bool as_pipe = random.below(2) == 0;
    std::size_t position = 0;
    const byte_source file = byte_source::memory(archive);
    const byte_source pipe = byte_source::sequential([&](std::span<std::byte> out) {
        const std::size_t count =
            file.read(position, out.first(std::min(out.size(), largest_piece)));
        position += count;
        return count;
    });
    test::outcome pulled;
    pulled.fault = test::error_of([&] {
        const auto end = extract(as_pipe ? pipe : file, test::into(pulled.plain),
                                 read_options().allow_unfinished(random.below(2) == 0));
        if (end && end->unfinished) {
            throw error(*end->unfinished);
        }
    });
    expect(pulled.plain == second.plain, "extract gives the same bytes");
    expect(test::same_fault(pulled.fault, second.fault), "extract finds the same fault");

    test::bytes exact(second.plain.size());
    const auto into_fault = test::error_of([&] { decompress_into(archive, exact); });
    expect(into_fault.has_value() == fault.has_value(), "decompress_into fails when the others do");
    expect(exact == second.plain, "decompress_into gives the same bytes");
    return 0;
}
