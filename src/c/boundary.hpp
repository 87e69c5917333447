#pragma once

// This folder is the C API, <huffstream/huffstream.h>, as a thin layer on the C++ one. This header
// has what every function of it does: check the caller's pointers, and turn exceptions into
// statuses.

#include <cstddef>
#include <span>
#include <string>

#include <huffstream/huffstream.h>
#include <huffstream/error.hpp>

namespace huffstream::c {

/// Makes the exception in flight this thread's latest failure, and returns its status.
hfs_status note_failure() noexcept;

template <class Action>
hfs_status guarded(const Action& action) noexcept {
    try {
        action();
        return HFS_OK;
    } catch (...) {
        return note_failure();
    }
}

template <class Type>
Type& required(Type* pointer, const char* name) {
    if (pointer == nullptr) {
        throw error(errc::invalid_argument, std::string(name) + " is NULL");
    }
    return *pointer;
}

inline std::span<const std::byte> readable(const void* data, std::size_t size, const char* name) {
    const auto* const bytes = static_cast<const std::byte*>(data);
    return {size == 0 ? bytes : &required(bytes, name), size};
}

inline std::span<std::byte> writable(void* data, std::size_t size, const char* name) {
    auto* const bytes = static_cast<std::byte*>(data);
    return {size == 0 ? bytes : &required(bytes, name), size};
}

}  // namespace huffstream::c
