#include "log/line_ends.hpp"

#include <algorithm>
#include <vector>

#include <huffstream/archive.hpp>

#include "frame/encoder.hpp"
#include "kernels/select.hpp"

namespace huffstream::logs {
namespace {

std::vector<std::byte> block_of(const backlog::entry& data) {
    return decode_frame(std::as_bytes(std::span(data.bytes)));
}

backlog::entry frame_of(byte_view block, int level) {
    backlog::entry result;
    result.bytes.resize(frame::header_size + block.size());
    const byte_span bytes = result.bytes;
    result.fields =
        frame::encoder(kernels::active()).encode(block, level, bytes.subspan(frame::header_size));
    frame::write_header(result.fields, bytes.first<frame::header_size>());
    result.bytes.resize(result.fields.frame_size());
    result.bytes.shrink_to_fit();
    return result;
}

}  // namespace

bool ends_line(const backlog::entry& data) {
    return data.fields.newlines != 0 && block_of(data).back() == std::byte{'\n'};
}

std::pair<backlog::entry, std::optional<backlog::entry>> split_at_line_end(
    const backlog::entry& data, int level) {
    const std::vector<std::byte> decoded = block_of(data);
    const byte_view block = as_numbers(decoded);
    const byte_view line(block.begin(), std::find(block.begin(), block.end(), '\n') + 1);
    if (line.size() == block.size()) {
        return {data, std::nullopt};
    }
    return {frame_of(line, level), frame_of(block.subspan(line.size()), level)};
}

}  // namespace huffstream::logs
