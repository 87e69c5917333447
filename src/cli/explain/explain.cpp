#include "cli/explain/explain.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "cli/explain/view.hpp"
#include "frame/decoder.hpp"
#include "kernels/select.hpp"
#include "stream/reader.hpp"

namespace huffstream::explain {
namespace {

/// In the order of `style`.
constexpr std::array<std::string_view, 4> style_names = {"table", "tree", "dot", "bits"};
constexpr std::array view_makers = {make_table_view, make_tree_view, make_dot_view, make_bits_view};

}  // namespace

std::optional<style> style_named(std::string_view name) noexcept {
    const auto* found = std::ranges::find(style_names, name);
    if (found == style_names.end()) {
        return std::nullopt;
    }
    return static_cast<style>(found - style_names.begin());
}

/// Plain input is compressed first, so that every code shown is read from a real frame.
class explainer::state {
public:
    state(const request& wanted, text_sink output)
        : output_(std::move(output)),
          view_(view_makers.at(static_cast<std::size_t>(wanted.style))(output_)),
          watcher_([this](std::string_view name, const auto& lengths, byte_view symbols) {
              take_code(name, lengths, symbols);
          }),
          decoder_(kernels::active(), &watcher_),
          reader_([this](const frame::header& fields, byte_view payload, std::uint64_t position) {
              take_frame(fields, payload, position);
          }) {
        if (!wanted.from_archive) {
            params settings = wanted.settings;
            settings.threads = 1;
            encoder_.emplace([this](auto frames) { take_archive(frames); }, settings);
        }
    }

    void write(std::span<const std::byte> input) {
        if (encoder_) {
            encoder_->write(input);
        } else {
            take_archive(input);
        }
    }

    void finish() {
        if (encoder_) {
            encoder_->finish();
        }
        reader_.finish();
        view_->finish(totals_);
    }

private:
    void take_archive(std::span<const std::byte> bytes) {
        totals_.archive_size += bytes.size();
        reader_.write(as_numbers(bytes));
    }

    /// The watcher sees codes before they are verified, so the frame is decoded twice.
    void take_frame(const frame::header& fields, byte_view payload, std::uint64_t position) {
        const byte_span plain = block_.room(fields.plain_size);
        shown_.reset();
        decoder_.decode(fields, payload, plain, position);

        shown_ = {++totals_.blocks, totals_.plain_size, fields, std::as_bytes(plain)};
        totals_.plain_size += plain.size();
        view_->begin_block(*shown_);
        if (fields.kind == frame::kind::stored || fields.kind == frame::kind::run) {
            view_->show(coded_message("", shown_->plain));
        } else {
            decoder_.decode(fields, payload, plain, position);
        }
        view_->end_block(*shown_);
    }

    void take_code(std::string_view name, const huffman::code_lengths& lengths, byte_view symbols) {
        if (shown_ && !symbols.empty()) {
            view_->show(
                coded_message(shown_->is_modelled() ? name : "", std::as_bytes(symbols), lengths));
        }
    }

    text_sink output_;
    std::unique_ptr<view> view_;
    huffman::observer watcher_;
    frame::decoder decoder_;
    stream::reader reader_;
    std::optional<encoder> encoder_;
    buffer block_;
    /// The current block, once it is verified.
    std::optional<block_facts> shown_;
    totals totals_;
};

explainer::explainer(const request& wanted, text_sink output)
    : state_(std::make_unique<state>(wanted, std::move(output))) {}

explainer::~explainer() = default;

void explainer::write(std::span<const std::byte> input) {
    state_->write(input);
}

void explainer::finish() {
    state_->finish();
}

}  // namespace huffstream::explain
