// hfs_encoder and hfs_decoder. Input is taken only while no output is waiting, which bounds the
// memory, and puts every byte before a fault ahead of its status.

#include <algorithm>
#include <atomic>
#include <optional>

#include <huffstream/huffstream.hpp>

#include "c/boundary.hpp"
#include "filter/output_queue.hpp"
#include "stream/settings.hpp"
#include "stream/sticky_failure.hpp"

using huffstream::c::guarded, huffstream::c::readable, huffstream::c::required,
    huffstream::c::writable;

namespace huffstream::c {

/// A coder's output, until the caller has room for it. A worker may add to it at any time.
class waiting_output {
public:
    void add(std::span<const std::byte> bytes) {
        size_ += bytes.size();
        queue_.push(bytes);
    }

    /// Returns how many bytes it wrote.
    std::size_t take(std::span<std::byte> out) {
        std::size_t filled = 0;
        while (filled < out.size() && (!rest_.empty() || queue_.pop(current_))) {
            rest_ = rest_.empty() ? std::span<const std::byte>(current_) : rest_;
            const std::size_t count = std::min(rest_.size(), out.size() - filled);
            std::ranges::copy(rest_.first(count), out.subspan(filled).begin());
            rest_ = rest_.subspan(count);
            filled += count;
        }
        size_ -= filled;
        return filled;
    }

    [[nodiscard]] std::size_t size() const noexcept { return size_; }

private:
    filter::output_queue queue_;
    filter::output_queue::buffer current_;
    std::span<const std::byte> rest_;
    std::atomic<std::size_t> size_ = 0;
};

namespace {

template <class Buffer>
std::size_t checked_position(const Buffer& buffer, const char* name) {
    if (buffer.position > buffer.size) {
        throw error(errc::invalid_argument, std::string(name) + "'s position is past its size");
    }
    return buffer.position;
}

std::span<const std::byte> rest_of(const hfs_input& input) {
    return readable(input.data, input.size, "the input's data")
        .subspan(checked_position(input, "the input"));
}

std::span<std::byte> rest_of(const hfs_output& output) {
    return writable(output.data, output.size, "the output's data")
        .subspan(checked_position(output, "the output"));
}

/// Gives `feed` the input's rest whenever the output has room left. It returns how much it took.
template <class Feed>
void step(waiting_output& waiting, stream::sticky_failure& failure, hfs_input& input,
          hfs_output& output, const Feed& feed) {
    // A wrong argument is found before it could spoil the coder.
    rest_of(input);
    rest_of(output);
    failure.run([&] {
        output.position += waiting.take(rest_of(output));
        while (input.position < input.size && output.position < output.size) {
            input.position += feed(rest_of(input));
            output.position += waiting.take(rest_of(output));
        }
    });
}

}  // namespace
}  // namespace huffstream::c

struct hfs_encoder {
    huffstream::encoder& started() {
        if (!coder) {
            coder.emplace([this](std::span<const std::byte> frames) { waiting.add(frames); },
                          settings);
        }
        return *coder;
    }

    template <class Change>
    void set(const Change& change) {
        if (coder) {
            throw huffstream::error(huffstream::errc::invalid_argument,
                                    "options must be set before the first step");
        }
        huffstream::params changed = settings;
        change(changed);
        static_cast<void>(huffstream::stream::resolve(changed));
        settings = changed;
    }

    void drain(void (huffstream::encoder::*ending)(), hfs_output& output, size_t& left) {
        const std::span<std::byte> room = huffstream::c::rest_of(output);
        failure.run([&] {
            (started().*ending)();
            output.position += waiting.take(room);
            left = waiting.size();
        });
    }

    huffstream::params settings;
    huffstream::stream::sticky_failure failure;
    huffstream::c::waiting_output waiting;
    /// Last, so that its threads stop before the queue is gone.
    std::optional<huffstream::encoder> coder;
};

hfs_status hfs_encoder_create(hfs_encoder** encoder) {
    return guarded([&] {
        required(encoder, "encoder") = nullptr;
        *encoder = new hfs_encoder;
    });
}

void hfs_encoder_destroy(hfs_encoder* encoder) {
    delete encoder;
}

hfs_status hfs_encoder_set_level(hfs_encoder* encoder, int level) {
    return guarded([&] {
        required(encoder, "encoder").set([level](huffstream::params& each) { each.level = level; });
    });
}

hfs_status hfs_encoder_set_block_size(hfs_encoder* encoder, size_t size) {
    return guarded([&] {
        required(encoder, "encoder").set([size](huffstream::params& each) {
            each.block_size = size;
        });
    });
}

hfs_status hfs_encoder_set_threads(hfs_encoder* encoder, unsigned count) {
    return guarded([&] {
        required(encoder, "encoder").set([count](huffstream::params& each) {
            each.threads = count;
        });
    });
}

hfs_status hfs_encoder_step(hfs_encoder* encoder, hfs_input* input, hfs_output* output) {
    return guarded([&] {
        hfs_encoder& self = required(encoder, "encoder");
        huffstream::c::step(self.waiting, self.failure, required(input, "input"),
                            required(output, "output"), [&self](std::span<const std::byte> rest) {
                                const std::span<std::byte> room = self.started().prepare();
                                const std::size_t size = std::min(rest.size(), room.size());
                                std::ranges::copy(rest.first(size), room.begin());
                                self.coder->commit(size);
                                return size;
                            });
    });
}

hfs_status hfs_encoder_flush(hfs_encoder* encoder, hfs_output* output, size_t* waiting) {
    return guarded([&] {
        required(encoder, "encoder")
            .drain(&huffstream::encoder::flush, required(output, "output"),
                   required(waiting, "waiting"));
    });
}

hfs_status hfs_encoder_finish(hfs_encoder* encoder, hfs_output* output, size_t* waiting) {
    return guarded([&] {
        required(encoder, "encoder")
            .drain(&huffstream::encoder::finish, required(output, "output"),
                   required(waiting, "waiting"));
    });
}

struct hfs_decoder {
    huffstream::stream::sticky_failure failure;
    huffstream::c::waiting_output waiting;
    huffstream::decoder coder{[this](std::span<const std::byte> block) { waiting.add(block); }};
};

hfs_status hfs_decoder_create(hfs_decoder** decoder) {
    return guarded([&] {
        required(decoder, "decoder") = nullptr;
        *decoder = new hfs_decoder;
    });
}

void hfs_decoder_destroy(hfs_decoder* decoder) {
    delete decoder;
}

hfs_status hfs_decoder_step(hfs_decoder* decoder, hfs_input* input, hfs_output* output) {
    return guarded([&] {
        hfs_decoder& self = required(decoder, "decoder");
        huffstream::c::step(self.waiting, self.failure, required(input, "input"),
                            required(output, "output"), [&self](std::span<const std::byte> rest) {
                                const std::size_t size = std::min(rest.size(), self.coder.needed());
                                self.coder.write(rest.first(size));
                                return size;
                            });
    });
}

hfs_status hfs_decoder_finish(hfs_decoder* decoder) {
    return guarded([&] {
        hfs_decoder& self = required(decoder, "decoder");
        if (self.waiting.size() != 0) {
            throw huffstream::error(huffstream::errc::invalid_argument,
                                    "output is still waiting: step until there is room left");
        }
        self.failure.run([&] { self.coder.finish(); });
    });
}
