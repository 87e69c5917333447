#include "stream/scan.hpp"

#include <string>
#include <utility>

#include "kernels/select.hpp"
#include "platform/huge_pages.hpp"

namespace huffstream::stream {
namespace {

/// More plain bytes than this do not stay in a core's cache. One thread has nobody to wait for, so
/// it gains nothing from more than a level 1 block at a time.
constexpr std::size_t cached_size = std::size_t{256} << 10;
constexpr std::size_t lone_thread_batch = std::size_t{128} << 10;

/// Bounds the memory that a batch of tiny frames takes to describe.
constexpr std::size_t max_batch_frames = 256;

/// Frames that are read together may have this much between them, such as an end frame.
constexpr std::size_t max_batch_gap = 4096;

}  // namespace

byte_view scanned_frame::block() {
    if (!verified) {
        decoder->decode(fields, bytes.subspan(frame::header_size), room, at.position);
        verified = room;
    }
    return *verified;
}

scan::scan(unsigned threads, hooks with)
    : hooks_(std::move(with)),
      batch_limit_(threads == 1 ? lone_thread_batch : cached_size),
      jobs_(pool::slot_count(threads)),
      spare_bytes_(threads),
      spare_blocks_(threads),
      pool_(
          threads,
          [this](std::size_t slot, unsigned thread) {
              job& mine = jobs_[slot];
              mine.borrower = thread;
              mine.blocks = spare_blocks_.take(thread);
              if (mine.file != nullptr) {
                  mine.bytes = spare_bytes_.take(thread);
              }
              work(mine, thread);
          },
          [this](std::size_t slot) { deliver(jobs_[slot], decoders_.back()); }) {
    for (unsigned count = 0; count <= threads; ++count) {
        decoders_.emplace_back(kernels::active());
    }
}

/// Submits the open batch unless the frame can join it.
void scan::make_room_in_batch(const boundary& at, const frame::header& fields,
                              const byte_source* file) {
    if (open_.frames.empty()) {
        open_.file = file;
        return;
    }
    const std::uint64_t span = at.position - open_.frames.front().at.position;
    if (file != open_.file || open_.frames.size() == max_batch_frames ||
        open_.plain_size + fields.plain_size > batch_limit_ || span > open_size_ + max_batch_gap ||
        span + fields.frame_size() > cached_size) {
        submit();
        open_.file = file;
    }
}

void scan::add(const boundary& at, const frame::header& fields, const byte_source& file) {
    make_room_in_batch(at, fields, &file);
    open_.frames.push_back({at, fields});
    open_.plain_size += fields.plain_size;
    open_size_ = at.position + fields.frame_size() - open_.frames.front().at.position;
}

void scan::add(const boundary& at, const frame::header& fields, lookahead& ahead) {
    const byte_view bytes = ahead.bytes().first(fields.frame_size());
    if (hooks_.batches && bytes.size() < large_frame) {
        make_room_in_batch(at, fields, nullptr);
        std::uint8_t* const start = open_.bytes.room(cached_size).data();
        const std::size_t offset =
            open_.frames.empty() ? 0 : at.position - open_.frames.front().at.position;
        copy_bytes(bytes, start + offset);
        open_.frames.push_back({at, fields, {start + offset, bytes.size()}});
        open_.plain_size += fields.plain_size;
        open_size_ = offset + bytes.size();
        return;
    }
    submit();
    if (!pool_.wants(fields.plain_size)) {
        run_now({at, fields, bytes});
        return;
    }
    job& next = jobs_[pool_.acquire(fields.plain_size)];
    next.frames.assign(1, {at, fields, ahead.take(bytes.size(), next.bytes)});
    next.plain_size = fields.plain_size;
    next.file = nullptr;
    pool_.submit();
}

void scan::submit() {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (open_.frames.empty()) {
        return;
    }
    const bool pooled = pool_.wants(open_.plain_size);
    if (!pooled) {
        pool_.drain();
    }
    // With the pool empty, every slot is free.
    job& next = jobs_[pooled ? pool_.acquire(open_.plain_size, true) : 0];
    next.frames.swap(open_.frames);
    open_.frames.clear();
    next.plain_size = std::exchange(open_.plain_size, 0);
    next.file = open_.file;
    if (next.file == nullptr) {
        next.bytes.swap(open_.bytes);
    }
    pooled ? pool_.submit() : run_here(next);
}

void scan::drain() {
    submit();
    pool_.drain();
}

void scan::run_now(scanned_frame frame) {
    drain();
    job& mine = jobs_[0];
    mine.plain_size = frame.verified ? 0 : frame.fields.plain_size;
    mine.file = nullptr;
    mine.frames.clear();
    mine.frames.push_back(std::move(frame));
    run_here(mine);
}

void scan::run_here(job& mine) {
    try {
        work(mine, 0);
        deliver(mine, decoders_[0]);
    } catch (...) {
        failure_ = std::current_exception();
        throw;
    }
}

void scan::work(job& mine, unsigned thread) {
    mine.done = 0;
    try {
        byte_span room = platform::dense_room(mine.blocks, mine.plain_size);
        const std::uint64_t start = mine.frames.front().at.position;
        byte_span read;
        if (mine.file != nullptr) {
            const scanned_frame& last = mine.frames.back();
            read = mine.bytes.room(last.at.position + last.fields.frame_size() - start);
            read = read.first(mine.file->fill(start, std::as_writable_bytes(read)));
        }
        for (scanned_frame& frame : mine.frames) {
            if (mine.file != nullptr) {
                const std::size_t offset = frame.at.position - start;
                if (offset + frame.fields.frame_size() > read.size()) {
                    throw frame::shrunk(start + read.size());
                }
                frame.bytes = read.subspan(offset, frame.fields.frame_size());
                if (hooks_.confirm) {
                    hooks_.confirm(frame);
                }
            }
            frame.decoder = &decoders_[thread];
            frame.room = room.first(frame.verified ? 0 : frame.fields.plain_size);
            room = room.subspan(frame.room.size());
            hooks_.work(frame);
            ++mine.done;
        }
    } catch (...) {
        mine.fault = std::current_exception();
    }
}

void scan::deliver(job& ready, frame::decoder& decoder) {
    const std::span<scanned_frame> frames = std::span(ready.frames).first(ready.done);
    for (scanned_frame& frame : frames) {
        frame.decoder = &decoder;  // the worker has gone on with its own
    }
    hooks_.deliver(frames);
    if (ready.fault) {
        std::rethrow_exception(ready.fault);
    }
    if (const auto thread = std::exchange(ready.borrower, std::nullopt)) {
        spare_blocks_.give_back(ready.blocks, *thread);
        if (ready.file != nullptr) {
            spare_bytes_.give_back(ready.bytes, *thread);
        }
    }
}

}  // namespace huffstream::stream
