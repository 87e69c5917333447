#pragma once

// This folder is the part of the Boost filters that needs no Boost: it sees a device only as an
// `any_device`. A `filter_core` becomes a `read_side` or a `write_side` at its first use. Each runs
// a `coder`, whose output waits in an `output_queue`. The write side passes it to a `sink_writer`,
// which tells short writes from failed ones, with `link_buffer` to work round a fault in Boost.

#include <cstddef>
#include <span>
#include <utility>
#include <variant>

#include <huffstream/detail/filter_core.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream::filter {

/// An encoder or a decoder, so that one filter serves both directions.
class coder {
public:
    coder(detail::direction way, sink output, const params& settings)
        : either_(way == detail::direction::compress
                      ? either(encoder(std::move(output), settings))
                      : either(decoder(std::move(output), settings))) {}

    [[nodiscard]] bool is_decoder() const noexcept {
        return std::holds_alternative<decoder>(either_);
    }

    /// Room for exactly the rest of the current block, header or payload. Taking no more keeps a
    /// live stream moving, and keeps tiny frames of huge blocks from piling up.
    std::span<std::byte> prepare() {
        if (auto* reader = std::get_if<decoder>(&either_)) {
            return reader->prepare().first(reader->needed());
        }
        return std::get<encoder>(either_).prepare();
    }

    void commit(std::size_t size) {
        std::visit([size](auto& which) { which.commit(size); }, either_);
    }

    void write(std::span<const std::byte> bytes) {
        std::visit([bytes](auto& which) { which.write(bytes); }, either_);
    }

    void flush() {
        std::visit([](auto& which) { which.flush(); }, either_);
    }

    void finish() {
        std::visit([](auto& which) { which.finish(); }, either_);
    }

private:
    using either = std::variant<encoder, decoder>;

    either either_;
};

}  // namespace huffstream::filter
