#include "model/model.hpp"

#include "base/malformed.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/matches/match_encoder.hpp"

namespace huffstream::model {

std::size_t default_block_size(int /*level*/) noexcept {
    return std::size_t{4} << 20;
}

class encoder::state {
public:
    explicit state(const kernels::kernel& kernel) : sequences(kernel), matches(sequences) {}

    sequence_writer sequences;
    match_encoder matches;
    std::vector<std::uint8_t> coded;
};

encoder::encoder(const kernels::kernel& kernel) : state_(std::make_unique<state>(kernel)) {}
encoder::~encoder() = default;

std::optional<encoding> encoder::encode(byte_view block, int level, byte_span out) {
    state_->coded.clear();
    state_->matches.encode(block, level, state_->coded);
    if (state_->coded.size() > out.size()) {
        return std::nullopt;
    }
    copy_bytes(state_->coded, out.data());
    return encoding{kind::matches, state_->coded.size()};
}

class decoder::state {
public:
    state(const kernels::kernel& kernel, const huffman::observer* watcher)
        : sequences(kernel, watcher), matches(sequences) {}

    sequence_reader sequences;
    match_decoder matches;
};

decoder::decoder(const kernels::kernel& kernel, const huffman::observer* watcher)
    : state_(std::make_unique<state>(kernel, watcher)) {}
decoder::~decoder() = default;

void decoder::decode(kind model, byte_view payload, byte_span block) {
    if (model != kind::matches) {
        throw malformed("its model is unknown");
    }
    byte_reader in(payload);
    state_->matches.decode(in, block);
    if (!in.rest().empty()) {
        throw malformed("its payload has leftover bytes");
    }
}

}  // namespace huffstream::model
