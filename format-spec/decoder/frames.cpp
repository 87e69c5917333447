// README.md: archives, streams and frames.

#define XXH_INLINE_ALL
#include <xxhash.h>

#if XXH_VERSION_NUMBER < 800
#error "xxHash 0.8 or later is needed: earlier versions compute other checksums"
#endif

#include <algorithm>
#include <array>

#include "decoder.hpp"

namespace spec {
namespace {

constexpr std::array<std::uint8_t, 4> magic = {0xF5, 0x48, 0x46, 0x53};
constexpr number header_size = 40;
constexpr number low_32 = 0xFFFFFFFF;

enum : number { end, index, stored, run, huffman, matches, lines, first_skippable = 128 };

number xxh3(view data) {
    return XXH3_64bits(data.data(), data.size());
}

number load(view data, number at, number size) {
    return reader(data.subspan(at, size)).bits(8 * size);
}

void store(bytes& to, number value, number size) {
    for (number i = 0; i < size; ++i) {
        to.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
    }
}

// The header

struct header {
    number kind, link, plain_size, payload_size, offset, checksum, newlines;
};

bool check_is_right_with_magic(view input) {
    if (input.size() < header_size) {
        return false;
    }
    bytes mended(input.begin(), input.begin() + 36);
    std::copy(magic.begin(), magic.end(), mended.begin());
    return (xxh3(mended) & low_32) == load(input, 36, 4);
}

bool sizes_fit_kind(const header& frame) {
    const number plain = frame.plain_size;
    const number payload = frame.payload_size;
    const bool has_block = plain >= 1 && plain <= 1 << 24;
    switch (frame.kind) {
        case end:
            return plain == 0 && payload == 24;
        case index:
            return plain == 0 && payload >= 24 + 16 && payload <= 24 + 16 * 4096 &&
                   (payload - 24) % 16 == 0;
        case stored:
            return has_block && payload == plain;
        case run:
            return has_block && payload == 1;
        case huffman:
            return has_block && payload >= 1 && payload <= plain;
        case matches:
        case lines:
            return has_block && payload >= 5 && payload <= plain;
        default:
            return plain == 0 && payload <= 1 << 24;
    }
}

header read_header(view input, bool is_first, bool starts_stream) {
    require(starts_stream || input.size() >= header_size, "a header is whole", "truncated");
    const view start = input.first(std::min(input.size(), magic.size()));
    if (!std::equal(start.begin(), start.end(), magic.begin())) {
        require(!is_first || check_is_right_with_magic(input), "an archive starts with a header",
                "not-an-archive");
        require(false, "a header starts with the magic");
    }
    require(input.size() >= header_size, "a header is whole", "truncated");
    require(check_is_right_with_magic(input), "the header check is right");
    require(input[4] <= 1, "the version is known", "too-new");
    require(input[4] != 0, "the version is not 0");
    const header frame = {.kind = input[5],
                          .link = load(input, 6, 2),
                          .plain_size = load(input, 8, 4),
                          .payload_size = load(input, 12, 4),
                          .offset = load(input, 16, 8),
                          .checksum = load(input, 24, 8),
                          .newlines = load(input, 32, 4)};
    require(frame.kind <= lines || frame.kind >= first_skippable, "the kind is known", "too-new");
    require(sizes_fit_kind(frame), "the sizes fit the kind");
    require(frame.newlines <= frame.plain_size, "newlines do not exceed the plain size");
    return frame;
}

// Data frames

bytes unmask(view payload, number checksum) {
    bytes result(payload.begin(), payload.end());
    for (number i = 0; i < result.size(); ++i) {
        result[i] ^= static_cast<std::uint8_t>(checksum >> (8 * (i % 8)));
    }
    return result;
}

bytes read_all(view payload, number size, bytes (*read)(reader&, number)) {
    reader in(payload);
    bytes block = read(in, size);
    require(block.size() == size, "the block has its plain size");
    require(in.bytes_read() == payload.size(), "the whole payload is used");
    return block;
}

bytes read_model(const header& frame, view payload) {
    const bytes unmasked = unmask(payload, frame.checksum);
    const view model = view(unmasked).first(unmasked.size() - 4);
    require((xxh3(model) & low_32) == load(unmasked, model.size(), 4),
            "a model's bytes have their checksum");
    return read_all(model, frame.plain_size, frame.kind == matches ? read_matches : read_lines);
}

bytes read_block(const header& frame, view payload) {
    bytes block;
    if (frame.kind == run) {
        block.assign(frame.plain_size, payload[0]);
    } else if (frame.kind == huffman) {
        block = read_all(payload, frame.plain_size, read_coded_sequence);
    } else if (frame.kind == stored) {
        block = unmask(payload, frame.checksum);
    } else {
        block = read_model(frame, payload);
    }
    require(xxh3(block) == frame.checksum, "the block has its checksum");
    require(static_cast<number>(std::count(block.begin(), block.end(), '\n')) == frame.newlines,
            "the block has its number of newlines");
    return block;
}

// The order of frames, index frames and the end frame

class stream {
public:
    void add(const header& frame) {
        check_place(frame);
        if (frame.kind == end) {
            check_end(frame);
        } else if (frame.kind == index) {
            add_index(frame);
        } else {
            add_listed(frame);
        }
    }

private:
    void check_place(const header& frame) const {
        require(frame.offset == offset_, "a frame has its offset");
        require(frame.link == (hash_ & 0xFFFF), "a frame has its link");
        const bool index_may_end = listed_ > 8 && !entries_.empty();
        if (frame.kind == index) {
            require(index_may_end, "an index frame stands only where one is due");
        } else if (frame.kind == end) {
            require(!index_may_end, "an index frame precedes the end of a long stream");
        } else {
            require(entries_.size() < 16 * 4096, "an index frame follows 4,096 frames");
            require(index_size_ == 0 || listed_ % 4096 == 0, "the end follows the last index");
        }
    }

