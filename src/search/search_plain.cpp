// Searching plain bytes: they are cut into blocks anywhere, and each is searched on a worker.

#include <huffstream/search.hpp>

#include <vector>

#include "base/buffer.hpp"
#include "search/search_in_range.hpp"
#include "search/text_search.hpp"
#include "stream/pool.hpp"
#include "stream/settings.hpp"

namespace huffstream {
namespace searching {
namespace {

/// It stays in a core's cache between being read and being searched.
constexpr std::size_t plain_block_size = std::size_t{256} << 10;

class plain_search {
public:
    plain_search(const byte_source& from, const search_options::fields& options,
                 const line_handler& show, unsigned threads)
        : from_(&from),
          text_(options, show),
          jobs_(stream::pool::slot_count(threads)),
          pool_(
              threads, [this](std::size_t slot, unsigned) { work(jobs_[slot]); },
              [this](std::size_t slot) { deliver(jobs_[slot]); }) {}

    void run() {
        std::uint64_t position = 0;
        // A worker reads its own block, so that the bytes land in its cache.
        for (const std::uint64_t size = from_->seekable() ? from_->size() : 0;
             position + plain_block_size <= size && pool_.suits(plain_block_size);
             position += plain_block_size) {
            jobs_[pool_.acquire(plain_block_size)].unread_at = position;
            pool_.submit();
        }
        while (const std::size_t size = read_next(position)) {
            position += size;
        }
        text_.end_text();
    }

private:
    struct job {
        /// Set if the worker is to read the block.
        std::optional<std::uint64_t> unread_at;
        buffer memory;
        std::string_view block;
        std::size_t newlines = 0;
        block_selection selected;
    };

    std::size_t read_next(std::uint64_t position) {
        const byte_span room = incoming_.memory.room(plain_block_size);
        std::size_t size = 0;
        try {
            size = from_->read(position, std::as_writable_bytes(room));
        } catch (...) {
            pool_.drain();
            throw;
        }
        incoming_.block = as_text(room.first(size));
        // After a short read the next may wait for long, so nothing is left in flight.
        if (size == room.size() && pool_.wants(size)) {
            job& next = jobs_[pool_.acquire(size)];
            next.unread_at.reset();
            next.memory.swap(incoming_.memory);
            next.block = incoming_.block;
            pool_.submit();
        } else {
            work(incoming_);
            pool_.drain();
            deliver(incoming_);
        }
        return size;
    }

    void work(job& mine) const {
        if (mine.unread_at) {
            const byte_span room = mine.memory.room(plain_block_size);
            mine.block =
                as_text(room.first(from_->fill(*mine.unread_at, std::as_writable_bytes(room))));
        }
        mine.newlines = text_.selector().count_newlines(mine.block);
        mine.selected = text_.select_in(mine.block);
    }

    void deliver(const job& ready) {
        if (!ready.block.empty()) {
            text_.add(end_, ready.block, ready.newlines, ready.selected);
            end_ = {end_.offset + ready.block.size(), end_.newlines + ready.newlines};
        }
    }

    const byte_source* from_;
    text_search text_;
    text_place end_;
    job incoming_;
    std::vector<job> jobs_;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::pool pool_;
};

}  // namespace
}  // namespace searching

void search_plain(const byte_source& from, const line_handler& show,
                  const search_options& options) {
    if (options.get().range) {
        searching::search_in_range(from, true, show, options.get());
        return;
    }
    const unsigned threads = stream::usable_threads(options.get().threads);
    try {
        searching::plain_search(from, options.get(), show, threads).run();
    } catch (const searching::search_ended&) {
        // That is what the handler asked for.
    }
}

}  // namespace huffstream
