#include "common/command_line.hpp"

#include <algorithm>
#include <utility>

#include "common/text.hpp"

namespace huffstream::cli {
namespace {

bool has_optional_value(const option_form& form) {
    return form.value.starts_with('[');
}

std::string spelling(const option_form& form) {
    return in_quotes(form.name.empty() ? std::string{'-', form.letter}
                                       : "--" + std::string(form.name));
}

failure misuse(const std::string& problem) {
    return failure(problem + "; see --help");
}

template <class Predicate>
std::size_t find_row(std::span<const option_form> forms, std::string_view argument,
                     const Predicate& matches) {
    const auto found = std::find_if(forms.begin(), forms.end(), matches);
    if (found == forms.end()) {
        throw misuse("unknown option " + in_quotes(argument));
    }
    return static_cast<std::size_t>(found - forms.begin());
}

std::string help_line(const option_form& form) {
    constexpr std::size_t help_column = 27;
    std::string line = form.letter != 0 ? std::string("  -") + form.letter : "    ";
    if (!form.name.empty()) {
        line.append(form.letter != 0 ? ", --" : "  --").append(form.name);
    }
    if (!form.value.empty() && !has_optional_value(form)) {
        line += ' ';
    }
    line += form.value;
    if (line.size() < help_column) {
        line.resize(help_column, ' ');
    } else {
        line.append("\n").append(help_column, ' ');
    }
    return line.append(form.help) + '\n';
}

}  // namespace

argument_reader::argument_reader(std::vector<option_form> forms,
                                 std::span<const char* const> arguments)
    : forms_(std::move(forms)), rest_(arguments) {}

std::optional<given> argument_reader::next() {
    while (bundle_.empty()) {
        if (rest_.empty()) {
            return std::nullopt;
        }
        argument_ = rest_.front();
        rest_ = rest_.subspan(1);
        if (options_ended_ || argument_.size() < 2 || argument_.front() != '-') {
            return given{std::nullopt, argument_, argument_};
        }
        if (argument_ == "--") {
            options_ended_ = true;
        } else if (argument_.starts_with("--")) {
            return take_long();
        } else {
            bundle_ = argument_.substr(1);
        }
    }
    return take_short();
}

given argument_reader::take_long() {
    const std::size_t equals = argument_.find('=');
    const std::string_view name = argument_.substr(0, equals).substr(2);
    const std::size_t row = find_row(forms_, argument_, [&](const option_form& form) {
        return !name.empty() && form.name == name;
    });
    const option_form& form = forms_[row];
    if (equals == std::string_view::npos) {
        return {row, take_value(form), argument_};
    }
    if (equals + 1 == argument_.size() && !allows_empty_values_) {
        throw misuse("the argument for option " + spelling(form) +
                     " should follow immediately after the equal sign");
    }
    if (form.value.empty()) {
        throw misuse("option " + spelling(form) + " does not take any arguments");
    }
    return {row, argument_.substr(equals + 1), argument_};
}

given argument_reader::take_short() {
    const char letter = bundle_.front();
    bundle_.remove_prefix(1);
    const std::size_t row =
        find_row(forms_, argument_, [&](const option_form& form) { return form.letter == letter; });
    if (!forms_[row].value.empty() && !bundle_.empty()) {
        return {row, std::exchange(bundle_, {}), argument_};
    }
    return {row, take_value(forms_[row]), argument_};
}

std::string_view argument_reader::take_value(const option_form& form) {
    if (form.value.empty() || has_optional_value(form)) {
        return {};
    }
    if (rest_.empty()) {
        throw misuse("the required argument for option " + spelling(form) + " is missing");
    }
    return std::exchange(rest_, rest_.subspan(1)).front();
}

failure bad_value(char letter, std::string_view name, std::string_view value, const char* problem) {
    std::string names = letter != 0 ? std::string{'-', letter} : "";
    if (!name.empty()) {
        names.append(letter != 0 ? "/--" : "--").append(name);
    }
    return {names + ' ' + in_quotes(value), problem};
}

failure conflict(std::string_view one, std::string_view other) {
    return failure(std::string(one) + " and " + std::string(other) + " cannot be used together");
}

void refuse_long_level(std::string_view argument) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    if (argument.size() > 2 && std::all_of(argument.begin() + 1, argument.end(), is_digit)) {
        throw failure("no level " + in_quotes(argument) + ": levels go from -1 to -9");
    }
}

std::string options_help(std::span<const option_form> forms) {
    std::string help;
    for (const option_form& form : forms) {
        if (!form.heading.empty()) {
            help.append("\n").append(form.heading).append(":\n");
        }
        if (!form.help.empty()) {
            help += help_line(form);
        }
    }
    return help;
}

}  // namespace huffstream::cli
