// hfs_archive.

#include <algorithm>
#include <tuple>

#include <huffstream/archive.hpp>

#include "c/boundary.hpp"

using huffstream::c::guarded, huffstream::c::readable, huffstream::c::required,
    huffstream::c::writable;

struct hfs_archive {
    huffstream::archive contents;
};

hfs_status hfs_archive_open(const char* path, hfs_archive** archive) {
    return guarded([&] {
        required(archive, "archive") = nullptr;
        *archive = new hfs_archive{huffstream::archive(std::string(&required(path, "path")))};
    });
}

hfs_status hfs_archive_open_memory(const void* data, size_t size, hfs_archive** archive) {
    return guarded([&] {
        required(archive, "archive") = nullptr;
        const std::span<const std::byte> bytes = readable(data, size, "data");
        *archive = new hfs_archive{huffstream::archive(bytes)};
    });
}

void hfs_archive_close(hfs_archive* archive) {
    delete archive;
}

uint64_t hfs_archive_size(const hfs_archive* archive) {
    return archive != nullptr ? archive->contents.size() : 0;
}

uint64_t hfs_archive_newlines(const hfs_archive* archive) {
    return archive != nullptr ? archive->contents.newlines() : 0;
}

int hfs_archive_is_finished(const hfs_archive* archive) {
    return archive != nullptr && archive->contents.finished() ? 1 : 0;
}

hfs_status hfs_archive_read(const hfs_archive* archive, uint64_t offset, void* out, size_t capacity,
                            size_t* size) {
    return guarded([&] {
        required(size, "size") = 0;
        const std::span<std::byte> room = writable(out, capacity, "out");
        const uint64_t end = offset + std::min<uint64_t>(capacity, huffstream::to_end - offset);
        required(archive, "archive")
            .contents.read_bytes(offset, end, [&](std::span<const std::byte> bytes) {
                std::ranges::copy(bytes, room.subspan(*size).begin());
                *size += bytes.size();
            });
    });
}

hfs_status hfs_archive_line_offset(const hfs_archive* archive, uint64_t line, uint64_t* offset) {
    return guarded([&] {
        required(offset, "offset") = required(archive, "archive").contents.line_offset(line);
    });
}

hfs_status hfs_archive_tail_offset(const hfs_archive* archive, uint64_t count, uint64_t* offset) {
    return guarded([&] {
        required(offset, "offset") = required(archive, "archive").contents.tail_offset(count);
    });
}

hfs_status hfs_archive_part_offsets(const hfs_archive* archive, uint64_t number, uint64_t count,
                                    uint64_t* begin, uint64_t* end) {
    return guarded([&] {
        std::tie(required(begin, "begin"), required(end, "end")) =
            required(archive, "archive").contents.part_offsets(number, count);
    });
}
