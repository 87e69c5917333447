// Where the bytes of a file's archive go: by part of the payload, and by column.
// Usage: bench_anatomy LEVEL COLUMNS FILE...     (COLUMNS: how many of the dearest to list)
//
// The parts are exact. Columns share codes and the literal text, so a column's symbols count at
// their entropy, and its literals at their share of that text. Columns of different frames are
// added up if the text before them is the same.

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "frame/decoder.hpp"
#include "kernels/select.hpp"
#include "model/entropy.hpp"
#include "model/lines/digits.hpp"
#include "model/lines/parsed_payload.hpp"
#include "support/measure.hpp"

namespace {

using namespace huffstream;
using namespace model::lines;

constexpr std::array part_names = {"templates", "pieces", "slots",   "keys", "symbols",
                                   "literals",  "fields", "matches", "other"};
constexpr std::size_t literal_part = 5;
constexpr std::size_t field_part = 6;
constexpr std::size_t matches_part = 7;
constexpr std::size_t other_part = 8;

constexpr std::array<unsigned, 9> kind_ends = {symbol::literal,
                                               symbol::again,
                                               symbol::up.first,
                                               symbol::up.end(),
                                               symbol::down.end(),
                                               symbol::column_recall.end(),
                                               symbol::block_recall.end(),
                                               symbol::number.end(),
                                               symbol::end};
constexpr std::array kind_names = {"same",   "literal", "again",  "up", "down",
                                   "recall", "block",   "number", "hex"};

struct column_total {
    [[nodiscard]] double bytes() const { return symbol_bytes + field_bytes + literal_bytes; }

    double symbol_bytes = 0;
    double field_bytes = 0;
    double literal_bytes = 0;
    std::size_t values = 0;
    std::size_t keyed_values = 0;
    std::array<std::size_t, kind_names.size()> kinds{};
    std::string example;
};

std::string printable(byte_view bytes) {
    std::string text(bytes.begin(), bytes.end());
    std::ranges::replace_if(
        text, [](char c) { return c < ' ' || c > '~'; }, '?');
    return text;
}

std::size_t kind_of(std::uint8_t each) {
    return static_cast<std::size_t>(std::ranges::upper_bound(kind_ends, each) - kind_ends.begin());
}

std::size_t field_bits(std::uint8_t each, byte_view value) {
    if (each >= symbol::lower_hex) {
        const hex_alphabet& hex = each < symbol::upper_hex ? lower_case : upper_case;
        const auto digits = std::ranges::count_if(
            value, [&hex](std::uint8_t byte) { return hex.number[byte] != hex_alphabet::none; });
        return 4 * std::min(static_cast<std::size_t>(digits),
                            hex_digit_limit((each - symbol::lower_hex) % symbol::hex_spans));
    }
    return each < symbol::up.first ? 0 : amount_meanings[each - kind_ends[kind_of(each) - 1]].raw;
}

class anatomy {
public:
    void add_frame(const frame::header& fields, byte_view payload) {
        std::vector<std::uint8_t> block(fields.plain_size);
        const parsed_payload* parsed = nullptr;
        std::vector<byte_view> symbols;
        std::vector<std::string> labels;
        const model::outline_test look = [&](const parsed_payload& outline) {
            parsed = &outline;
            labels = labels_of(outline);
            for (const parsed_payload::column& each : outline.columns()) {
                symbols.emplace_back(each.next_symbol, each.size);
            }
            return true;
        };
        decoder_.decode(fields, payload, block, 0, &look);
        parts_[other_part] += frame::header_size;
        if (parsed == nullptr) {
            parts_[fields.kind == frame::kind::matches ? matches_part : other_part] +=
                payload.size();
            return;
        }
        parts_[field_part] += payload.size();
        for (std::size_t part = 0; part < parsed->part_sizes().size(); ++part) {
            parts_[part] += parsed->part_sizes()[part];
            parts_[field_part] -= parsed->part_sizes()[part];
        }
        template_text_ += parsed->template_text().size();
        literal_text_ += parsed->literals().size();
        pieces_ += parsed->pieces().size();
        for (std::size_t number = 0; number < symbols.size(); ++number) {
            add_column(*parsed, number, symbols[number], block, columns_[labels[number]]);
        }
    }

