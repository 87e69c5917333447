#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "forge.hpp"

namespace forge {

/// The conformance files and their manifest.
class suite {
public:
    struct expectation {
        std::string_view result = "good";
        number offset = 0;
        /// All of the contents, or the blocks before the fault.
        bytes output;
        std::string_view rule = "-";
    };

    void add(const std::string& name, const bytes& archive, const expectation& expected);

    void good(const std::string& name, const frames& all);
    /// The frame with the number `faulty` breaks the rule.
    void bad(const std::string& name, std::string_view rule, const frames& all, std::size_t faulty,
             std::string_view result = "damaged");

    /// The same for a stream of one frame.
    void good(const std::string& name, const frame& only);
    void bad(const std::string& name, std::string_view rule, const frame& only);

    /// A good file at a limit, and a bad one just past it. `make` is given 0, and then 1.
    void limit(const std::string& name, std::string_view rule,
               const std::function<frame(std::size_t excess)>& make);

    /// Each file's contents by its path, the manifest's included.
    [[nodiscard]] const std::map<std::string, bytes>& files() const { return files_; }

private:
    std::map<std::string, bytes> files_;
};

/// The manifest's line for a file.
std::string manifest_line(const std::string& path, const suite::expectation& expected);

/// The worked examples of huffman.md, matches.md and lines.md.
frame huffman_example();
frame matches_example();
frame lines_example();

void add_frame_cases(suite& all);
void add_huffman_cases(suite& all);
void add_sequence_cases(suite& all);
void add_match_cases(suite& all);
void add_line_cases(suite& all);

suite whole_suite();

}  // namespace forge
