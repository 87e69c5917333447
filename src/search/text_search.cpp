#include "search/text_search.hpp"

#include <algorithm>
#include <string>

#include <huffstream/formats.hpp>

namespace huffstream::searching {
namespace {

/// Each test costs time, and a few rule out nearly all that many would.
constexpr std::size_t most_tests = 3;
constexpr std::size_t mark_size = 2;

std::vector<const skip_test*> tests_of(const search_options::fields& options) {
    std::vector<const skip_test*> tests;
    for (const auto& words : options.required) {
        if (words->in_frames && !options.inverted && tests.size() < most_tests) {
            tests.push_back(&*words->in_frames);
        }
    }
    return tests;
}

/// No value can make up the bytes of a byte-order mark.
bool may_hold_mark(const model::lines::parsed_payload& outline) {
    const auto has_mark = [](byte_view bytes) {
        return as_text(bytes).find('\xFF') != std::string_view::npos ||
               as_text(bytes).find('\xFE') != std::string_view::npos;
    };
    return has_mark(outline.template_text()) || has_mark(outline.literals());
}

/// Every signature has such a byte.
bool may_start_binary(const model::lines::parsed_payload& outline) {
    const auto starts_binary = [](byte_view bytes) {
        return std::ranges::any_of(bytes.first(std::min(bytes.size(), signature_size)),
                                   [](std::uint8_t byte) { return byte < '\t' || byte > '~'; });
    };
    return starts_binary(outline.template_text()) || starts_binary(outline.literals());
}

void refuse_compressed(std::string_view block) {
    const auto start = std::as_bytes(std::span(block.substr(0, signature_size)));
    if (const std::string_view format = is_archive(start) ? "huffstream" : format_name(start);
        !format.empty()) {
        throw error(errc::invalid_argument,
                    "holds " + std::string(format) + " data, and was not searched");
    }
}

}  // namespace

text_search::text_search(const search_options::fields& options, const line_handler& show)
    : options_(&options),
      tests_(tests_of(options)),
      selector_(options),
      reporter_(options, selector_, tests_, show) {
    if (!show) {
        throw error(errc::invalid_argument, "the handler for found lines is empty");
    }
}

block_selection text_search::select_in(std::string_view block) const {
    return is_utf16_ ? block_selection() : selector_.select_in(block);
}

std::vector<block_verdict> text_search::judge(const model::lines::parsed_payload& outline,
                                              const stream::scanned_frame& frame) const {
    std::vector<block_verdict> verdicts;
    if (options_->converts_utf16 && frame.at.offset < mark_size && may_hold_mark(outline)) {
        return verdicts;
    }
    if (options_->refuses_compressed && frame.at.offset == 0 && may_start_binary(outline)) {
        return verdicts;
    }
    for (const skip_test* test : tests_) {
        verdicts.push_back(test->judge(outline, frame.fields.plain_size));
    }
    if (std::ranges::all_of(verdicts, &block_verdict::may_hold)) {
        verdicts.clear();
    }
    return verdicts;
}

void text_search::add(text_place at, std::string_view block, std::size_t newlines,
                      const block_selection& selected) {
    if (options_->refuses_compressed && at.offset == 0) {
        refuse_compressed(block);
    }
    if (options_->converts_utf16 && at.offset < mark_size) {
        look_for_mark(at, block);
    }
    if (!converter_) {
        reporter_.add(at, block, newlines, selected);
        return;
    }
    const std::size_t mark = mark_size - std::min<std::uint64_t>(at.offset, mark_size);
    add_converted(converter_->convert(block.substr(mark), at.offset + mark));
}

/// A pipe or an archive may bring the mark's two bytes in two blocks.
void text_search::look_for_mark(text_place at, std::string_view block) {
    if (at.offset == 0) {
        first_byte_ = as_bytes(block)[0];
    }
    if (at.offset + block.size() >= mark_size) {
        converter_ = utf16_converter::after_mark(first_byte_, as_bytes(block)[1 - at.offset]);
    }
    if (converter_) {
        is_utf16_ = true;
        reporter_.discard_text();
    }
}

void text_search::add_converted(std::string_view text) {
    const std::size_t newlines = selector_.count_newlines(text);
    reporter_.add(converted_, text, newlines, selector_.select_in(text));
    converted_ = {converted_.offset + text.size(), converted_.newlines + newlines};
}

bool text_search::pass_over(const stream::scanned_frame& frame,
                            std::span<const block_verdict> verdicts) {
    return !converter_ && reporter_.pass_over(frame, verdicts);
}

void text_search::end_text() {
    if (converter_) {
        add_converted(converter_->finish());
    }
    reporter_.end_text();
}

}  // namespace huffstream::searching
