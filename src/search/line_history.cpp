#include "search/line_history.hpp"

#include <utility>

#include "kernels/select.hpp"
#include "search/text_lines.hpp"

namespace huffstream::searching {
namespace {

/// Text joins a segment that is smaller than this, so that tiny blocks take little more than their
/// bytes to keep.
constexpr std::size_t small_segment = 1024;

}  // namespace

line_history::line_history(std::uint64_t depth, std::function<void(const error&)> on_damage)
    : depth_(depth), on_damage_(std::move(on_damage)) {}

void line_history::add(std::string_view text, std::size_t newlines) {
    if (newlines > depth_) {
        // The newline before the oldest line stays, to show that the line is whole.
        text.remove_prefix(lines_back(text, text.size(), depth_) - 1);
        newlines = depth_ + 1;
        clear();
    }
    if (!segments_.empty() && !segments_.back().fields &&
        segments_.back().bytes.size() < small_segment) {
        segment last = std::move(segments_.back());
        segments_.pop_back();
        newlines_ -= last.newlines;
        push({std::move(last.bytes.append(text)), last.newlines + newlines});
    } else {
        push({std::string(text), newlines});
    }
}

void line_history::add(const stream::scanned_frame& passed_over) {
    const frame::header& fields = passed_over.fields;
    push({std::string(as_text(frame::payload_of(fields, passed_over.bytes))), fields.newlines,
          fields, passed_over.at.position});
}

void line_history::push(segment next) {
    newlines_ += next.newlines;
    segments_.push_back(std::move(next));
    while (newlines_ - segments_.front().newlines > depth_) {
        forget_first();
    }
}

void line_history::forget_first() {
    newlines_ -= segments_.front().newlines;
    segments_.pop_front();
}

void line_history::clear() noexcept {
    segments_.clear();
    newlines_ = 0;
}

bool line_history::decode(segment& packed) {
    if (!packed.fields) {
        return true;
    }
    if (!decoder_) {
        decoder_.emplace(kernels::active());
    }
    ++frames_decoded_;
    std::string block(packed.fields->plain_size, '\0');
    try {
        decoder_->decode(*packed.fields, as_bytes(packed.bytes),
                         as_writable_numbers(std::as_writable_bytes(std::span(block))),
                         packed.position);
    } catch (const error& fault) {
        on_damage_(fault);
        return false;
    }
    packed.bytes = std::move(block);
    packed.fields.reset();
    return true;
}

std::string& line_history::last_lines(std::uint64_t count) {
    std::size_t first = segments_.size();
    std::size_t start = 0;
    std::size_t size = 0;
    while (first != 0) {
        segment& earlier = segments_[first - 1];
        if (!decode(earlier)) {
            for (; first != 0; --first) {
                forget_first();
            }
            break;
        }
        --first;
        size += earlier.bytes.size();
        if (earlier.newlines > count) {
            start = lines_back(earlier.bytes, earlier.bytes.size(), count);
            break;
        }
        count -= earlier.newlines;
    }
    joined_.clear();
    joined_.reserve(size - start);
    for (; first < segments_.size(); ++first) {
        joined_.append(segments_[first].bytes, std::exchange(start, 0));
    }
    return joined_;
}

}  // namespace huffstream::searching
