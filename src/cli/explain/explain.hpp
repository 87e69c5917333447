#pragma once

// --explain and --from-bits. Both take input in pieces of any size, work in bounded memory, and
// know nothing of files.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include <huffstream/huffstream.hpp>

#include "cli/explain/listing_parser.hpp"

namespace huffstream::explain {

enum class style : std::uint8_t { table, tree, dot, bits };

/// The style called "table", "tree", "dot" or "bits".
std::optional<style> style_named(std::string_view name) noexcept;

struct request {
    explain::style style = style::table;
    /// Whether the input is an archive. Otherwise it is plain, and is compressed first.
    bool from_archive = false;
    /// How to compress plain input. The text is always written by the caller's thread.
    params settings;
};

using text_sink = std::function<void(std::string_view)>;

/// Describes the codes of each frame, once it is verified. Errors are those of a `decoder`.
class explainer {
public:
    explainer(const request& wanted, text_sink output);
    ~explainer();

    void write(std::span<const std::byte> input);
    void finish();

private:
    class state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream::explain
