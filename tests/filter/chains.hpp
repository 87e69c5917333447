#pragma once

// Devices that misbehave, and the ways through a filter.

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <ios>
#include <string>
#include <string_view>
#include <utility>

#include <doctest/doctest.h>
#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <huffstream/filter.hpp>

#include "support/samples.hpp"

namespace huffstream::test {

namespace io = boost::iostreams;

inline constexpr params small_blocks{.block_size = 1024};

inline std::string log_text(std::size_t size, std::uint64_t seed = 1) {
    return std::string(to_text(log_bytes(size, seed)));
}

inline std::string packed(std::string_view plain, const params& settings = {}) {
    return std::string(to_text(compress(to_bytes(plain), settings)));
}

inline std::string unpacked(std::string_view archive) {
    return std::string(to_text(decompress(to_bytes(archive))));
}

/// What an archive gives so far, though it may have no end yet.
inline std::string readable_part(std::string_view archive) {
    std::string plain;
    decoder([&](auto block) { plain += to_text(block); }).write(to_bytes(archive));
    return plain;
}

/// Gives the most that a device may move, when it is asked for so much.
using throttle = std::function<std::streamsize(std::streamsize)>;

inline std::streamsize unlimited(std::streamsize wanted) {
    return wanted;
}

/// From 0 to `most` bytes at a time.
inline throttle erratic(std::size_t most) {
    return [most, random = random_source(most)](std::streamsize) mutable {
        return static_cast<std::streamsize>(random.below(most + 1));
    };
}

/// Takes `room` bytes in all, then none.
inline throttle filling_up(std::streamsize room) {
    return [room](std::streamsize wanted) mutable {
        const std::streamsize taken = std::min(room, wanted);
        room -= taken;
        return taken;
    };
}

class text_source : public io::source {
public:
    explicit text_source(std::string_view text, throttle limit = unlimited)
        : rest_(text), limit_(std::move(limit)) {}

    std::streamsize read(char* out, std::streamsize wanted) {
        const auto most = static_cast<std::size_t>(std::min(wanted, limit_(wanted)));
        if (rest_.empty()) {
            return -1;
        }
        const std::size_t size = rest_.copy(out, most);
        rest_.remove_prefix(size);
        return static_cast<std::streamsize>(size);
    }

private:
    std::string_view rest_;
    throttle limit_;
};

class text_sink : public io::sink {
public:
    explicit text_sink(std::string& text, throttle limit = unlimited)
        : text_(&text), limit_(std::move(limit)) {}

    std::streamsize write(const char* from, std::streamsize wanted) {
        const std::streamsize size = std::min(wanted, limit_(wanted));
        text_->append(from, from + size);
        return size;
    }

private:
    std::string* text_;
    throttle limit_;
};

/// Reads to the end. What came before an error stays in `output`.
inline void read_all(std::istream& in, std::string& output) {
    in.exceptions(std::ios::badbit);
    std::array<char, 4096> chunk{};
    while (in.peek() != std::istream::traits_type::eof()) {
        output.append(chunk.data(), chunk.data() + in.readsome(chunk.data(), chunk.size()));
    }
}

enum class path { read, written };
inline constexpr std::array both_paths = {path::read, path::written};

/// Sends `input` through a chain. What came before an error stays in `output`.
template <class Filter>
void send(const Filter& filter, path way, std::string_view input, std::string& output) {
    if (way == path::read) {
        io::filtering_istream in(filter | text_source(input));
        read_all(in, output);
        in.reset();
    } else {
        io::filtering_ostream out(filter | text_sink(output));
        out.write(input.data(), std::ssize(input));
        out.reset();
    }
}

template <class Filter>
std::string sent(const Filter& filter, path way, std::string_view input) {
    std::string output;
    send(filter, way, input, output);
    return output;
}

}  // namespace huffstream::test
