#include "archive/pipe_tail.hpp"

#include <utility>

#include "archive/segment.hpp"
#include "archive/spool.hpp"
#include "archive/walker.hpp"
#include "archive/window.hpp"

namespace huffstream::archives {
namespace {

/// The latest frames of a pipe, undecoded, in two generations. Once the newer alone holds the tail,
/// the older is dropped; so they take about twice the tail's room, and no byte is moved.
class recent_frames {
public:
    explicit recent_frames(std::uint64_t lines) noexcept : lines_(lines) {}

    void add(const mark& at, byte_view frame_bytes) {
        if (at.newlines - newer_start_.newlines > lines_) {
            std::swap(older_, newer_);
            newer_.clear();
            older_start_ = std::exchange(newer_start_, at);
        }
        newer_.add(frame_bytes);
    }

    [[nodiscard]] const mark& start() const noexcept { return older_start_; }

    /// Reads from `start()` on, by the archive's own positions.
    [[nodiscard]] input as_file() const {
        return {[this](std::uint64_t position, std::span<std::byte> out) {
                    return position < newer_start_.position
                               ? older_.read(position - older_start_.position, out)
                               : newer_.read(position - newer_start_.position, out);
                },
                [this] { return newer_start_.position + newer_.size(); }};
    }

private:
    std::uint64_t lines_;
    spool older_;
    spool newer_;
    mark older_start_;
    mark newer_start_;
};

void replay(const recent_frames& kept, std::uint64_t last_data, std::uint64_t count,
            const summary& totals, const sink& output) {
    const input file = kept.as_file();
    verifier contents;
    buffer room;
    const auto decode = [&](const frame::header& fields, std::uint64_t position) {
        const byte_span payload = room.room(fields.payload_size);
        file.read_exactly(position + frame::header_size, payload);
        return contents.open(fields, payload, position);
    };
    const byte_view last_block = decode(read_header_at(file, last_data), last_data);
    const window wanted(line_range{first_of_last_lines(count, totals.newlines, last_block)});
    for (mark at = kept.start(); at.position <= last_data;) {
        const frame::header fields = read_header_at(file, at.position);
        if (wanted.needs(at, fields)) {
            wanted.deliver(at, decode(fields, at.position), output);
        }
        at.pass(fields);
    }
}

}  // namespace

summary copy_pipe_tail(const input& pipe, std::uint64_t count, const sink& output) {
    walker frames(pipe);
    recent_frames kept(count);
    std::uint64_t last_data = 0;
    while (frames.next()) {
        if (count != 0) {
            kept.add(frames.at(), frames.bytes());
        }
        if (frames.fields().is_data()) {
            last_data = frames.at().position;
        }
    }
    const summary totals = frames.totals();
    if (count != 0 && totals.plain_size != 0) {
        replay(kept, last_data, count, totals, output);
    }
    return totals;
}

}  // namespace huffstream::archives
