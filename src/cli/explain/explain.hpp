#pragma once

// --explain and --from-bits. Both work in bounded memory, and know nothing of files.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include <huffstream/byte_source.hpp>
#include <huffstream/huffstream.hpp>

#include "explain/listing_parser.hpp"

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
void describe(const byte_source& from, const request& wanted, const text_sink& output);

}  // namespace huffstream::explain
