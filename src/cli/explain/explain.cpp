#include "explain/explain.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include <huffstream/scan.hpp>

#include "explain/view.hpp"

namespace huffstream::explain {
namespace {

/// In the order of `style`.
constexpr std::array<std::string_view, 4> style_names = {"table", "tree", "dot", "bits"};
constexpr std::array view_makers = {make_table_view, make_tree_view, make_dot_view, make_bits_view};

/// The archive of a plain source, made as it is read.
class compressing_reader {
public:
    compressing_reader(const byte_source& plain, const params& settings)
        : plain_(plain),
          encoder_(
              [this](auto frames) { ready_.insert(ready_.end(), frames.begin(), frames.end()); },
              {settings.level, settings.block_size, 1}) {}

    std::size_t read(std::span<std::byte> out) {
        while (taken_ == ready_.size() && !ended_) {
            ready_.clear();
            taken_ = 0;
            const std::size_t count = plain_.read(position_, encoder_.prepare());
            position_ += count;
            ended_ = count == 0;
            ended_ ? encoder_.finish() : encoder_.commit(count);
        }
        const std::size_t count = byte_source::memory(ready_).read(taken_, out);
        taken_ += count;
        return count;
    }

private:
    const byte_source& plain_;
    std::uint64_t position_ = 0;
    bool ended_ = false;
    std::vector<std::byte> ready_;
    std::size_t taken_ = 0;
    encoder encoder_;
};

void explain_archive(const byte_source& from, view& shown) {
    totals all;
    const auto show_frame = [&](const frame_view& frame) {
        if (frame.block().empty()) {
            return;
        }
        const block_facts block = {++all.blocks, frame.info(), frame.block()};
        shown.begin_block(block);
        if (block.frame.kind == "stored" || block.frame.kind == "run") {
            shown.show(coded_message("", block.plain));
        }
        frame.for_each_code([&](std::string_view purpose, const huffman_code& code, auto symbols) {
            shown.show(coded_message(block.is_modelled() ? purpose : "", symbols, code.lengths()));
        });
        shown.end_block(block);
    };
    const summary end =
        scan(from, {}, show_frame, read_options().allow_unfinished()).value_or(summary());
    if (end.unfinished && !end.live) {
        throw error(*end.unfinished);
    }
    all.plain_size = end.plain_size;
    all.archive_size = end.archive_size;
    shown.finish(all);
}

}  // namespace

std::optional<style> style_named(std::string_view name) noexcept {
    const auto* found = std::ranges::find(style_names, name);
    if (found == style_names.end()) {
        return std::nullopt;
    }
    return static_cast<style>(found - style_names.begin());
}

void describe(const byte_source& from, const request& wanted, const text_sink& output) {
    const auto shown = view_makers.at(static_cast<std::size_t>(wanted.style))(output);
    if (wanted.from_archive) {
        explain_archive(from, *shown);
        return;
    }
    // Plain input is compressed first, so that every code shown is read from a real frame.
    compressing_reader archive(from, wanted.settings);
    explain_archive(byte_source::sequential([&](auto out) { return archive.read(out); }), *shown);
}

}  // namespace huffstream::explain
