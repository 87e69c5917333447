// Any text as a listing for --from-bits. The result must not depend on how the text arrives, and a
// fault must be an `errc::invalid_argument` whose message is one line that a terminal can show.

#include <algorithm>

#include "explain/listing_parser.hpp"
#include "stream/archives.hpp"
#include "support.hpp"

using namespace huffstream;
using fuzz::expect;

namespace {

test::outcome parsed(std::span<const std::byte> text, std::size_t piece_size) {
    test::outcome result;
    explain::listing_parser parser(test::into(result.plain));
    result.fault = test::error_of([&] {
        for (std::size_t at = 0; at < text.size(); at += piece_size) {
            parser.write(text.subspan(at, std::min(piece_size, text.size() - at)));
        }
        parser.finish();
    });
    return result;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto text = std::as_bytes(byte_view(data, size));
    const test::outcome whole = parsed(text, size);
    const test::outcome pieces = parsed(text, 1 + fuzz::random_for({data, size}).below(9));
    expect(whole.plain == pieces.plain && whole.fault.has_value() == pieces.fault.has_value(),
           "pieces give the same result");
    if (whole.fault) {
        const std::string_view message = whole.fault->what();
        expect(whole.fault->code() == errc::invalid_argument, "a fault has the documented cause");
        expect(message == pieces.fault->what(), "pieces give the same message");
        expect(std::none_of(message.begin(), message.end(),
                            [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }),
               "a message has no control bytes");
    }
    return 0;
}
