#pragma once

// Giving up the GIL, and taking it again.

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <thread>

namespace huffstream::python {

namespace nb = nanobind;

/// Runs something that may wait for the GIL. At exit, Python before 3.14 ends a daemon thread that
/// does so by unwinding its stack, which C++ answers with an abort. So the thread sleeps for ever
/// instead, as it does in later versions.
template <class Action>
decltype(auto) waiting_for_gil(const Action& action) {
    struct exit_guard {
        ~exit_guard() {
            while (!has_returned && std::uncaught_exceptions() == exceptions) {
                std::this_thread::sleep_for(std::chrono::hours(1));
            }
        }
        int exceptions = std::uncaught_exceptions();
        bool has_returned = false;
    } guard;
    auto result = action();
    guard.has_returned = true;
    return result;
}

template <class Action>
auto without_gil(const Action& action) {
    struct release {
        ~release() noexcept(false) {
            waiting_for_gil([this] { return PyEval_RestoreThread(thread), 0; });
        }
        PyThreadState* thread = PyEval_SaveThread();
    } const released;
    return action();
}

/// For a thread that may or may not have the GIL. `action` may call Python.
template <class Action>
auto with_gil(const Action& action) {
    struct hold {
        ~hold() { PyGILState_Release(state); }
        PyGILState_STATE state = waiting_for_gil(PyGILState_Ensure);
    } const held;
    return waiting_for_gil(action);
}

/// Runs Python's signal handlers, and throws what they raise.
inline void check_signals() {
    with_gil([] { return PyErr_CheckSignals() == 0 ? 0 : throw nb::python_error(); });
}

}  // namespace huffstream::python
