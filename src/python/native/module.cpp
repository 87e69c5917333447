#include <nanobind/stl/string_view.h>

#include <exception>
#include <string_view>

#include <huffstream/huffstream.hpp>
#include <huffstream/platform/file.hpp>

#include "binding.hpp"

namespace huffstream::python {
namespace {

const char* name_of(errc cause) {
    switch (cause) {
        case errc::truncated:
            return "truncated";
        case errc::corrupt:
            return "corrupt";
        case errc::not_an_archive:
            return "not_an_archive";
        case errc::too_new:
            return "too_new";
        case errc::over_limit:
            return "over_limit";
        case errc::unreadable_time:
            return "unreadable_time";
        default:
            return "io";
    }
}

nb::object errno_of(const error& fault) {
    const auto* const failed_call = dynamic_cast<const platform::system_error*>(&fault);
    return failed_call != nullptr ? nb::object(nb::int_(failed_call->cause())) : nb::none();
}

void raise_in_python(const std::exception_ptr& thrown, void* error_class) {
    try {
        std::rethrow_exception(thrown);
    } catch (const error& fault) {
        // A message may quote a user's bytes.
        const std::string_view text = fault.what();
        const nb::object message =
            nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
        const auto cause = static_cast<errc>(fault.code().value());
        if (cause == errc::invalid_argument) {
            PyErr_SetObject(PyExc_ValueError, message.ptr());
        } else {
            PyErr_SetObject(
                static_cast<PyObject*>(error_class),
                nb::make_tuple(message, name_of(cause), fault.offset(), errno_of(fault)).ptr());
        }
    }
}

}  // namespace
}  // namespace huffstream::python

NB_MODULE(_native, module) {
    using namespace huffstream::python;
    // Files that are still open when the interpreter exits are no leak of ours.
    nb::set_leak_warnings(false);
    nb::object error_class = nb::module_::import_("huffstream._error").attr("Error");
    nb::register_exception_translator(raise_in_python, error_class.release().ptr());
    module.attr("DEFAULT_MAX_SIZE") = huffstream::default_max_size;
    module.def("version", huffstream::version);
    bind_buffers(module);
    bind_streams(module);
    bind_archive(module);
}
