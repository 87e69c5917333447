#include "support.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <vector>

#include "frame/checksum.hpp"
#include "frame/header.hpp"
#include "kernels/select.hpp"

namespace huffstream::fuzz {
namespace {

// Places in the header: format-spec/README.md.
constexpr std::size_t kind_at = 5;
constexpr std::size_t plain_size_at = 8;
constexpr std::size_t payload_size_at = 12;
constexpr std::size_t checksum_at = 24;
constexpr std::size_t check_at = 36;

/// Where the magic stands with room for a header.
std::vector<std::size_t> header_positions(byte_view archive) {
    std::vector<std::size_t> positions;
    for (std::size_t at = 0; at + frame::header_size <= archive.size(); ++at) {
        if (archive[at] == frame::magic[0] &&
            std::equal(frame::magic.begin(), frame::magic.end(), &archive[at])) {
            positions.push_back(at);
        }
    }
    return positions;
}

/// Mends the header check and, where there is no block, the checksum.
void seal(byte_span from_header) {
    const std::size_t payload_size = load<std::uint32_t>(&from_header[payload_size_at]);
    const byte_view rest = from_header.subspan(frame::header_size);
    if (!frame::header{.kind = frame::kind{from_header[kind_at]}}.is_data() &&
        payload_size <= rest.size()) {
        store(&from_header[checksum_at], frame::checksum(rest.first(payload_size)));
    }
    store(&from_header[check_at],
          static_cast<std::uint32_t>(frame::checksum(from_header.first(check_at))));
}

/// Drops, repeats or moves the bytes from one header to another, and returns the new size.
std::size_t shuffle_frames(byte_span room, std::size_t size, test::random_source& random) {
    std::vector<std::size_t> edges = header_positions(room.first(size));
    edges.push_back(size);
    const auto edge = [&] {
        return static_cast<std::ptrdiff_t>(edges[random.below(edges.size())]);
    };
    const std::ptrdiff_t one = edge();
    const auto [first, last] = std::minmax({one, edge()});
    std::vector<std::uint8_t> result(room.begin(),
                                     room.begin() + static_cast<std::ptrdiff_t>(size));
    const std::size_t action = random.below(3);
    if (action != 0) {
        result.erase(result.begin() + first, result.begin() + last);
    }
    if (action != 1) {
        const std::ptrdiff_t to = std::min(edge(), std::ssize(result));
        result.insert(result.begin() + to, room.begin() + first, room.begin() + last);
    }
    result.resize(std::min(result.size(), room.size()));
    copy_bytes(result, room.data());
    return result.size();
}

}  // namespace

void expect(bool holds, std::string_view promise) {
    if (!holds) {
        std::cerr << "broken promise: " << promise << '\n';
        std::abort();
    }
}

test::random_source random_for(byte_view input) {
    return test::random_source(frame::checksum(input));
}

const kernels::kernel& any_kernel(test::random_source& random) {
    return *kernels::available()[random.below(kernels::available().size())];
}

bool declares_too_much(byte_view archive) {
    std::size_t total = 0;
    for (const std::size_t at : header_positions(archive)) {
        const std::size_t size = load<std::uint32_t>(&archive[at + plain_size_at]);
        total += size <= frame::max_size ? size : 0;
    }
    return total > max_plain_size;
}

std::size_t mutate_archive(byte_span room, std::size_t size, unsigned seed) {
    test::random_source random(seed);
    size = random.below(8) == 0 ? shuffle_frames(room, size, random)
                                : LLVMFuzzerMutate(room.data(), size, room.size());
    if (random.below(4) != 0) {
        for (const std::size_t at : header_positions(room.first(size))) {
            seal(room.first(size).subspan(at));
        }
    }
    return size;
}

}  // namespace huffstream::fuzz
