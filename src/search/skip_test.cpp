// A word can stand in a block in four ways, and each has its test:
//
//   within a template's text      a search of the template text
//   within a value                a search of the literals, with hex bytes as wildcards
//   across the edge of a slot     an automaton, on the templates whose text could join a value
//   across the end of a piece     an automaton, from each piece that has no newline

#include "search/skip_test.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace huffstream::searching {
namespace {

using model::lines::parsed_payload;

/// Each automaton may have to read all the literals, and this many take as long as decoding.
constexpr std::size_t most_automata = 24;

bool may_be_hex(const byte_set& choice) {
    return (choice & hex_bytes()).any();
}

/// A line that holds a word holds each part of it. This is the part that fits an automaton and has
/// the most places that no value can make up.
std::vector<byte_set> most_telling_part(const word_set::fields& set, const std::u32string& word) {
    const std::size_t size = std::min(word.size(), automaton::longest_word);
    std::size_t best_end = size;
    for (std::size_t end = 1, telling = 0, most = 0; end <= word.size(); ++end) {
        telling += may_be_hex(set.choices[word[end - 1]]) ? 0U : 1U;
        telling -= end <= size || may_be_hex(set.choices[word[end - 1 - size]]) ? 0U : 1U;
        if (end >= size && telling > most) {
            most = telling;
            best_end = end;
        }
    }
    std::vector<byte_set> part;
    for (const char32_t choice : std::u32string_view(word).substr(best_end - size, size)) {
        part.push_back(set.choices[choice]);
    }
    return part;
}

/// Runs one automaton over the templates of one block.
class template_reader {
public:
    template_reader(const automaton& words, const parsed_payload& outline)
        : words_(words),
          begun_(words.without_starts()),
          outline_(outline),
          text_(as_text(outline.template_text())),
          literals_(as_text(outline.literals())) {}

    bool may_cross_a_slot() {
        // A word that spans several slots is followed from the first that it may touch.
        automaton::state now = 0;
        for (const parsed_payload::slot& slot : outline_.slots()) {
            if (now == 0) {
                if (!may_join_a_value(slot)) {
                    continue;
                }
                now = words_.state_after(text_before(slot));
            }
            if ((now != 0 || may_leave(slot)) && words_.read_value(now, stems())) {
                return true;
            }
            if (read_after(slot, now)) {
                return true;
            }
        }
        return false;
    }

    /// Leaves `now` as it may be at the block's end.
    bool may_cross_a_piece(automaton::state& now) {
        const auto templates = outline_.templates();
        auto pieces = outline_.pieces();
        std::size_t cut_pieces = 0;
        for (const parsed_payload::parsed_template& each : templates) {
            cut_pieces += is_cut(each) ? each.uses : 0;
        }
        if (cut_pieces == (is_cut(templates[pieces.back()]) ? 1 : 0)) {
            pieces = pieces.last(cut_pieces);
        }
        for (const std::uint16_t piece : pieces) {
            const parsed_payload::parsed_template& each = templates[piece];
            if (now != 0 && may_complete_in(each, now)) {
                return true;
            }
            now |= is_cut(each) ? ending_of(each) : 0;
        }
        return false;
    }

    /// The states from which the block's start may complete a word.
    automaton::state completing() {
        automaton::state found = 0;
        for (automaton::state left = words_.partial(); left != 0; left &= left - 1) {
            const automaton::state one = automaton::state{1} << std::countr_zero(left);
            found |= may_complete_at_start(one) ? one : 0;
        }
        return found;
    }

private:
    [[nodiscard]] std::span<const parsed_payload::slot> slots_of(
        const parsed_payload::parsed_template& each) const {
        return outline_.slots().subspan(each.first_slot, each.slot_count);
    }

    [[nodiscard]] std::string_view text_before(const parsed_payload::slot& slot) const {
        return {text_.data() + slot.text_start, slot.text_size};
    }

