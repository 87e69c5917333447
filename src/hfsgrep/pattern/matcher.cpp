#include "pattern/matcher.hpp"

#include <re2/re2.h>

#include <atomic>
#include <initializer_list>
#include <mutex>

#include "common/failure.hpp"

namespace huffstream::hfsgrep {
namespace {

bool has_anchor(const pattern& wanted, std::initializer_list<anchor> places) {
    return wanted.root.has([&](const expression& part) {
        return part.what == expression::kind::anchor &&
               std::ranges::find(places, part.place) != places.end();
    });
}

bool may_match_beyond_ascii(const pattern& wanted) {
    return wanted.root.has([&](const expression& part) {
        return part.set.may_exceed_ascii() || std::ranges::any_of(part.text, [&](char32_t each) {
                   return std::ranges::max(wanted.forms_of(each)) > last_ascii;
               });
    });
}

/// Finds places in a converted line again in the line itself. They must come in order.
class place_finder {
public:
    place_finder(std::string_view line, const line_converter& converter) noexcept
        : size_(line.size()), rest_(line), converter_(converter) {}

    /// Moves to the last edge between two characters that is not beyond `place`.
    void move_to(std::size_t place) {
        for (std::string_view after = rest_; !after.empty(); rest_ = after) {
            one_.clear();
            converter_.convert_character(after, one_);
            if (converted_ + one_.size() > place) {
                break;
            }
            converted_ += one_.size();
        }
    }

    [[nodiscard]] std::size_t in_line() const noexcept { return size_ - rest_.size(); }
    [[nodiscard]] std::size_t in_converted() const noexcept { return converted_; }

private:
    std::size_t size_;
    std::string_view rest_;
    const line_converter& converter_;
    std::size_t converted_ = 0;
    std::string one_;
};

void add_part(std::vector<line_part>& parts, std::size_t start, std::size_t end) {
    if (start != end) {
        parts.push_back(
            {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start)});
    }
}

}  // namespace

/// The pattern for one form of line. Threads that share an RE2 fight over its lock, so each has a
/// copy.
class matcher::compiled {
public:
    compiled(const pattern& wanted, line_form form, unsigned threads)
        : wanted_(wanted), form_(form), copies_(threads) {}

    [[nodiscard]] bool is_in(std::string_view text) {
        return engine().Match({text.data(), text.size()}, 0, text.size(), RE2::UNANCHORED, nullptr,
                              0);
    }

    /// Sets `start` and `end` to the first match from `from` on.
    bool find(std::string_view text, std::size_t from, std::size_t& start, std::size_t& end) {
        re2::StringPiece found;
        if (from > text.size() || !engine().Match({text.data(), text.size()}, from, text.size(),
                                                  RE2::UNANCHORED, &found, 1)) {
            return false;
        }
        start = static_cast<std::size_t>(found.data() - text.data());
        end = start + found.size();
        return true;
    }

private:
    struct copy {
        std::once_flag once;
        std::unique_ptr<RE2> engine;
    };

    const RE2& engine() {
        static std::atomic<std::size_t> threads_seen{0};
        thread_local const std::size_t thread = threads_seen++;
        copy& mine = copies_[thread % copies_.size()];
        std::call_once(mine.once, [&] { mine.engine = compile(); });
        if (!mine.engine->ok()) {
            throw cli::fatal_failure(
                cli::failure("the pattern is too large for RE2; split it, or use hfscat FILE | "
                             "grep -a PATTERN"));
        }
        return *mine.engine;
    }

    [[nodiscard]] std::unique_ptr<RE2> compile() const {
        // It takes only what it needs, and a long list needs room in proportion.
        constexpr std::int64_t least_memory = std::int64_t{32} << 20;
        constexpr std::int64_t memory_per_byte = 64;
        const std::string spelled = spell_for_re2(wanted_, form_);
        RE2::Options options(RE2::Quiet);
        options.set_encoding(form_ == line_form::bytes ? RE2::Options::EncodingLatin1
                                                       : RE2::Options::EncodingUTF8);
        options.set_longest_match(true);
        options.set_max_mem(least_memory + memory_per_byte * std::ssize(spelled));
        return std::make_unique<RE2>(spelled, options);
    }

    const pattern& wanted_;
    line_form form_;
    std::vector<copy> copies_;
};

matcher::matcher(const pattern& wanted, unsigned threads)
    : overrates_lines_(has_anchor(wanted, {anchor::word_start, anchor::word_end})),
      overrates_parts_(overrates_lines_ || has_anchor(wanted, {anchor::no_word_before})),
      converter_{.coding = wanted.coding,
                 .has_marks = overrates_parts_ ||
                              has_anchor(wanted, {anchor::word_edge, anchor::no_word_edge}),
                 .has_stray_letters = !has_anchor(wanted, {anchor::no_word_before})},
      reads_characters_(wanted.coding == encoding::utf8 &&
                        (converter_.has_marks || may_match_beyond_ascii(wanted))),
      for_bytes_(std::make_unique<compiled>(wanted, line_form::bytes, threads)),
      for_converted_(std::make_unique<compiled>(
          wanted, converter_.has_marks ? line_form::marked : line_form::characters, threads)) {}

matcher::~matcher() = default;

bool matcher::suits_bytes(std::string_view line) const noexcept {
    return !reads_characters_ || is_ascii(line);
}

bool matcher::matches(std::string_view line) const {
    if (!suits_bytes(line)) {
        return find_converted(line, nullptr);
    }
    return for_bytes_->is_in(line) && (!overrates_lines_ || find_converted(line, nullptr));
}

bool matcher::find(std::string_view line, std::vector<line_part>& parts) const {
    if (!suits_bytes(line)) {
        return find_converted(line, &parts);
    }
    if (overrates_parts_) {
        return for_bytes_->is_in(line) && find_converted(line, &parts);
    }
    bool is_found = false;
    for (std::size_t from = 0, start = 0, end = 0; for_bytes_->find(line, from, start, end);) {
        is_found = true;
        add_part(parts, start, end);
        from = std::max(end, start + 1);
    }
    return is_found;
}

bool matcher::find_converted(std::string_view line, std::vector<line_part>* parts) const {
    std::string room;
    const std::string_view converted = converter_.convert(line, room);
    if (parts == nullptr) {
        return for_converted_->is_in(converted);
    }
    bool is_found = false;
    place_finder places(line, converter_);
    for (std::size_t from = 0, start = 0, end = 0;
         for_converted_->find(converted, from, start, end);) {
        is_found = true;
        places.move_to(start);
        const std::size_t first = places.in_line();
        places.move_to(end);
        add_part(*parts, first, places.in_line());
        from = std::max(places.in_converted(), start + 1);
    }
    return is_found;
}

}  // namespace huffstream::hfsgrep
