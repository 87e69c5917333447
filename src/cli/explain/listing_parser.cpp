#include "explain/listing_parser.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "explain/listing_code.hpp"
#include "explain/listing_line.hpp"
#include "explain/listing_text.hpp"

namespace huffstream::explain {
namespace {

/// Only a message or a comment may run on beyond this many characters.
constexpr std::size_t line_limit = std::size_t{1} << 16;
constexpr std::size_t input_step = std::size_t{1} << 14;
constexpr std::size_t plain_step = std::size_t{1} << 20;

[[noreturn]] void fail(std::uint64_t line, const std::string& reason) {
    throw error(errc::invalid_argument, "line " + std::to_string(line) + ": " + reason);
}

}  // namespace

class listing_parser::state {
public:
    explicit state(sink output) : output_(std::move(output)) {}

    void write(std::span<const std::byte> text) {
        while (!text.empty()) {
            const std::size_t size = std::min(text.size(), input_step);
            take_text(decoder_.decode(text.first(size)));
            text = text.subspan(size);
        }
    }

    void finish() {
        take_text(decoder_.finish());
        take_text(U"\n");
        end_block();
        if (!has_message_) {
            fail(1, "the listing is empty: it has no code and no message");
        }
    }

private:
    /// What becomes of the rest of the current line.
    enum class rest : std::uint8_t { gathered, bits, ignored };

    /// A code and its message. Line numbers are 0 until there is such a line.
    struct block {
        prefix_code code;
        std::uint64_t last_table_line = 0;
        std::uint64_t message_line = 0;
        std::uint64_t last_bit_line = 0;
        std::optional<std::uint64_t> declared_size;
        std::uint64_t size = 0;
    };

    void take_text(std::u32string_view text) {
        try {
            for (const char32_t character : text) {
                take_character(character);
            }
        } catch (const listing_fault& fault) {
            fail(line_number_, fault.what());
        }
    }

    void take_character(char32_t character) {
        if (character == '\n') {
            if (rest_ == rest::gathered) {
                take_line();
            }
            line_.clear();
            rest_ = rest::gathered;
            ++line_number_;
        } else if (rest_ == rest::bits) {
            take_bit(character);
        } else if (rest_ == rest::gathered) {
            line_.push_back(character);
            if (line_.size() == line_limit) {
                take_line();
                if (rest_ == rest::gathered) {
                    throw listing_fault("the line is too long for anything but a message");
                }
            }
        }
    }

    void take_line() {
        const bool in_message = block_.message_line != 0;
        if (!in_message && take_entries()) {
            return;
        }
        if (is_comment(line_)) {
            rest_ = rest::ignored;
        } else if (is_block_label(line_)) {
            end_block();
            block_.last_table_line = line_number_;
        } else if (const auto label = read_message_label(line_)) {
            if (in_message) {
                throw listing_fault("a second message needs a line \"block\" and its own code");
            }
            block_.declared_size = label->size;
            take_bits(label->rest);
        } else if (!is_decoration(line_)) {
            take_message_line(in_message);
        }
    }

    /// Symbols come first, since one may be #, 0 or 1.
    bool take_entries() {
        std::vector<entry> entries = read_entries(line_);
        // "0 10" could also be a message. It is one if both are codes already, for then it
        // cannot be a sound entry.
        if (entries.empty() || (has_only_bits(line_) && is_message(entries))) {
            return false;
        }
        for (entry& next : entries) {
            block_.code.add(std::move(next), line_number_);
        }
        block_.last_table_line = line_number_;
        return true;
    }

    [[nodiscard]] bool is_message(const std::vector<entry>& entries) const {
        return std::ranges::all_of(entries, [&](const entry& next) {
            return (next.symbol == "0" || next.symbol == "1") && block_.code.has(next.symbol) &&
                   block_.code.has(next.bits);
        });
    }

    void take_message_line(bool in_message) {
        if (!has_only_bits(line_)) {
            if (in_message && !read_entries(line_).empty()) {
                throw listing_fault("a code follows the message that began on line " +
                                    std::to_string(block_.message_line) +
                                    "; put a line \"block\" before a new table");
            }
            const char32_t first = *std::ranges::find_if_not(line_, is_space);
            if (!in_message && (block_.code.empty() || (first != '0' && first != '1'))) {
                throw listing_fault(
                    "expected a symbol and its code, as in 'a' 101, or a message of 0s and 1s; "
                    "start a comment with #");
            }
        }
        take_bits(line_);
    }

    void take_bits(std::u32string_view text) {
        if (block_.message_line == 0) {
            block_.message_line = line_number_;
        }
        has_message_ = true;
        rest_ = rest::bits;
        for (std::size_t i = 0; i < text.size() && rest_ == rest::bits; ++i) {
            take_bit(text[i]);
        }
    }

    void take_bit(char32_t character) {
        if (character == '0' || character == '1') {
            block_.last_bit_line = line_number_;
            for (const char byte : block_.code.follow(character == '1')) {
                data_.push_back(static_cast<std::byte>(byte));
                ++block_.size;
            }
            if (data_.size() >= plain_step) {
                deliver();
            }
        } else if (character == '#') {
            rest_ = rest::ignored;
        } else if (!is_filler(character)) {
            throw listing_fault("the message holds " + character_name(character) +
                                ", which is neither 0 nor 1");
        }
    }

    void end_block() {
        if (block_.message_line == 0 && block_.last_table_line != 0) {
            fail(block_.last_table_line, "no message of 0s and 1s follows");
        }
        if (const std::string bits = block_.code.leftover(); !bits.empty()) {
            fail(block_.last_bit_line, "the message ends inside a code, with " +
                                           counted(bits.size(), "leftover bit") + ": " + bits);
        }
        if (const auto declared = block_.declared_size; declared && *declared != block_.size) {
            fail(block_.message_line, "the message has " + counted(block_.size, "byte") + ", not " +
                                          std::to_string(*declared) +
                                          "; if you changed it, change or remove its size too");
        }
        deliver();
        block_ = {};
    }

    void deliver() {
        if (!data_.empty()) {
            output_(data_);
            data_.clear();
        }
    }

    sink output_;
    text_decoder decoder_;
    std::u32string line_;
    std::uint64_t line_number_ = 1;
    rest rest_ = rest::gathered;
    bool has_message_ = false;
    block block_;
    std::vector<std::byte> data_;
};

listing_parser::listing_parser(sink output) : state_(std::make_unique<state>(std::move(output))) {}

listing_parser::~listing_parser() = default;

void listing_parser::write(std::span<const std::byte> text) {
    state_->write(text);
}

void listing_parser::finish() {
    state_->finish();
}

}  // namespace huffstream::explain
