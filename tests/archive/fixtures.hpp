#pragma once

// Archives to read, ways to spoil them, and the answers of dd, sed and tail to compare with.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/extract.hpp>

#include "frame/checksum.hpp"
#include "frame/header.hpp"
#include "stream/ledger.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

inline constexpr std::size_t block = min_block_size;

inline bytes pack(const bytes& plain, int level = 1) {
    return compress(plain, {.level = level, .block_size = block});
}

inline bytes operator+(bytes left, const bytes& right) {
    append(left, right);
    return left;
}

inline bytes slice(const bytes& whole, std::uint64_t begin, std::uint64_t end = to_end) {
    const auto place = [&](std::uint64_t at) {
        return whole.data() + std::min<std::uint64_t>(at, whole.size());
    };
    return {place(begin), place(end)};
}

inline bytes flipped(bytes whole, std::size_t at) {
    whole.at(at) ^= static_cast<std::byte>(1U << (at % 8));
    return whole;
}

inline sink appender(bytes& to) {
    return [&to](std::span<const std::byte> more) { append(to, more); };
}

/// One stream with a frame for each piece.
inline bytes pack_pieces(const std::vector<bytes>& pieces) {
    bytes packed;
    encoder writer(appender(packed));
    for (const bytes& piece : pieces) {
        writer.write(piece);
        writer.flush();
    }
    writer.finish();
    return packed;
}

/// One stream with a frame for each byte.
inline bytes pack_bytewise(const bytes& plain) {
    bytes packed;
    encoder writer(appender(packed));
    for (const std::byte& one : plain) {
        writer.write({&one, 1});
        writer.flush();
    }
    writer.finish();
    return packed;
}

struct placed_frame {
    std::size_t position = 0;
    std::size_t end = 0;
    /// In the contents of the whole archive.
    std::size_t offset = 0;
    frame::header fields;
};

/// Every frame of a sound archive.
inline std::vector<placed_frame> frames_of(const bytes& packed) {
    std::vector<placed_frame> frames;
    for (std::size_t at = 0, offset = 0; at < packed.size(); at = frames.back().end) {
        const auto fields =
            frame::read_header(as_numbers(packed).subspan(at).first<frame::header_size>(), at);
        frames.push_back({at, at + fields.frame_size(), offset, fields});
        offset += fields.plain_size;
    }
    return frames;
}

/// The last of the frames that are whole in an archive's first `size` bytes; all zero if none is.
inline placed_frame last_whole(const std::vector<placed_frame>& frames, std::size_t size) {
    placed_frame last;
    for (const placed_frame& found : frames) {
        last = found.end <= size ? found : last;
    }
    return last;
}

inline bytes header_bytes(const frame::header& fields) {
    bytes header(frame::header_size);
    frame::write_header(fields, as_writable_numbers(header).first<frame::header_size>());
    return header;
}

/// Overwrites a number in the payload of an index or end frame, and makes the checksums right.
template <class Number>
bytes forged(bytes packed, placed_frame target, std::size_t at, Number value) {
    const byte_span whole = as_writable_numbers(packed).subspan(target.position);
    const byte_span payload = whole.subspan(frame::header_size, target.fields.payload_size);
    store(&payload[at], value);
    target.fields.checksum = frame::checksum(payload);
    frame::write_header(target.fields, whole.first<frame::header_size>());
    return packed;
}

/// A stream of two stored blocks, with a skippable frame that holds `note` between them.
inline bytes with_skippable(const bytes& first, const bytes& note, const bytes& second) {
    stream::ledger account;
    bytes packed;
    const auto add = [&](frame::header fields, const bytes& payload) {
        account.append(fields);
        packed = packed + header_bytes(fields) + payload;
    };
    const auto add_block = [&](const bytes& plain) {
        const bytes alone = pack(plain);
        const placed_frame only = frames_of(alone).front();
        add(only.fields, slice(alone, frame::header_size, only.end));
    };
    add_block(first);
    add({.kind = frame::kind::first_skippable,
         .payload_size = static_cast<std::uint32_t>(note.size()),
         .checksum = frame::checksum(as_numbers(note))},
        note);
    add_block(second);
    const auto ending = account.take_ending();
    append(packed, std::as_bytes(std::span(ending)));
    return packed;
}

/// Gives `packed`, which must outlive it, in short pieces of changing size.
inline sequential_source trickle(const bytes& packed, std::size_t largest = 700) {
    return [rest = std::span(packed), random = random_source(packed.size()),
            largest](std::span<std::byte> out) mutable {
        const std::size_t count = std::min({rest.size(), out.size(), 1 + random.below(largest)});
        std::copy_n(rest.begin(), count, out.begin());
        rest = rest.subspan(count);
        return count;
    };
}

inline byte_source input_of(const bytes& packed, bool as_pipe) {
    return as_pipe ? byte_source::sequential(trickle(packed)) : byte_source::memory(packed);
}

/// Reads `packed`, which may change meanwhile, and adds the bytes read to `total`.
inline byte_source counting_input(const bytes& packed, std::size_t& total) {
    return byte_source::positioned(
        [&packed, &total](std::uint64_t position, std::span<std::byte> out) {
            const std::size_t count = byte_source::memory(packed).read(position, out);
            total += count;
            return count;
        },
        [&packed] { return packed.size(); });
}

/// Where each line starts, and then the size.
inline std::vector<std::size_t> line_starts(const bytes& plain) {
    std::vector<std::size_t> starts;
    for (std::size_t at = 0; at < plain.size(); ++at) {
        if (at == 0 || plain[at - 1] == std::byte{'\n'}) {
            starts.push_back(at);
        }
    }
    starts.push_back(plain.size());
    return starts;
}

inline bytes expected_answer(const bytes& plain, const selection& wanted) {
    if (const auto* range = std::get_if<byte_range>(&wanted)) {
        return slice(plain, range->begin, range->end);
    }
    const auto starts = line_starts(plain);
    const std::uint64_t lines = starts.size() - 1;
    if (const auto* range = std::get_if<line_range>(&wanted)) {
        return slice(plain, starts[std::min(range->first - 1, lines)],
                     starts[std::min(range->last, lines)]);
    }
    const std::uint64_t count = std::get<last_lines>(wanted).count;
    return slice(plain, starts[lines - std::min(count, lines)]);
}

struct answer {
    bytes output;
    std::optional<summary> end;
    std::optional<error> fault;

    /// Whether the caller has been given no reason to doubt the output.
    [[nodiscard]] bool claims_whole() const { return !fault && (!end || end->finished()); }
};

inline answer ask(const byte_source& from, const selection& wanted, unsigned threads = 1) {
    const auto options = read_options().select(wanted).threads(threads).allow_unfinished();
    answer got;
    got.fault = error_of([&] { got.end = extract(from, appender(got.output), options); });
    return got;
}

inline std::optional<summary> follow(const byte_source& from, const selection& wanted,
                                     const sink& output, const std::function<bool()>& wait) {
    return extract(from, output, read_options().select(wanted).allow_unfinished().follow(wait));
}

inline bool is_prefix(const bytes& start, const bytes& whole) {
    return to_text(whole).starts_with(to_text(start));
}

}  // namespace huffstream::test