    void print(const std::string& name, std::size_t column_count) const {
        std::size_t total = 0;
        for (const std::size_t size : parts_) {
            total += size;
        }
        std::printf("%s: %zu bytes\n ", name.c_str(), total);
        for (std::size_t part = 0; part < parts_.size(); ++part) {
            std::printf(" %s %zu", part_names[part], parts_[part]);
        }
        std::printf(
            "\n  %zu pieces, %zu values, %zu changes; text: %zu templates', %zu literals'\n",
            pieces_, values_, changes_, template_text_, literal_text_);
        std::vector<std::pair<std::string, column_total>> dearest(columns_.begin(), columns_.end());
        std::ranges::stable_sort(dearest, std::greater(),
                                 [](const auto& each) { return each.second.bytes(); });
        dearest.resize(std::min(column_count, dearest.size()));
        if (!dearest.empty()) {
            std::printf("  %7s %7s %8s %7s\n", "symbols", "fields", "literals", "values");
        }
        for (const auto& [label, column] : dearest) {
            std::printf("  %7.0f %7.0f %8.0f %7zu  %s<%s>", column.symbol_bytes, column.field_bytes,
                        column.literal_bytes, column.values, label.c_str(), column.example.c_str());
            print_share("keyed", column.keyed_values, column.values);
            for (std::size_t kind = 0; kind < kind_names.size(); ++kind) {
                print_share(kind_names[kind], column.kinds[kind], column.values);
            }
            std::printf("\n");
        }
    }

private:
    static void print_share(const char* name, std::size_t count, std::size_t total) {
        if (const std::size_t percent = 100 * count / total; percent >= 3) {
            std::printf(" %s %zu%%", name, percent);
        }
    }

    /// For each column, the text before its slot in the template that is used most.
    static std::vector<std::string> labels_of(const parsed_payload& parsed) {
        constexpr std::uint32_t label_size = 24;
        std::vector<std::string> labels(parsed.columns().size());
        std::vector<std::uint32_t> uses(labels.size());
        for (const parsed_payload::parsed_template& each : parsed.templates()) {
            const auto slots = parsed.slots().subspan(each.first_slot, each.slot_count);
            for (const parsed_payload::slot& slot : slots) {
                const auto number = static_cast<std::size_t>(slot.source - parsed.columns().data());
                if (each.uses > uses[number]) {
                    const std::uint32_t end = slot.text_start + slot.text_size;
                    const std::uint32_t size = std::min(end - slots[0].text_start, label_size);
                    labels[number] = printable(parsed.template_text().subspan(end - size, size));
                    uses[number] = each.uses;
                }
            }
        }
        return labels;
    }

    void add_column(const parsed_payload& parsed, std::size_t number, byte_view symbols,
                    byte_view block, column_total& total) {
        constexpr std::size_t example_size = 40;
        const parsed_payload::column& column = parsed.columns()[number];
        const value_ref* change = column.history;
        model::symbol_counts counts{};
        for (const std::uint8_t each : symbols) {
            ++counts[each];
            ++total.kinds[kind_of(each)];
            if (each == symbol::same) {
                continue;
            }
            const byte_view value = block.subspan(position_of(*change), size_of(*change));
            ++change;
            ++changes_;
            total.field_bytes += static_cast<double>(field_bits(each, value)) / 8;
            if (each == symbol::literal) {
                total.literal_bytes +=
                    static_cast<double>((value.size() + 1) * parsed.part_sizes()[literal_part]) /
                    static_cast<double>(parsed.literals().size());
            }
            total.example = printable(value.first(std::min(value.size(), example_size)));
        }
        total.symbol_bytes +=
            static_cast<double>(model::entropy_cost(counts)) / model::bit_cost / 8;
        total.values += symbols.size();
        total.keyed_values += column.key != no_key ? symbols.size() : 0;
        values_ += symbols.size();
    }

    frame::decoder decoder_{kernels::active()};
    std::array<std::size_t, part_names.size()> parts_{};
    std::map<std::string, column_total> columns_;
    std::size_t pieces_ = 0;
    std::size_t values_ = 0;
    std::size_t changes_ = 0;
    std::size_t template_text_ = 0;
    std::size_t literal_text_ = 0;
};

void run(const std::string& path, int level, std::size_t column_count) {
    const std::vector<std::byte> archive = compress(bench::read_file(path), {.level = level});
    anatomy all;
    for (byte_view rest = as_numbers(archive); !rest.empty();) {
        const frame::header fields = frame::read_header(rest.first<frame::header_size>(), 0);
        all.add_frame(fields, frame::payload_of(fields, rest));
        rest = rest.subspan(fields.frame_size());
    }
    all.print(bench::file_name(path), column_count);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc < 4) {
            throw std::runtime_error("usage: bench_anatomy LEVEL COLUMNS FILE...");
        }
        for (int i = 3; i < argc; ++i) {
            run(argv[i], std::stoi(argv[1]), std::stoul(argv[2]));
        }
        return 0;
    } catch (const std::exception& fault) {
        std::fprintf(stderr, "bench_anatomy: %s\n", fault.what());
        return 1;
    }
}
