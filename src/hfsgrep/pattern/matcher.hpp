#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include <huffstream/search.hpp>

#include "pattern/re2_syntax.hpp"

namespace huffstream::hfsgrep {

/// Tells whether and where a line matches. Any number of threads may use it. A pattern is compiled
/// when a line first needs it, and `failure` is thrown then if RE2 cannot take it.
class matcher {
public:
    /// `wanted` must outlive it.
    matcher(const pattern& wanted, unsigned threads);
    matcher(const matcher&) = delete;
    matcher& operator=(const matcher&) = delete;
    ~matcher();

    [[nodiscard]] bool matches(std::string_view line) const;

    /// The same, and adds the leftmost, longest matches that are not empty.
    bool find(std::string_view line, std::vector<line_part>& parts) const;

private:
    class compiled;

    [[nodiscard]] bool suits_bytes(std::string_view line) const noexcept;
    bool find_converted(std::string_view line, std::vector<line_part>* parts) const;

    /// Whether `line_form::bytes` matches too many lines, and too many bytes.
    bool overrates_lines_;
    bool overrates_parts_;
    line_converter converter_;
    /// Whether the answer depends on what the bytes beyond ASCII stand for.
    bool reads_characters_;
    std::unique_ptr<compiled> for_bytes_;
    std::unique_ptr<compiled> for_converted_;
};

}  // namespace huffstream::hfsgrep
