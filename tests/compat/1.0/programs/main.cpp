#include <cstdio>
#include <exception>

#include "programs.hpp"

namespace {

int failures = 0;

}  // namespace

void expect(bool holds, const char* claim, const char* file, int line) {
    if (!holds) {
        std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, claim);
        ++failures;
    }
}

const std::string& sample() {
    static std::string text;
    if (text.empty()) {
        for (int line = 1; line <= 1000; ++line) {
            text.append("line ").append(std::to_string(line)).append("\n");
        }
    }
    return text;
}

std::span<const std::byte> bytes_of(std::string_view text) {
    return std::as_bytes(std::span(text));
}

std::string_view text_of(std::span<const std::byte> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

int main() {
    for (const auto program : {use_archive_header, use_code_header, use_error_header,
                               use_filter_header, use_huffstream_header, print_layouts}) {
        try {
            program();
        } catch (const std::exception& thrown) {
            expect(false, thrown.what(), __FILE__, __LINE__);
        }
    }
    return failures == 0 ? 0 : 1;
}
