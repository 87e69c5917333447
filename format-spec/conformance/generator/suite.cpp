#include "suite.hpp"

#include <stdexcept>

namespace forge {
namespace {

bytes contents(std::span<const frame> all) {
    bytes result;
    for (const frame& each : all) {
        result += each.block;
    }
    return result;
}

}  // namespace

std::string manifest_line(const std::string& path, const suite::expectation& expected) {
    const number hash = xxh3(expected.output);
    std::string digits;
    for (int shift = 60; shift >= 0; shift -= 4) {
        digits += "0123456789abcdef"[hash >> shift & 15];
    }
    return path + '\t' + std::string(expected.result) + '\t' +
           (expected.result == "good" ? "-" : std::to_string(expected.offset)) + '\t' +
           std::to_string(expected.output.size()) + '\t' + digits + '\t' +
           std::string(expected.rule) + '\n';
}

void suite::add(const std::string& name, const bytes& archive, const expectation& expected) {
    const std::string folder = expected.result == "good"      ? "good/"
                               : expected.result == "too-new" ? "unsupported/"
                                                              : "bad/";
    const std::string path = folder + name + ".hfs";
    if (!files_.emplace(path, archive).second) {
        throw std::logic_error("two cases are named " + path);
    }
    files_.try_emplace("manifest.tsv", "file\tresult\toffset\tsize\txxh3\trule\n").first->second +=
        manifest_line(path, expected);
}

void suite::good(const std::string& name, const frames& all) {
    add(name, spell(all), {.output = contents(all)});
}

void suite::bad(const std::string& name, std::string_view rule, const frames& all,
                std::size_t faulty, std::string_view result) {
    const auto before = std::span(all).first(faulty);
    add(name, spell(all), {result, spell(before).size(), contents(before), rule});
}

void suite::good(const std::string& name, const frame& only) {
    good(name, whole_stream({only}));
}

void suite::bad(const std::string& name, std::string_view rule, const frame& only) {
    bad(name, rule, whole_stream({only}), 0);
}

void suite::limit(const std::string& name, std::string_view rule,
                  const std::function<frame(std::size_t)>& make) {
    good(name + "-at-limit", make(0));
    bad(name + "-over-limit", rule, make(1));
}

suite whole_suite() {
    suite all;
    add_frame_cases(all);
    add_huffman_cases(all);
    add_sequence_cases(all);
    add_match_cases(all);
    add_line_cases(all);
    return all;
}

}  // namespace forge
