// Archive: ranges of a descriptor, or of whatever a Python function reads.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <huffstream/archive.hpp>
#include <huffstream/time_range.hpp>

#include "binding.hpp"

namespace huffstream::python {
namespace {

time_range make_time_range(const std::optional<std::string>& since,
                           const std::optional<std::string>& until,
                           const std::optional<std::string>& format,
                           std::int64_t now_in_microseconds) {
    time_range range{time_range::instant(std::chrono::microseconds(now_in_microseconds))};
    if (since) {
        range.since(*since);
    }
    if (until) {
        range.until(*until);
    }
    if (format) {
        range.format(*format);
    }
    if (range.is_reversed()) {
        throw nb::value_error("until is before since");
    }
    return range;
}

class open_archive {
public:
    explicit open_archive(int descriptor)
        : source_(byte_source::descriptor(descriptor)), contents_(open()) {}

    /// `read_at(position, size)` returns at most that many bytes.
    open_archive(nb::callable read_at, std::uint64_t size)
        : read_at_(std::move(read_at)),
          source_(byte_source::positioned(
              [this](std::uint64_t position, std::span<std::byte> out) {
                  return read(position, out);
              },
              [size] { return size; })),
          contents_(open()) {}

    [[nodiscard]] const archive& contents() const noexcept { return contents_; }

    /// Past the end of an unfinished archive, this is an error.
    [[nodiscard]] nb::bytes read_bytes(std::uint64_t begin, std::uint64_t end) const {
        const std::uint64_t size = contents_.size();
        new_bytes out(std::min(std::max(begin, end), size) - std::min(begin, size));
        without_gil([&] { contents_.read_bytes(begin, end, interruptible_sink(out)); });
        return out.release();
    }

    /// The lines, and the warnings.
    [[nodiscard]] std::pair<nb::bytes, std::vector<nb::bytes>> read_times(
        const time_range& range, std::optional<std::pair<std::uint64_t, std::uint64_t>> part,
        bool allows_unfinished) const {
        read_options options;
        options.allow_unfinished(allows_unfinished);
        if (part) {
            options.select(archive_part{part->first, part->second});
        }
        auto checked = std::chrono::steady_clock::now();
        options.on_progress([&checked](std::uint64_t) {
            constexpr std::chrono::milliseconds interval{100};
            if (const auto now = std::chrono::steady_clock::now(); now - checked >= interval) {
                checked = now;
                check_signals();
            }
        });
        std::vector<std::byte> lines;
        std::vector<std::string> notices;
        without_gil([&] {
            extract(
                source_, range,
                [&lines](std::span<const std::byte> bytes) {
                    lines.insert(lines.end(), bytes.begin(), bytes.end());
                },
                options,
                [&notices](notice_level, const std::string& message) {
                    notices.push_back(message);
                });
        });
        std::vector<nb::bytes> warnings;
        warnings.reserve(notices.size());
        for (const std::string& each : notices) {
            warnings.emplace_back(each.data(), each.size());
        }
        return {nb::bytes(lines.data(), lines.size()), warnings};
    }

private:
    [[nodiscard]] archive open() const {
        return without_gil([this] { return archive(source_); });
    }

    [[nodiscard]] std::size_t read(std::uint64_t position, std::span<std::byte> out) const {
        return with_gil([&] {
            const borrowed_bytes given(
                waiting_for_gil([&] { return read_at_(position, out.size()); }));
            if (given.bytes().size() > out.size()) {
                throw error(errc::io, "the file's read gave more bytes than it was asked for");
            }
            std::ranges::copy(given.bytes(), out.begin());
            return given.bytes().size();
        });
    }

    nb::callable read_at_;
    byte_source source_;
    archive contents_;
};

}  // namespace

void bind_archive(nb::module_& module) {
    using namespace nb::literals;
    module.def("is_live",
               [](int descriptor) { return byte_source::descriptor(descriptor).is_live(); });
    nb::class_<time_range>(module, "TimeRange")
        .def(nb::new_(&make_time_range), "since"_a.none(), "until"_a.none(), "format"_a.none(),
             "now"_a);
    nb::class_<open_archive>(module, "Archive")
        .def(nb::init<int>())
        .def(nb::init<nb::callable, std::uint64_t>())
        .def_prop_ro("size", [](const open_archive& self) { return self.contents().size(); })
        .def_prop_ro("compressed_size",
                     [](const open_archive& self) { return self.contents().compressed_size(); })
        .def_prop_ro("newlines",
                     [](const open_archive& self) { return self.contents().newlines(); })
        .def_prop_ro("finished",
                     [](const open_archive& self) { return self.contents().finished(); })
        .def("line_offset",
             [](const open_archive& self, std::uint64_t line) {
                 return without_gil([&] { return self.contents().line_offset(line); });
             })
        .def("tail_offset",
             [](const open_archive& self, std::uint64_t count) {
                 return without_gil([&] { return self.contents().tail_offset(count); });
             })
        .def("part_offsets",
             [](const open_archive& self, std::uint64_t number, std::uint64_t count) {
                 return without_gil([&] { return self.contents().part_offsets(number, count); });
             })
        .def("read_bytes", &open_archive::read_bytes)
        .def("read_times", &open_archive::read_times, "times"_a, "part"_a.none(),
             "allows_unfinished"_a);
}

}  // namespace huffstream::python
