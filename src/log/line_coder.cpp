#include "log/line_coder.hpp"

#include <algorithm>
#include <utility>

#include "stream/encoding.hpp"

namespace huffstream::logs {
namespace {

/// A longer line goes to the encoder before its end has come.
constexpr std::size_t longest_held_line = std::size_t{1} << 20;

/// The start of `bytes`, up to and including the last newline.
byte_view whole_lines_of(byte_view bytes) noexcept {
    return {bytes.begin(), std::find(bytes.rbegin(), bytes.rend(), '\n').base()};
}

}  // namespace

sink listed_frames_to(std::function<void(const frame::header&, byte_view)> take) {
    return [take = std::move(take)](std::span<const std::byte> frames) {
        for (byte_view rest = as_numbers(frames); !rest.empty();) {
            const frame::header fields = frame::read_header(rest.first<frame::header_size>(), 0);
            if (fields.is_listed()) {
                take(fields, rest.first(fields.frame_size()));
            }
            rest = rest.subspan(fields.frame_size());
        }
    };
}

line_coder::line_coder(const params& coding, std::chrono::microseconds delay, backlog& output)
    : block_size_(coding.block_size),
      delay_(delay),
      output_(&output),
      encoder_(stream::log_encoder(
          listed_frames_to([&output](const frame::header& fields, byte_view bytes) {
              output.push({.fields = fields, .bytes = {bytes.begin(), bytes.end()}});
          }),
          coding)) {}

void line_coder::write(byte_view bytes, clock::time_point arrival) {
    const std::scoped_lock lock(mutex_);
    byte_view lines = whole_lines_of(bytes);
    const byte_view rest = bytes.subspan(lines.size());
    if (!lines.empty() && !unfinished_line_.empty()) {
        const auto line_end = std::find(lines.begin(), lines.end(), '\n') + 1;
        unfinished_line_.insert(unfinished_line_.end(), lines.begin(), line_end);
        add_unfinished_line();
        lines = {line_end, lines.end()};
    }
    add(lines, arrival);
    if (unfinished_line_.empty()) {
        line_arrival_ = arrival;
    }
    unfinished_line_.insert(unfinished_line_.end(), rest.begin(), rest.end());
    if (unfinished_line_.size() > longest_held_line) {
        add_unfinished_line();
    }
    // A busy caller could keep the keeper from the lock.
    flush_due_bytes();
}

void line_coder::add(byte_view bytes, clock::time_point arrival) {
    while (!bytes.empty()) {
        const std::size_t room = block_size_ - encoder_.pending();
        byte_view fitting = bytes.size() <= room ? bytes : whole_lines_of(bytes.first(room));
        if (encoder_.pending() == 0) {
            block_arrival_ = arrival;
            fitting = fitting.empty() ? bytes.first(room) : fitting;
        }
        encoder_.write(std::as_bytes(fitting));
        bytes = bytes.subspan(fitting.size());
        if (!bytes.empty() && encoder_.pending() != 0) {
            stream::end_block(encoder_);
        }
    }
}

void line_coder::add_unfinished_line() {
    add(unfinished_line_, line_arrival_);
    unfinished_line_.clear();
}

void line_coder::flush_if_due() {
    if (clock::now() >= due()) {
        const std::scoped_lock lock(mutex_);
        due_ = never;  // so that an encoder that has failed is not tried without end
        flush_due_bytes();
    }
}

void line_coder::flush_due_bytes() {
    const clock::time_point latest_due = clock::now() - delay_;
    if (line_arrival_ <= latest_due) {
        add_unfinished_line();
    }
    if (encoder_.pending() != 0 && block_arrival_ <= latest_due) {
        encoder_.flush();
    }
    set_due();
}

void line_coder::flush() {
    const std::scoped_lock lock(mutex_);
    add_unfinished_line();
    encoder_.flush();
    set_due();
}

void line_coder::end_section() {
    const std::scoped_lock lock(mutex_);
    stream::flush_records(encoder_);
    set_due();
}

void line_coder::set_due() {
    clock::time_point next = never;
    if (encoder_.pending() != 0) {
        next = block_arrival_ + delay_;
    } else if (!unfinished_line_.empty()) {
        next = line_arrival_ + delay_;
    }
    if (next < due_.exchange(next)) {
        output_->wake();
    }
}

}  // namespace huffstream::logs
