#pragma once

// Options, as GNU programs take them. Short ones bundle, options and operands may mix, and "--"
// ends the options. A value is the rest of its argument or else the next one, whatever that looks
// like. Long names are spelled in full, so that a new option never breaks an abbreviation.
//
// A command lists its options once, as an array of `option<Request>`. The parser and the help both
// read that table.

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "common/failure.hpp"

namespace huffstream::cli {

/// How an option is written and described.
struct option_form {
    /// Starts a new part of the help, unless it is empty.
    std::string_view heading;
    /// 0 if there is no short form.
    char letter = 0;
    /// Empty if there is no long form.
    std::string_view name;
    /// What the help calls the value; empty if there is none. One such as "[=FORM]" is optional,
    /// and is only ever taken from the option's own argument.
    std::string_view value;
    /// Empty for one that the help mentions under another.
    std::string_view help;
};

/// A row of a command's table: the fields of `option_form`, and what the option does.
template <class Request>
struct option {
    std::string_view heading;
    char letter = 0;
    std::string_view name;
    std::string_view value;
    std::string_view help;
    /// A value that was left out is empty. For a bad one it throws `std::invalid_argument`, saying
    /// what would be right.
    void (*apply)(Request&, std::string_view value) = nullptr;
};

template <class Table>
std::vector<option_form> forms_of(const Table& table) {
    std::vector<option_form> forms;
    forms.reserve(table.size());
    for (const auto& row : table) {
        forms.push_back({row.heading, row.letter, row.name, row.value, row.help});
    }
    return forms;
}

/// One option or operand. The texts point into the arguments.
struct given {
    /// The option's row in the table. An operand has none.
    std::optional<std::size_t> row;
    /// The option's value, or the operand.
    std::string_view value;
    /// The whole argument that it came in.
    std::string_view argument;
};

/// Hands out options and operands in the order given, so that a later one can override an earlier.
class argument_reader {
public:
    /// `arguments` are those after the command's own path.
    argument_reader(std::vector<option_form> forms, std::span<const char* const> arguments);

    /// Lets "--name=" give an empty value, as grep does.
    void allow_empty_values() noexcept { allows_empty_values_ = true; }

    /// Nothing at the end. Throws `failure`, naming the argument at fault.
    std::optional<given> next();

private:
    given take_long();
    given take_short();
    std::string_view take_value(const option_form& form);

    std::vector<option_form> forms_;
    std::span<const char* const> rest_;
    std::string_view argument_;
    /// The letters of `argument_` that are still to come.
    std::string_view bundle_;
    bool options_ended_ = false;
    bool allows_empty_values_ = false;
};

/// The error for a value that an option has refused.
failure bad_value(char letter, std::string_view name, std::string_view value, const char* problem);

/// Does what a given option says.
template <class Table, class Request>
void apply_option(const Table& table, const given& item, Request& result) {
    const auto& row = table[item.row.value()];
    try {
        row.apply(result, item.value);
    } catch (const std::invalid_argument& problem) {
        throw bad_value(row.letter, row.name, item.value, problem.what());
    }
}

/// The error for two options that exclude each other.
failure conflict(std::string_view one, std::string_view other);

/// Throws for `-19`, which would be read as `-1 -9`, and `-11`, which would be the lowest level.
void refuse_long_level(std::string_view argument);

/// The part of the help that lists the options, under their headings.
std::string options_help(std::span<const option_form> forms);

}  // namespace huffstream::cli
