#pragma once

// What the four styles are given to show.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/code.hpp>

#include "explain/explain.hpp"

namespace huffstream::explain {

struct block_facts {
    /// From 1.
    std::uint64_t number;
    frame_info frame;
    std::span<const std::byte> plain;

    /// Whether its frame codes a model's sequences instead of its bytes.
    [[nodiscard]] bool is_modelled() const noexcept {
        return frame.kind == "matches" || frame.kind == "lines";
    }
};

/// Symbols with their code.
struct coded_message {
    coded_message(std::string_view purpose, std::span<const std::byte> content);
    coded_message(std::string_view purpose, std::span<const std::byte> content,
                  const huffman_code::length_table& lengths);

    /// What a model's sequence is for. Empty when the symbols are the block itself.
    std::string_view name;
    std::span<const std::byte> symbols;
    byte_counts counts;
    huffman_code code;
};

struct totals {
    std::uint64_t blocks = 0;
    std::uint64_t plain_size = 0;
    std::uint64_t archive_size = 0;
};

/// For each block it gets `begin_block`, `show` for each code, and `end_block`.
class view {
public:
    virtual ~view() = default;

    virtual void begin_block(const block_facts& block) = 0;
    virtual void show(const coded_message& message) = 0;
    virtual void end_block(const block_facts& block) = 0;
    virtual void finish(const totals& all) = 0;
};

// `output` must outlive the view.
std::unique_ptr<view> make_table_view(const text_sink& output);
std::unique_ptr<view> make_tree_view(const text_sink& output);
std::unique_ptr<view> make_dot_view(const text_sink& output);
std::unique_ptr<view> make_bits_view(const text_sink& output);

/// "Block 1: 11 bytes at offset 0, in a stored frame of 51 bytes".
std::string title_of(const block_facts& block);

/// "Sequence literals: 120 symbols".
std::string title_of(const coded_message& sequence);

/// Lines that tell how the codes shown relate to the frame. None for a Huffman frame.
std::vector<std::string_view> notes_on(const block_facts& block);

inline constexpr std::string_view empty_note = "There is no data, so there is no code.";

/// The symbols that have a code, the most frequent first.
std::vector<std::byte> by_frequency(const coded_message& message);

/// For each node of the code's tree, how many of the message's symbols pass through it.
std::vector<std::uint64_t> weights_of(const coded_message& message);

/// `text`, with spaces after it up to `width`.
std::string left_aligned(std::string text, std::size_t width);

}  // namespace huffstream::explain
