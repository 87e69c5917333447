#include "model/sample.hpp"

#include <algorithm>

#include "model/lines/format.hpp"

namespace huffstream::model {

sample sample_before(byte_view block, std::size_t end, std::size_t size) {
    end = std::min(end, block.size());
    if (end <= size) {
        return {block.first(std::min(size, block.size())), 0};
    }
    const std::size_t newline = lines::find_byte(block.subspan(end - size, size), 0, '\n');
    const std::size_t start = end - size + (newline < size / 2 ? newline + 1 : 0);
    return {block.subspan(start, end - start), start};
}

sample spread_sample(byte_view block, std::size_t size, std::vector<std::uint8_t>& memory) {
    constexpr std::size_t slices = 8;
    if (block.size() <= size) {
        return {block, 0};
    }
    memory.clear();
    std::size_t offset = 0;
    for (std::size_t i = 0; i < slices; ++i) {
        const std::size_t middle = block.size() * (2 * i + 1) / (2 * slices);
        const sample slice = sample_before(block, middle + size / slices / 2, size / slices);
        const auto unended =
            std::find(slice.bytes.rbegin(), slice.bytes.rend(), '\n') - slice.bytes.rbegin();
        memory.insert(memory.end(), slice.bytes.begin(),
                      slice.bytes.end() - (2 * unended < std::ssize(slice.bytes) ? unended : 0));
        offset = i == 0 ? slice.offset : offset;
    }
    return {memory, offset};
}

}  // namespace huffstream::model
