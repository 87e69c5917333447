#include "frame/decoder.hpp"

#include <algorithm>

#include "base/malformed.hpp"
#include "frame/checksum.hpp"
#include "frame/mask.hpp"

namespace huffstream::frame {

bool decoder::decode(const header& fields, byte_view payload, byte_span block,
                     std::uint64_t position, const model::outline_test* is_wanted) {
    if (!fields.is_data()) {
        check_payload(fields, payload, position);
        return true;
    }
    try {
        if (fields.kind != kind::matches && fields.kind != kind::lines) {
            expand(fields, payload, block);
        } else if (!expand_model(fields, payload, block, is_wanted)) {
            return false;
        }
        if (kernel_->checksum(block.data(), block.size()) != fields.checksum) {
            throw malformed("its block fails its checksum");
        }
        if (newlines_in(block, fields.kind) != fields.newlines) {
            throw malformed("its count of newlines is wrong");
        }
    } catch (const malformed& fault) {
        std::fill(block.begin(), block.end(), 0);
        throw damaged(position, fault.what());
    }
    return true;
}

std::size_t decoder::newlines_in(byte_view block, kind decoded_as) const {
    if (decoded_as == kind::huffman) {
        return huffman_.newlines();
    }
    return decoded_as == kind::lines ? models_->line_newlines()
                                     : kernel_->count_byte(block.data(), block.size(), '\n');
}

void decoder::expand(const header& fields, byte_view payload, byte_span block) {
    if (fields.kind == kind::stored) {
        apply_mask(payload, fields.checksum, block.data());
    } else if (fields.kind == kind::run) {
        std::fill(block.begin(), block.end(), payload[0]);
    } else if (huffman_.read(payload, block, "bytes") != payload.size()) {
        throw malformed("its payload has leftover bytes");
    }
}

bool decoder::expand_model(const header& fields, byte_view payload, byte_span block,
                           const model::outline_test* is_wanted) {
    const byte_span unmasked = unmasked_.room(payload.size());
    apply_mask(payload, fields.checksum, unmasked.data());
    const byte_view coded = unmasked.first(payload.size() - model_check_size);
    if (static_cast<std::uint32_t>(kernel_->checksum(coded.data(), coded.size())) !=
        load<std::uint32_t>(&unmasked[coded.size()])) {
        throw malformed("its payload fails its checksum");
    }
    if (!models_) {
        models_ = std::make_unique<model::decoder>(*kernel_, watcher_);
    }
    return models_->decode(fields.kind == kind::lines ? model::kind::lines : model::kind::matches,
                           coded, block, is_wanted);
}

void check_payload(const header& fields, byte_view payload, std::uint64_t position) {
    if (checksum(payload) != fields.checksum) {
        throw damaged(position, "its payload fails its checksum");
    }
}

}  // namespace huffstream::frame