    void add_listed(const header& frame) {
        bytes pair;
        store(pair, hash_, 8);
        store(pair, frame.checksum, 8);
        hash_ = xxh3(pair);
        for (const number field :
             {frame.payload_size, frame.plain_size, frame.newlines, frame.checksum}) {
            store(entries_, field, 4);
        }
        listed_ += 1;
        offset_ += frame.plain_size;
        newlines_ += frame.newlines;
        position_ += header_size + frame.payload_size;
        index_size_ = 0;
    }

    void add_index(const header& frame) {
        bytes due;
        store(due, index_position_, 8);
        store(due, listed_, 8);
        store(due, newlines_, 8);
        due.insert(due.end(), entries_.begin(), entries_.end());
        require(frame.payload_size == due.size() && frame.checksum == xxh3(due),
                "an index lists its frames");
        entries_.clear();
        index_position_ = position_;
        index_size_ = header_size + due.size();
        position_ += index_size_;
    }

    void check_end(const header& frame) const {
        bytes due;
        store(due, position_, 8);
        store(due, newlines_, 8);
        store(due, index_size_, 4);
        store(due, hash_ >> 32, 4);
        require(frame.checksum == xxh3(due), "an end frame sums its stream");
    }

    number hash_ = 0;
    number offset_ = 0;
    number position_ = 0;
    number listed_ = 0;
    number newlines_ = 0;
    number index_position_ = 0;
    number index_size_ = 0;  // 0 unless the last frame was an index frame
    bytes entries_;          // of the frames in no index frame yet
};

/// Reads the stream at `at`, and moves `at` from frame to frame.
void read_stream(view archive, number& at, const std::function<void(view)>& output) {
    stream so_far;
    const number start = at;
    for (bool ended = false; !ended;) {
        const view input = archive.subspan(at);
        const header frame = read_header(input, at == 0, at == start);
        so_far.add(frame);
        require(input.size() - header_size >= frame.payload_size, "a payload is whole",
                "truncated");
        const view payload = input.subspan(header_size, frame.payload_size);
        if (frame.kind >= stored && frame.kind <= lines) {
            output(read_block(frame, payload));
        } else {
            require(xxh3(payload) == frame.checksum, "the payload has its checksum");
        }
        ended = frame.kind == end;
        at += header_size + frame.payload_size;
    }
}

}  // namespace

void decode_archive(view archive, const std::function<void(view)>& output) {
    number at = 0;
    try {
        do {
            read_stream(archive, at, output);
        } while (at < archive.size() && archive[at] != 0);
        for (const std::uint8_t byte : archive.subspan(at)) {
            require(byte == 0, "nothing follows the zeros");
        }
    } catch (refusal& refused) {
        refused.offset = refused.error == "truncated" ? archive.size() : at;
        throw;
    }
}

}  // namespace spec
