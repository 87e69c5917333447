#pragma once

// Archives of lines frames that use the format's freedoms, and searches of them. The tests and the
// fuzzer share this. Everything is made of a few letters, so that words often just do or do not
// stand there.

#include <algorithm>
#include <string>
#include <vector>

#include <huffstream/search.hpp>

#include "conformance/generator/forge.hpp"
#include "decoder/decoder.hpp"

namespace huffstream::test {

/// `Choices::below(n)` gives a number below n.
template <class Choices>
class search_forger {
public:
    explicit search_forger(Choices& choices) : choices_(choices) {}

    /// Slots stand inside words, values are empty or change their width, and lines run across
    /// pieces and frames.
    forge::bytes archive(std::string& plain) {
        forge::frames frames;
        for (auto count = 1 + below(5); count != 0; --count) {
            const forge::bytes payload = lines_payload();
            forge::bytes block;
            try {
                const spec::bytes bytes(payload.begin(), payload.end());
                spec::reader in(bytes);
                const spec::bytes read = spec::read_lines(in, 8192);
                block.assign(read.begin(), read.end());
                if (!block.empty()) {
                    frames.push_back(
                        forge::data_frame(forge::lines, block, payload.substr(0, in.bytes_read())));
                    plain += block;
                }
            } catch (const spec::refusal&) {
                block = text("xyzab2.\n", 6) + 'x';
                frames.push_back(forge::stored_frame(block));
                plain += block;
            }
        }
        return forge::spell(forge::whole_stream(frames));
    }

    /// Mostly a piece of the text, which must then be found.
    std::string word(std::string plain) {
        std::erase(plain, '_');
        std::string piece = plain.empty() ? "" : plain.substr(below(plain.size()), 1 + below(7));
        piece = piece.substr(0, piece.find('\n'));
        return piece.empty() || below(4) == 0 ? text("xyzab29.", 4) + 'y' : piece;
    }

private:
    std::size_t below(std::size_t limit) { return choices_.below(limit); }

    std::string text(std::string_view letters, std::size_t longest) {
        std::string made(below(longest + 1), ' ');
        for (char& each : made) {
            each = letters[below(letters.size())];
        }
        return made;
    }

    /// A list of names in which each of the first `count` is used.
    std::vector<std::size_t> names(std::size_t count, std::size_t size, forge::bytes& symbols) {
        std::vector<std::size_t> list;
        for (std::size_t known = 0; list.size() < size;) {
            const bool is_new =
                known == 0 ||
                (known < count && (count - known == size - list.size() || below(2) == 0));
            list.push_back(is_new ? known++ : below(known));
            symbols += static_cast<char>(is_new ? 2 : 3 + list.back());
        }
        return list;
    }

    forge::bytes lines_payload() {
        forge::bytes templates;
        std::vector<std::size_t> first_slots{0};
        for (auto count = 1 + below(3); count != 0; --count) {
            templates += text("xyzab2. 000", 7) + (below(3) == 0 ? '1' : '\n');
            first_slots.push_back(static_cast<std::size_t>(std::ranges::count(templates, '0')));
        }
        // A payload may not be larger than its block, and this run costs it almost nothing.
        templates.insert(below(templates.size()), 300, '_');
        const std::size_t template_count = first_slots.size() - 1;
        const std::size_t slot_count = first_slots.back();
        const std::size_t column_count =
            slot_count == 0 ? 0 : 1 + below(std::min<std::size_t>(slot_count, 3));
        forge::bytes piece_symbols;
        forge::bytes slot_symbols;
        const auto pieces = names(template_count, template_count + below(12), piece_symbols);
        const auto columns = names(column_count, slot_count, slot_symbols);

        std::vector<forge::bytes> symbols(column_count);
        std::vector<forge::bytes> literals(column_count);
        for (const std::size_t piece : pieces) {
            for (std::size_t slot = first_slots[piece]; slot < first_slots[piece + 1]; ++slot) {
                // Same, literal, up, down, the two recalls, number, and the two kinds of hex.
                constexpr unsigned char kinds[] = {0,  1,  1,   1,   3,   18,  22,
                                                   55, 99, 129, 159, 175, 233, 242};
                forge::bytes& own = symbols[columns[slot]];
                own += static_cast<char>(kinds[below(own.empty() ? 5 : sizeof kinds)]);
                if (own.back() == 1) {
                    literals[columns[slot]] += text("xyzabA019.:", 5) + '\n';
                }
            }
        }
        const auto joined = [](const std::vector<forge::bytes>& parts) {
            forge::bytes all;
            for (const forge::bytes& part : parts) {
                all += part;
            }
            return all;
        };
        const auto as_text = [](const forge::bytes& all) {
            return forge::varint(all.size()) + forge::literal_matches(all);
        };
        return as_text(templates) + forge::varint(pieces.size()) + forge::varint(0) +
               forge::sequence(piece_symbols) + forge::sequence(slot_symbols) + forge::varint(0) +
               forge::sequence(forge::bytes(column_count, '\0')) +
               forge::sequence(joined(symbols)) + as_text(joined(literals)) +
               forge::bytes(256, static_cast<char>(0x11 * below(2) * below(12)));
    }

