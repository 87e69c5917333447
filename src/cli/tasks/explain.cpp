#include "cli/explain/explain.hpp"

#include "cli/tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

template <class Consumer>
void feed(const job& work, Consumer& consumer) {
    work.source.read_rest([&](std::span<const std::byte> piece) { consumer.write(piece); });
    consumer.finish();
}

}  // namespace

void explain_codes(const job& work) {
    const options& settings = work.settings;
    explain::explainer explainer(
        {settings.style, settings.reads_archives, {settings.level, settings.block_size}},
        [&](std::string_view text) { work.target.print(text); });
    feed(work, explainer);
}

void from_bits(const job& work) {
    explain::listing_parser parser(work.target.as_sink());
    feed(work, parser);
}

}  // namespace huffstream::cli
