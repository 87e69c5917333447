#include "c/boundary.hpp"

#include <array>
#include <cstdint>
#include <exception>
#include <new>
#include <string_view>

namespace huffstream::c {
namespace {

/// It has no destructor and takes no memory from the heap, so it works when that has run out.
struct failure {
    std::array<char, 512> message;
    std::uint64_t offset;
};

constinit thread_local failure latest_failure{};

hfs_status note(hfs_status status, std::string_view message, std::uint64_t offset = 0) noexcept {
    auto& text = latest_failure.message;
    text[message.copy(text.data(), text.size() - 1)] = '\0';
    latest_failure.offset = offset;
    return status;
}

hfs_status status_of(errc cause) noexcept {
    switch (cause) {
        case errc::truncated:
            return HFS_TRUNCATED;
        case errc::corrupt:
            return HFS_CORRUPT;
        case errc::not_an_archive:
            return HFS_NOT_AN_ARCHIVE;
        case errc::too_new:
            return HFS_TOO_NEW;
        case errc::over_limit:
            return HFS_OVER_LIMIT;
        case errc::io:
            return HFS_IO;
        case errc::invalid_argument:
            return HFS_INVALID_ARGUMENT;
        default:
            return HFS_INTERNAL;
    }
}

}  // namespace

hfs_status note_failure() noexcept {
    try {
        throw;
    } catch (const error& fault) {
        return note(status_of(static_cast<errc>(fault.code().value())), fault.what(),
                    fault.offset());
    } catch (const std::bad_alloc&) {
        return note(HFS_NO_MEMORY, "out of memory");
    } catch (const std::exception& fault) {
        return note(HFS_INTERNAL, fault.what());
    } catch (...) {
        return note(HFS_INTERNAL, "an unknown failure");
    }
}

}  // namespace huffstream::c

const char* hfs_version() {
    return HUFFSTREAM_VERSION;
}

const char* hfs_status_name(hfs_status status) {
    switch (status) {
        case HFS_OK:
            return "HFS_OK";
        case HFS_TRUNCATED:
            return "HFS_TRUNCATED";
        case HFS_CORRUPT:
            return "HFS_CORRUPT";
        case HFS_NOT_AN_ARCHIVE:
            return "HFS_NOT_AN_ARCHIVE";
        case HFS_TOO_NEW:
            return "HFS_TOO_NEW";
        case HFS_OVER_LIMIT:
            return "HFS_OVER_LIMIT";
        case HFS_IO:
            return "HFS_IO";
        case HFS_INVALID_ARGUMENT:
            return "HFS_INVALID_ARGUMENT";
        case HFS_NO_MEMORY:
            return "HFS_NO_MEMORY";
        case HFS_INTERNAL:
            return "HFS_INTERNAL";
    }
    return "an unknown status";
}

const char* hfs_error_message() {
    return huffstream::c::latest_failure.message.data();
}

std::uint64_t hfs_error_offset() {
    return huffstream::c::latest_failure.offset;
}