    [[nodiscard]] std::string_view tail_of(const parsed_payload::parsed_template& each) const {
        return {text_.data() + each.tail_start, each.tail_size};
    }

    [[nodiscard]] bool is_cut(const parsed_payload::parsed_template& each) const {
        return !tail_of(each).ends_with('\n');
    }

    /// Whether a word may go on from a slot's value into what comes after it.
    [[nodiscard]] bool may_leave(const parsed_payload::slot& slot) const {
        const auto next = static_cast<std::uint8_t>(text_[slot.text_start + slot.text_size + 1]);
        return next == model::lines::slot_mark || next == model::lines::cut_mark ||
               words_.may_follow(next);
    }

    [[nodiscard]] bool may_join_a_value(const parsed_payload::slot& slot) const {
        const std::string_view before = text_before(slot);
        return may_leave(slot) ||
               (!before.empty() && words_.may_lead(static_cast<std::uint8_t>(before.back())));
    }

    /// Reads on from a slot while a word is under way, but no further than the next mark. `now` is
    /// left 0 unless it has reached another slot.
    bool read_after(const parsed_payload::slot& slot, automaton::state& now) const {
        for (std::size_t at = slot.text_start + slot.text_size + 1; now != 0; ++at) {
            const auto byte = static_cast<std::uint8_t>(text_[at]);
            if (byte == model::lines::slot_mark) {
                break;
            }
            if (byte == model::lines::cut_mark) {
                now = 0;  // that is for `may_cross_a_piece`
            } else if (words_.read_text(now, text_.substr(at, 1))) {
                return true;
            }
        }
        return false;
    }

    /// Reading the literals takes time, and most blocks never need it.
    const automaton::stems& stems() {
        if (!stems_) {
            stems_ = words_.stems_of(literals_);
        }
        return *stems_;
    }

    /// No word is longer, so one that was under way before the text is then over.
    bool read_start(automaton::state& now, std::string_view text) const {
        return begun_.read_text(now, text.substr(0, automaton::longest_word));
    }

    /// Follows the words that are under way into a piece, and leaves those that outlive it.
    bool may_complete_in(const parsed_payload::parsed_template& each, automaton::state& now) {
        for (const parsed_payload::slot& slot : slots_of(each)) {
            if (read_start(now, text_before(slot)) ||
                (now != 0 && begun_.read_value(now, stems()))) {
                return true;
            }
            if (now == 0) {
                return false;
            }
        }
        return read_start(now, tail_of(each));
    }

    /// The words that may start in a piece and be under way at its end. None ends within it, or
    /// `may_cross_a_slot` would have said so.
    automaton::state ending_of(const parsed_payload::parsed_template& each) {
        const auto slots = slots_of(each);
        const auto text_at = [&](std::size_t number) {
            return number < slots.size() ? text_before(slots[number]) : tail_of(each);
        };
        std::size_t first = slots.size();
        for (std::size_t size = text_at(first).size();
             first != 0 && size < automaton::longest_word;) {
            size += text_at(--first).size();
        }
        automaton::state now = words_.state_after(text_at(first));
        for (; first < slots.size(); ++first) {
            if (((now != 0 || may_leave(slots[first])) && words_.read_value(now, stems())) ||
                words_.read_text(now, text_at(first + 1))) {
                return words_.partial();
            }
        }
        return now;
    }

    /// A word that outlives the first piece counts as completed.
    bool may_complete_at_start(automaton::state now) {
        const parsed_payload::parsed_template& first = outline_.templates()[0];
        for (const parsed_payload::slot& slot : slots_of(first)) {
            if (read_start(now, text_before(slot))) {
                return true;
            }
            if (now == 0) {
                return false;
            }
            if (&slot != outline_.slots().data()) {
                if (begun_.read_value(now, stems())) {
                    return true;
                }
                continue;
            }
            // With nothing before it, the first value is the first literal, a number or empty.
            automaton::state as_literal = now;
            if (read_start(as_literal, literals_.substr(0, line_end(literals_, 0))) ||
                begun_.read_digits(now)) {
                return true;
            }
            now |= as_literal;
        }
        return read_start(now, tail_of(first)) || now != 0;
    }

