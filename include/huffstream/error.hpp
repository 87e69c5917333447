#pragma once

#include <cstdint>
#include <ios>
#include <stdexcept>
#include <string>
#include <system_error>
#include <type_traits>

#include <huffstream/export.hpp>

namespace huffstream {

/// The causes of failure. Compare them with `error::code()`.
enum class errc {
    truncated = 1,     ///< The archive stops before its end frame.
    corrupt,           ///< The archive is damaged, or junk follows it.
    not_an_archive,    ///< The input is something else.
    too_new,           ///< The archive is sound, but needs a newer huffstream.
    over_limit,        ///< The result exceeds the caller's buffer or cap.
    io,                ///< A read or write failed.
    invalid_argument,  ///< A parameter is out of range, or a call came out of turn.
    unreadable_time,   ///< A range of times was asked of a log whose times cannot be read.
};

/// The category of `errc`. It lives as long as the program.
HUFFSTREAM_API const std::error_category& error_category() noexcept;

/// Lets an `errc` be used as a `std::error_code`.
HUFFSTREAM_API std::error_code make_error_code(errc cause) noexcept;

/// The one exception that the library throws, apart from `std::bad_alloc` and whatever the
/// caller's own callbacks throw. `code()` gives the cause.
class HUFFSTREAM_API error : public std::ios_base::failure {
public:
    error(errc cause, const std::string& message, std::uint64_t offset = 0);

    /// One line that says what is wrong and where.
    [[nodiscard]] const char* what() const noexcept override;

    /// The byte of the archive where the faulty frame or the junk starts, or where a truncated
    /// archive stops. 0 when the fault has no place.
    [[nodiscard]] std::uint64_t offset() const noexcept { return offset_; }

private:
    std::runtime_error message_;  // a string that copies without throwing
    std::uint64_t offset_;
};

}  // namespace huffstream

template <>
struct std::is_error_code_enum<huffstream::errc> : std::true_type {};
