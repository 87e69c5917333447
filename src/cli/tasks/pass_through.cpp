#include "tasks/pass_through.hpp"

#include <algorithm>
#include <cstring>
#include <string>

#include <huffstream/formats.hpp>

#include "common/messages.hpp"
#include "destination.hpp"

namespace huffstream::cli {
namespace {

/// Whether it may be ASCII text, as the remains of an archive all but never are.
bool is_ascii_text(std::span<const std::byte> bytes) {
    return std::ranges::all_of(
        bytes, [](std::byte each) { return each != std::byte{0} && each < std::byte{0x80}; });
}

bool holds_frame(std::span<const std::byte> bytes) {
    constexpr int first_byte_of_frame = 0xF5;
    while (const auto* found = static_cast<const std::byte*>(
               std::memchr(bytes.data(), first_byte_of_frame, bytes.size()))) {
        bytes = bytes.subspan(static_cast<std::size_t>(found - bytes.data()));
        if (bytes.size() >= signature_size && is_archive(bytes)) {
            return true;
        }
        bytes = bytes.subspan(1);
    }
    return false;
}

}  // namespace

bool may_pass_through(const job& work) {
    return work.settings.force && work.target.is_standard() &&
           !has_archive_name(work.source.path(), work.settings);
}

void pass_through(const job& work, const byte_source& from, std::span<const std::byte> start,
                  const read_options& how) {
    const bool warns = work.settings.talk != verbosity::quiet;
    const std::string format(format_name(start));
    if (warns && !format.empty()) {
        say(work.source.name(), "is " + format + " data, and is printed still compressed");
    }
    // A damaged archive has no suffix to give it away when it is renamed or piped.
    bool suspect = warns && format.empty() && !is_ascii_text(start);
    std::uint64_t printed = 0;
    const auto print = [&](std::span<const std::byte> bytes) {
        if (suspect && holds_frame(bytes)) {
            suspect = false;
            say(work.source.name(),
                "is printed as it is, but holds frames of an archive; --recover reads them");
        }
        work.target.write(bytes);
        printed += bytes.size();
    };
    extract_plain(from, print, how);
    if (work.settings.task != operation::extract) {
        work.source.seek(printed);
    }
}

}  // namespace huffstream::cli
