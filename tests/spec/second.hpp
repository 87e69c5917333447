#pragma once

// The second decoder, speaking the library's terms so that the two can be compared.

#include <map>
#include <span>
#include <string>
#include <string_view>

#include "decoder/decoder.hpp"
#include "stream/archives.hpp"

namespace huffstream::test {

/// The cause that a word of the manifest stands for.
inline errc cause_named(std::string_view word) {
    static const std::map<std::string_view, errc> causes = {
        {"damaged", errc::corrupt},
        {"truncated", errc::truncated},
        {"not-an-archive", errc::not_an_archive},
        {"too-new", errc::too_new}};
    return causes.at(word);
}

/// A fault's message is the rule that was broken.
inline outcome decoded_by_second(std::span<const std::byte> archive) {
    outcome result;
    try {
        spec::decode_archive(as_numbers(archive),
                             [&](spec::view block) { append(result.plain, std::as_bytes(block)); });
    } catch (const spec::refusal& refused) {
        result.fault = error(cause_named(refused.error), std::string(refused.rule), refused.offset);
    }
    return result;
}

/// Whether both are no fault, or faults of the same cause and offset.
inline bool same_fault(const std::optional<error>& one, const std::optional<error>& other) {
    return one && other ? one->code() == other->code() && one->offset() == other->offset()
                        : one.has_value() == other.has_value();
}

}  // namespace huffstream::test
