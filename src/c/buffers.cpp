// The functions on whole buffers.

#include <huffstream/extract.hpp>
#include <huffstream/huffstream.hpp>

#include "c/boundary.hpp"

using huffstream::c::guarded, huffstream::c::readable, huffstream::c::required,
    huffstream::c::writable;

size_t hfs_compress_bound(size_t plain_size) {
    size_t bound = 0;
    // Level 1 has the smallest blocks, and so the most headers.
    guarded([&] { bound = huffstream::compress_bound(plain_size, {.level = 1}); });
    return bound;
}

hfs_status hfs_compress(const void* plain, size_t plain_size, void* out, size_t capacity,
                        size_t* size, int level) {
    return guarded([&] {
        required(size, "size") = 0;
        *size = huffstream::compress_into(readable(plain, plain_size, "plain"),
                                          writable(out, capacity, "out"), {.level = level});
    });
}

hfs_status hfs_decompress(const void* archive, size_t archive_size, void* out, size_t capacity,
                          size_t* size) {
    return guarded([&] {
        required(size, "size") = 0;
        *size = huffstream::decompress_into(readable(archive, archive_size, "archive"),
                                            writable(out, capacity, "out"));
    });
}

hfs_status hfs_decompressed_size(const void* archive, size_t archive_size, uint64_t* size) {
    return guarded([&] {
        required(size, "size") = 0;
        const huffstream::summary sums = huffstream::summarize(
            huffstream::byte_source::memory(readable(archive, archive_size, "archive")));
        if (sums.unfinished) {
            throw huffstream::error(*sums.unfinished);
        }
        *size = sums.plain_size;
    });
}
