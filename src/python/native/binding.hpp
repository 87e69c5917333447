#pragma once

// The module huffstream._native, on which the Python files beside this folder are built. Its types
// are in _native.pyi. It releases the GIL to code, and never for so long that Ctrl-C seems ignored.

#include <nanobind/nanobind.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <stdexcept>

#include "gil.hpp"

namespace huffstream::python {

/// The bytes of any object that has the buffer protocol. Make and destroy it with the GIL.
class borrowed_bytes {
public:
    explicit borrowed_bytes(nb::handle owner) {
        if (PyObject_GetBuffer(owner.ptr(), &view_, PyBUF_SIMPLE) != 0) {
            throw nb::python_error();
        }
    }
    borrowed_bytes(const borrowed_bytes&) = delete;
    borrowed_bytes& operator=(const borrowed_bytes&) = delete;
    ~borrowed_bytes() { PyBuffer_Release(&view_); }

    [[nodiscard]] std::span<const std::byte> bytes() const noexcept {
        return {static_cast<const std::byte*>(view_.buf), static_cast<std::size_t>(view_.len)};
    }

private:
    Py_buffer view_{};
};

/// A `bytes` object that is still being filled, which needs no GIL.
class new_bytes {
public:
    explicit new_bytes(std::size_t capacity)
        : object_(nb::steal(PyBytes_FromStringAndSize(
              nullptr, static_cast<Py_ssize_t>(std::min<std::size_t>(capacity, PY_SSIZE_T_MAX))))) {
        if (!object_) {
            throw nb::python_error();
        }
        rest_ = {reinterpret_cast<std::byte*>(PyBytes_AsString(object_.ptr())), capacity};
    }

    [[nodiscard]] std::span<std::byte> rest() const noexcept { return rest_; }
    void commit(std::size_t size) noexcept { rest_ = rest_.subspan(size); }

    void append(std::span<const std::byte> bytes) {
        if (bytes.size() > rest_.size()) {
            throw std::length_error("the result is larger than was declared");
        }
        std::ranges::copy(bytes, rest_.begin());
        commit(bytes.size());
    }

    /// Cuts it to what was written.
    nb::bytes release() {
        PyObject* object = object_.release().ptr();
        if (_PyBytes_Resize(&object, PyBytes_Size(object) - std::ssize(rest_)) != 0) {
            throw nb::python_error();
        }
        return nb::steal<nb::bytes>(object);
    }

private:
    nb::object object_;
    std::span<std::byte> rest_;
};

/// Appends to `out`, and checks for signals after every 64 MiB.
inline auto interruptible_sink(new_bytes& out) {
    return [&out, unchecked = std::size_t{0}](std::span<const std::byte> bytes) mutable {
        out.append(bytes);
        unchecked += bytes.size();
        if (unchecked >= std::size_t{64} << 20) {
            unchecked = 0;
            check_signals();
        }
    };
}

void bind_buffers(nb::module_& module);
void bind_streams(nb::module_& module);
void bind_archive(nb::module_& module);

}  // namespace huffstream::python
