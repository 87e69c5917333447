#pragma once

// Taking archives apart and feeding them to the incremental classes.

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "frame/header.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

inline sink into(bytes& out) {
    return [&out](std::span<const std::byte> piece) { append(out, piece); };
}

inline frame::header header_of(std::span<const std::byte> start) {
    return frame::read_header(as_numbers(start).first<frame::header_size>(), 0);
}

inline void set_header(bytes& whole_frame, const frame::header& fields) {
    frame::write_header(fields, as_writable_numbers(whole_frame).first<frame::header_size>());
}

inline std::vector<bytes> frames_of(std::span<const std::byte> archive) {
    std::vector<bytes> frames;
    while (!archive.empty()) {
        const auto whole = archive.first(header_of(archive).frame_size());
        frames.emplace_back(whole.begin(), whole.end());
        archive = archive.subspan(whole.size());
    }
    return frames;
}

inline bytes joined(const std::vector<bytes>& pieces) {
    bytes whole;
    for (const auto& piece : pieces) {
        append(whole, piece);
    }
    return whole;
}

/// Gives `coder` the input in random pieces, by `write` and by `prepare` and `commit` in turn.
template <class Coder>
void feed(Coder& coder, std::span<const std::byte> input, std::size_t largest_piece) {
    random_source random(largest_piece);
    while (!input.empty()) {
        std::size_t size = std::min(input.size(), 1 + random.below(largest_piece));
        if (random.below(2) == 0) {
            coder.write(input.first(size));
        } else {
            const auto room = coder.prepare();
            size = std::min(size, room.size());
            std::copy_n(input.begin(), size, room.begin());
            coder.commit(size);
        }
        input = input.subspan(size);
    }
}

struct outcome {
    bytes plain;
    std::optional<error> fault;

    [[nodiscard]] bool says(errc cause, std::uint64_t offset, const std::string& words) const {
        return fault && fault->code() == cause && fault->offset() == offset &&
               std::string(fault->what()).find(words) != std::string::npos;
    }
};

inline outcome decoded(std::span<const std::byte> archive, std::size_t largest_piece = 1 << 20,
                       unsigned threads = 1) {
    outcome result;
    decoder coder(into(result.plain), {.threads = threads});
    result.fault = error_of([&] {
        feed(coder, archive, largest_piece);
        coder.finish();
    });
    return result;
}

}  // namespace huffstream::test
