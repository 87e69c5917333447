#include "explain/explain.hpp"

#include <vector>

#include "tasks/tasks.hpp"

namespace huffstream::cli {

void explain_codes(const job& work) {
    const options& settings = work.settings;
    const auto in_order = [&](std::span<std::byte> out) { return work.source.read(out); };
    explain::describe(
        settings.reads_archives ? work.source.bytes() : byte_source::sequential(in_order),
        {settings.style, settings.reads_archives, {settings.level, settings.block_size}},
        [&](std::string_view text) { work.target.print(text); });
}

void from_bits(const job& work) {
    explain::listing_parser parser(work.target.as_sink());
    std::vector<std::byte> room(std::size_t{128} << 10);
    while (const std::size_t size = work.source.read(room)) {
        parser.write(std::span(room).first(size));
    }
    parser.finish();
}

}  // namespace huffstream::cli
