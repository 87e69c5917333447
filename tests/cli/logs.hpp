#pragma once

// What the tests of hfslog, --repack and -F share.

#include <algorithm>
#include <sstream>
#include <string>

#include <huffstream/huffstream.hpp>

#include "cli/harness.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

/// Whole lines, about `size` bytes of them.
inline std::string log_lines(std::size_t size, std::uint64_t seed = 1) {
    std::string text = log_text(size, seed);
    text.resize(text.rfind('\n') + 1);
    return text;
}

/// What a quiet log is before compaction: a frame for each line.
inline std::string loose_archive_of(std::string_view plain) {
    std::string archive;
    encoder coder([&](std::span<const std::byte> frames) { archive += to_text(frames); });
    while (!plain.empty()) {
        const std::string_view line = plain.substr(0, std::min(plain.find('\n'), plain.size()) + 1);
        coder.write(std::as_bytes(std::span(line)));
        coder.flush();
        plain.remove_prefix(line.size());
    }
    coder.finish();
    return archive;
}

/// Waits until the archive's whole frames hold `plain`.
inline bool reaches(const sandbox& box, const std::string& name, std::string_view plain) {
    return eventually([&] { return decode(box.read(name)).plain == plain; });
}

inline bool says(process& child, std::string_view text) {
    return child.output_reaches([&](const outcome& so_far) { return contains(so_far.err, text); });
}

inline bool has_printed(process& child, std::string_view text) {
    return child.output_reaches([&](const outcome& so_far) { return so_far.out == text; });
}

/// The names that start with `start`, in order. Those that rotation gave come before app.hfs.
inline std::vector<std::string> names_from(const sandbox& box, std::string_view start) {
    std::istringstream all(box.names());
    std::vector<std::string> found;
    for (std::string name; all >> name;) {
        if (name.starts_with(start)) {
            found.push_back(name);
        }
    }
    return found;
}

/// The contents of app.hfs and of all that were rotated before it.
inline decoded whole_log(const sandbox& box) {
    decoded all{"", true};
    for (const std::string& name : names_from(box, "app.")) {
        const decoded one = decode(box.read(name));
        all = {all.plain + one.plain, all.whole && one.whole};
    }
    return all;
}

}  // namespace huffstream::test
