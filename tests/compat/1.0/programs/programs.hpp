#pragma once

// Programs written against release 1.0, one for each public header. They are never edited.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

void use_archive_header();
void use_code_header();
void use_error_header();
void use_filter_header();
void use_huffstream_header();
void print_layouts();

void expect(bool holds, const char* claim, const char* file, int line);
#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

/// The lines "line 1" to "line 1000".
const std::string& sample();
std::span<const std::byte> bytes_of(std::string_view text);
std::string_view text_of(std::span<const std::byte> bytes);

/// Checks that the statement throws `huffstream::error` with this cause.
#define EXPECT_ERROR(cause, ...)                          \
    try {                                                 \
        __VA_ARGS__;                                      \
        expect(false, #__VA_ARGS__, __FILE__, __LINE__);  \
    } catch (const huffstream::error& thrown) {           \
        EXPECT(thrown.code() == huffstream::errc::cause); \
    }
