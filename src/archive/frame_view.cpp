#include "archive/frame_view.hpp"

namespace huffstream {

frame_info frame_view::info() const noexcept {
    return state_->frame.at.describe(state_->frame.fields);
}

std::span<const std::byte> frame_view::bytes() const noexcept {
    return std::as_bytes(state_->frame.bytes);
}

std::span<const std::byte> frame_view::block() const {
    return std::as_bytes(state_->frame.block());
}

std::span<const std::byte> frame_view::selected() const {
    stream::scanned_frame& frame = state_->frame;
    return std::as_bytes(state_->range.cut(frame.at, frame.block(), frame.fields.newlines));
}

// A decoder shows its codes before they are verified, so the frame is decoded twice.
void frame_view::for_each_code(const code_visitor& visit) const {
    stream::scanned_frame& frame = state_->frame;
    buffer again;
    const byte_span room = again.room(frame.block().size());
    const huffman::observer observer = [&](std::string_view purpose, const auto& lengths,
                                           byte_view symbols) {
        if (!symbols.empty()) {
            visit(purpose, huffman_code::from_lengths(lengths), std::as_bytes(symbols));
        }
    };
    frame::decoder(frame.decoder->kernel(), &observer)
        .decode(frame.fields, frame::payload_of(frame.fields, frame.bytes), room,
                frame.at.position);
}

std::any& frame_view::result() const noexcept {
    return state_->frame.result;
}

}  // namespace huffstream
