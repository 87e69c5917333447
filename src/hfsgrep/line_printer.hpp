#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <huffstream/search.hpp>

#include "options.hpp"
#include "palette.hpp"

namespace huffstream::hfsgrep {

/// The line that stands between groups of context; empty if there is none.
std::string group_separator_line(const options& settings, const palette& colours);

/// Spells what is found in one file as grep does.
class line_printer {
public:
    /// All must outlive it. `after_part` may take text away, since one line can give gigabytes.
    line_printer(const options& settings, const palette& colours, const std::string& name,
                 bool is_named, std::string& out, std::function<void()> after_part) noexcept
        : settings_(settings),
          colours_(colours),
          name_(name),
          is_named_(is_named),
          out_(out),
          after_part_(std::move(after_part)) {}

    /// `parts` are those to pick out.
    void print_line(const found_line& line, bool is_selected, std::span<const line_part> parts);
    void print_count(std::uint64_t count);
    void print_name();

private:
    void print_head(std::uint64_t number, std::uint64_t offset, std::string_view separator);
    void print_name_before(std::string_view separator);

    const options& settings_;
    const palette& colours_;
    const std::string& name_;
    bool is_named_;
    std::string& out_;
    std::function<void()> after_part_;
};

}  // namespace huffstream::hfsgrep