    Choices& choices_;
};

/// What a search shows, one line each, as `grep -nb` does.
inline std::string shown_by(const byte_source& from, const search_options& how,
                            search_summary* frames = nullptr) {
    std::string shown;
    const auto show = [&](const found_line& line) {
        shown.append(std::to_string(line.number)).append(line.selected ? ":" : "-");
        shown.append(std::to_string(line.offset)).append(" ").append(line.text) += '\n';
        return true;
    };
    const search_summary done = search(from, show, how);
    if (frames != nullptr) {
        *frames = done;
    }
    return shown;
}

/// The same by testing every line.
inline std::string lines_holding(const std::string& plain, const std::vector<std::string>& words,
                                 std::size_t before, std::size_t after) {
    std::vector<std::size_t> starts;
    std::vector<bool> holds;
    const auto line_at = [&](std::size_t at) {
        return plain.substr(at, plain.find('\n', at) - at);
    };
    for (std::size_t at = 0; at < plain.size(); at += line_at(at).size() + 1) {
        starts.push_back(at);
        holds.push_back(std::ranges::any_of(
            words, [&](const auto& word) { return line_at(at).find(word) != std::string::npos; }));
    }
    std::string shown;
    for (std::size_t n = 0; n < starts.size(); ++n) {
        bool is_near = false;
        for (std::size_t k = n - std::min(n, after); k <= n + before && k < starts.size(); ++k) {
            is_near = is_near || holds[k];
        }
        if (is_near) {
            shown.append(std::to_string(n + 1)).append(holds[n] ? ":" : "-");
            shown.append(std::to_string(starts[n])).append(" ").append(line_at(starts[n])) += '\n';
        }
    }
    return shown;
}

/// Searches one forged archive several times. `compare` gets what was and what should be shown.
/// Returns how many frames were passed over.
template <class Choices, class Compare>
std::uint64_t search_forgery(Choices& choices, const Compare& compare) {
    search_forger<Choices> forger(choices);
    std::string plain;
    const forge::bytes archive = forger.archive(plain);
    const byte_source from = byte_source::memory(std::as_bytes(std::span(archive)));
    try {
        static_cast<void>(decompress(std::as_bytes(std::span(archive))));
    } catch (const error&) {
        return 0;  // its block came out too small for its payload
    }
    std::uint64_t passed_over = 0;
    for (int round = 0; round < 6; ++round) {
        std::vector<std::string> words(1 + choices.below(5) / 4);
        word_set set;
        for (std::string& word : words) {
            set.add(word = forger.word(plain));
        }
        const std::size_t before = choices.below(8) / 6 * choices.below(9);
        const std::size_t after = choices.below(8) / 6 * choices.below(9);
        search_summary frames;
        compare(shown_by(from, search_options().require(set).context(before, after), &frames),
                lines_holding(plain, words, before, after));
        passed_over += frames.frames_passed_over;
    }
    return passed_over;
}

}  // namespace huffstream::test
