// compress and decompress. An input that is soon done is coded in place, and a larger one in steps.

#include <optional>
#include <vector>

#include <huffstream/extract.hpp>
#include <huffstream/huffstream.hpp>

#include "binding.hpp"

namespace huffstream::python {
namespace {

constexpr std::size_t mib = std::size_t{1} << 20;

/// What a level codes in a fraction of a second.
std::size_t soon_coded_size(int level) {
    return (level <= 2 ? 256 : level <= 6 ? 64 : 4) * mib;
}
constexpr std::size_t soon_decoded_size = 256 * mib;

nb::bytes compress_bytes(const nb::bytes& data, int level, std::size_t block_size,
                         unsigned threads) {
    const params settings = {level, block_size, threads};
    const borrowed_bytes plain(data);
    new_bytes archive(compress_bound(plain.bytes().size(), settings));
    without_gil([&] {
        std::span<const std::byte> rest = plain.bytes();
        if (rest.size() <= soon_coded_size(level)) {
            archive.commit(compress_into(rest, archive.rest(), settings));
            return;
        }
        encoder coder([&](std::span<const std::byte> frames) { archive.append(frames); }, settings);
        while (!rest.empty()) {
            const std::size_t size = std::min(rest.size(), soon_coded_size(level) / 4);
            coder.write(rest.first(size));
            rest = rest.subspan(size);
            check_signals();
        }
        coder.finish();
    });
    return archive.release();
}

/// Nothing if the archive has a fault, or is over the cap.
std::optional<std::size_t> sound_size(std::span<const std::byte> archive, std::size_t max_size) {
    try {
        const summary sums = list_frames(byte_source::memory(archive), [](const frame_info&) {});
        return sums.finished() && sums.plain_size <= max_size ? std::optional(sums.plain_size)
                                                              : std::nullopt;
    } catch (const error&) {
        return std::nullopt;
    }
}

nb::bytes decompress_bytes(const nb::bytes& data, std::size_t max_size) {
    const borrowed_bytes archive(data);
    const auto size = without_gil([&] { return sound_size(archive.bytes(), max_size); });
    if (!size) {
        // The library names the first fault, which may lie before the one that was met.
        const std::vector<std::byte> plain =
            without_gil([&] { return decompress(archive.bytes(), max_size); });
        return nb::bytes(plain.data(), plain.size());
    }
    new_bytes plain(*size);
    without_gil([&] {
        if (*size <= soon_decoded_size) {
            plain.commit(decompress_into(archive.bytes(), plain.rest()));
            return;
        }
        decoder coder(interruptible_sink(plain));
        coder.write(archive.bytes());
        coder.finish();
    });
    return plain.release();
}

}  // namespace

void bind_buffers(nb::module_& module) {
    module.def("compress", compress_bytes);
    module.def("decompress", decompress_bytes);
}

}  // namespace huffstream::python
