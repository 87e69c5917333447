#pragma once

#include <any>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <huffstream/byte_source.hpp>

#include "base/buffer.hpp"
#include "frame/decoder.hpp"
#include "source/lookahead.hpp"
#include "stream/boundary.hpp"
#include "stream/pool.hpp"
#include "stream/warm_buffers.hpp"

namespace huffstream::stream {

/// A frame on its way through a scan.
struct scanned_frame {
    boundary at;
    frame::header fields;
    /// The whole frame.
    byte_view bytes{};
    /// Set once it is verified.
    std::optional<byte_view> verified{};
    /// What the work leaves for the delivery.
    std::any result{};
    /// What `block` works with. The scan sets them.
    frame::decoder* decoder = nullptr;
    byte_span room{};

    /// Decodes and verifies the frame, unless that has been done. Throws `errc::corrupt`.
    byte_view block();
};

/// Reads and decodes frames side by side, and delivers them in order. Every way of reading an
/// archive ends here. The first exception, in the frames' order, ends all delivery and is thrown
/// by the next call.
class scan {
public:
    struct hooks {
        /// Runs on the thread that read the frame. Only what it asks for is decoded there.
        std::function<void(scanned_frame&)> work;
        /// Gets a batch of frames, whose blocks lie end to end in memory.
        std::function<void(std::span<scanned_frame>)> deliver;
        /// For frames that are known only from an index: checks the header, once it has been read,
        /// and fills in what the index lacks.
        std::function<void(scanned_frame&)> confirm{};
        /// Whether small frames wait for `submit`, to share one read, one job and one write.
        bool batches = false;
    };

    /// Frames of this size are worth a read of their own.
    static constexpr std::size_t large_frame = std::size_t{16} << 10;

    scan(unsigned threads, hooks with);

    /// Adds the frame that `ahead` starts with, and may take its bytes.
    void add(const boundary& at, const frame::header& fields, lookahead& ahead);

    /// Adds a frame for a worker to read from `file`, which must outlive the scan. Handed over by
    /// the caller, the bytes would cross from one core's cache to another's, which at level 1 costs
    /// about half of what a second thread gains.
    void add(const boundary& at, const frame::header& fields, const byte_source& file);

    /// Drains, and then works on and delivers one frame on this thread.
    void run_now(scanned_frame frame);

    /// Starts on the frames that wait for their batch to fill.
    void submit();

    /// Waits until every frame has been delivered.
    void drain();

    /// Runs what adds the frames. Those in flight come before whatever it throws: they are
    /// delivered first, and a fault in one of them is the one to report.
    template <class Action>
    decltype(auto) in_order(const Action& action) {
        try {
            return action();
        } catch (...) {
            drain();
            throw;
        }
    }

private:
    struct job {
        std::vector<scanned_frame> frames;
        std::size_t plain_size = 0;
        /// Where the frames are to be read from. If null, they are in `bytes` already.
        const byte_source* file = nullptr;
        buffer bytes;
        buffer blocks;
        /// Set while `bytes` and `blocks` are spare buffers of this thread, which fills them.
        std::optional<unsigned> borrower;
        /// How many frames passed the work, and what stopped the next.
        std::size_t done = 0;
        std::exception_ptr fault;
    };

    void make_room_in_batch(const boundary& at, const frame::header& fields,
                            const byte_source* file);
    void work(job& mine, unsigned thread);
    void deliver(job& ready, frame::decoder& decoder);
    void run_here(job& mine);

    hooks hooks_;
    std::size_t batch_limit_;
    /// The batch that is being filled, and how many bytes of the archive it spans.
    job open_;
    std::size_t open_size_ = 0;
    /// A job that ran on this thread fails as one in the pool does: for good.
    std::exception_ptr failure_;
    /// One for each thread, and a last one for the delivery.
    std::vector<frame::decoder> decoders_;
    std::vector<job> jobs_;
    warm_buffers spare_bytes_;
    warm_buffers spare_blocks_;
    /// Last, so that its threads stop before what they use is destroyed.
    pool pool_;
};

}  // namespace huffstream::stream
