// Any bytes at any level and block size, with flushes, come back as they were, from both decoders.

#include <bit>

#include <huffstream/huffstream.hpp>

#include "kernels/select.hpp"
#include "script.hpp"
#include "spec/second.hpp"

using namespace huffstream;
using fuzz::expect;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::script script(data, size);
    const params settings = {.level = min_level + static_cast<int>(script.below(max_level)),
                             .block_size = script.below(2) == 0 ? 0 : 1023 + script.size(16),
                             .threads = script.below(16) == 15 ? 2U : 1U};
    const std::size_t most = std::size_t{1} << (10 + script.below(7));
    test::random_source random(script.below(256));
    const kernels::scoped_choice choice(fuzz::any_kernel(random));

    test::bytes plain;
    test::bytes archive;
    bool flushed = false;
    encoder writer(test::into(archive), settings);
    while (script.remaining_bytes() > 0 && plain.size() < most) {
        const std::size_t written = plain.size();
        script.extend(plain, std::bit_width(most));
        test::feed(writer, std::span(plain).subspan(written), 1 + random.below(1 << 16));
        if (script.below(16) == 15) {
            writer.flush();
            flushed = true;
            expect(test::decoded(archive).plain == plain, "a flush makes all so far readable");
        }
    }
    writer.finish();

    expect(decompress(archive) == plain, "the contents come back");
    const test::outcome second = test::decoded_by_second(archive);
    expect(!second.fault && second.plain == plain, "the second decoder reads the archive");
    if (!flushed && random.below(4) == 0) {
        const kernels::scoped_choice other(fuzz::any_kernel(random));
        expect(compress(plain, settings) == archive,
               "without flushes the archive is always the same");
    }
    return 0;
}