    const automaton& words_;
    /// Follows only the words that are under way.
    automaton begun_;
    const parsed_payload& outline_;
    std::string_view text_;
    std::string_view literals_;
    std::optional<automaton::stems> stems_;
};

/// A forged payload can name far more text than its block has room for, and so take any time.
bool fits_its_block(const parsed_payload& outline, std::size_t block_size) {
    std::uint64_t size = 0;
    for (const parsed_payload::parsed_template& each : outline.templates()) {
        size += std::uint64_t{each.uses} *
                (each.largest_size - each.slot_count * model::lines::max_value_size);
    }
    return size <= block_size;
}

}  // namespace

std::optional<skip_test> skip_test::of(const word_set& words) {
    word_set parts;
    word_set in_stems;
    std::vector<automaton> automata;
    for (const std::u32string& word : words.get().words) {
        std::vector<byte_set> part = most_telling_part(words.get(), word);
        parts.add_choices(part);
        if (automata.empty() || !automata.back().add(part)) {
            automata.emplace_back().add(part);
        }
        // The places before the first that cannot be hex need not be in the literal.
        part.erase(part.begin(), std::ranges::find_if_not(part, may_be_hex));
        if (part.empty() || automata.size() > most_automata) {
            return std::nullopt;
        }
        for (byte_set& choice : part) {
            choice |= may_be_hex(choice) ? hex_bytes() : byte_set();
        }
        in_stems.add_choices(part);
    }
    return skip_test(parts, in_stems, std::move(automata));
}

skip_test::skip_test(const word_set& words, const word_set& in_stems,
                     std::vector<automaton> automata)
    : in_templates_(words), in_literals_(in_stems), automata_(std::move(automata)) {}

block_verdict skip_test::judge(const parsed_payload& outline, std::size_t block_size) const {
    if (in_templates_.is_in(as_text(outline.template_text())) ||
        !fits_its_block(outline, block_size)) {
        return {};
    }
    const std::string_view literals = as_text(outline.literals());
    bool is_in_value = false;
    in_literals_.for_each_line(literals, [&](std::size_t start, std::size_t end) {
        is_in_value = std::ranges::any_of(automata_, [&](const automaton& words) {
            return words.may_be_within(literals.substr(start, end - start));
        });
        return !is_in_value;
    });
    if (is_in_value) {
        return {};
    }
    block_verdict verdict{false, {}};
    for (const automaton& words : automata_) {
        template_reader reader(words, outline);
        automaton::state ending = 0;
        if (reader.may_cross_a_slot() || reader.may_cross_a_piece(ending)) {
            return {};
        }
        verdict.crossing.push_back({reader.completing(), ending});
    }
    return verdict;
}

void skip_test::trail::add(std::string_view text) {
    for (std::size_t i = 0; i < states_.size() && !may_hold_; ++i) {
        may_hold_ = test_->automata_[i].read_text(states_[i], text);
    }
}

void skip_test::trail::add(const block_verdict& block) {
    for (std::size_t i = 0; i < block.crossing.size(); ++i) {
        may_hold_ = may_hold_ || (states_[i] & block.crossing[i].completing) != 0;
    }
    leave(block);
}

void skip_test::trail::restart_in(const block_verdict& block) {
    may_hold_ = false;
    leave(block);
}

void skip_test::trail::leave(const block_verdict& block) {
    may_hold_ = may_hold_ || block.may_hold;
    for (std::size_t i = 0; i < block.crossing.size(); ++i) {
        states_[i] = block.crossing[i].ending;
    }
}

}  // namespace huffstream::searching
