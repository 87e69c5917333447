#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "stream/ledger.hpp"

namespace huffstream::stream {

/// Cuts an archive, given in pieces of any size, into frames, and checks everything about them
/// except the data frames' payloads, which it hands on. It must not be used after it has thrown.
class reader {
public:
    /// Gets each data frame and its position in the archive. The payload is valid during the call.
    using handler =
        std::function<void(const frame::header&, byte_view payload, std::uint64_t position)>;

    explicit reader(handler on_data) noexcept : on_data_(std::move(on_data)) {}

    /// A frame that lies wholly within `bytes` is handed on without a copy.
    void write(byte_view bytes);

    /// Room for the next bytes; `commit` says how many were put there.
    byte_span prepare();
    void commit(std::size_t size);

    /// Throws unless the archive may end here.
    void finish() const;

    /// For a handler that needs the payload after it returns: moves it into `to`.
    void keep(byte_view payload, buffer& to);

    /// The header of a large data frame whose payload comes next, or null.
    [[nodiscard]] const frame::header* large_frame_ahead() const noexcept;

    /// Passes over that payload, which the caller reads by itself. Returns the frame's position.
    std::uint64_t skip_payload() noexcept;

    [[nodiscard]] std::size_t needed() const noexcept;
    [[nodiscard]] bool at_end() const noexcept;
    [[nodiscard]] std::uint64_t padding() const noexcept { return padding_; }

private:
    [[nodiscard]] bool after_stream() const noexcept {
        return position_ != 0 && !ledger_.in_stream();
    }
    [[nodiscard]] error junk() const;
    std::size_t take_padding(byte_view bytes);
    std::size_t take_header(byte_view bytes);
    std::size_t take_payload(byte_view bytes);
    byte_span payload_room();
    void end_frame(byte_view payload);

    handler on_data_;
    ledger ledger_;
    /// Of the current frame.
    std::uint64_t position_ = 0;
    std::uint64_t padding_ = 0;
    /// Set once the header is whole. `held_` counts the header's bytes before, the payload's after.
    std::optional<frame::header> fields_;
    std::size_t held_ = 0;
    std::array<std::uint8_t, frame::header_size> header_{};
    buffer payload_;
    buffer staging_;
    byte_span prepared_;
    bool prepared_in_place_ = false;
};

}  // namespace huffstream::stream
