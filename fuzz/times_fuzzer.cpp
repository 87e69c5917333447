// Every reader of times, on any bytes: as a log, a TIME, a format and a record.

#include <string>

#include "base/malformed.hpp"
#include "stamps/record.hpp"
#include "stamps/stamp_reader.hpp"
#include "support.hpp"
#include "times/in_range.hpp"

using namespace huffstream;
using fuzz::expect;

namespace {

/// Each line comes again with one digit changed, which is when the reader uses its pattern.
void read_as_log(std::string_view text, test::random_source& random) {
    std::string log;
    stamps::for_each_line(std::string(text) + '\n', [&](std::string_view line, std::size_t) {
        std::string changed(line);
        if (!changed.empty()) {
            changed[random.below(changed.size())] = "0123456789 :APMZ+"[random.below(17)];
        }
        log.append(line).append("\n").append(changed) += '\n';
        return true;
    });
    log.append(64, '\n');
    stamps::stamp_reader reader(true);
    stamps::for_each_line(log, [&](std::string_view line, std::size_t readable) {
        const stamps::found_stamp found = stamps::find_stamp(line);
        expect(found.what == stamps::finding::nothing ||
                   stamps::size_of_unstamped_lines({line.data(), readable}) == 0,
               "no line with a stamp is hopped over");
        expect(reader.read(line, readable) == found.what &&
                   (found.what != stamps::finding::time || reader.time() == found.time),
               "the quick reader finds what the rule does");
        if (found.what == stamps::finding::time) {
            const stamps::time_span span{found.time.scale, found.time.seconds, found.time.seconds};
            const std::vector<stamps::record_entry> entries{{.name = {1, 2, 2}, .body = {span}}};
            expect(stamps::parse_record(stamps::record_payload(entries)) == entries,
                   "a record can hold every stamp");
        }
        return true;
    });
}

void read_as_options(const std::string& text) {
    const std::string first = text.substr(0, text.find('\n'));
    const time_range::instant now{std::chrono::seconds(1'797'849'005)};
    const auto use = [&](const auto& make_range) {
        try {
            const std::string log =
                text + "\nDec 21 10:30:05 a\n1797849005 b\n2026-12-21 10:30:05+01 c\n";
            expect(test::plain_in_range(log, make_range()).size() <= log.size(),
                   "no line comes twice");
        } catch (const error& fault) {
            expect(fault.code() == errc::invalid_argument || fault.code() == errc::unreadable_time,
                   "the cause is the times");
        }
    };
    use([&] { return time_range(now).since(first); });
    use([&] { return time_range(now).until(first); });
    use([&] { return time_range(now).since("today").format(first); });
}

void read_as_record(byte_view payload) {
    try {
        const auto entries = stamps::parse_record(payload);
        expect(stamps::parse_record(stamps::record_payload(entries)) == entries,
               "a record's entries can be written again");
    } catch (const malformed&) {
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string text(as_text({data, size}));
    test::random_source random = fuzz::random_for({data, size});
    read_as_log(text, random);
    read_as_options(text);
    read_as_record({data, size});
    return 0;
}
