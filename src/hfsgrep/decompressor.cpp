#include "decompressor.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "common/text.hpp"

namespace huffstream::hfsgrep {
namespace {

std::vector<std::string> command_for(std::string_view format) {
    if (format == "gzip" || format == "compress") {
        return {"gzip", "-dc"};
    }
    if (format == "xz" || format == "lzma") {
        return {"xz", "-dc"};
    }
    if (format == "zstd") {
        return {"zstd", "-dcq", "--long=31"};  // which only lifts its limit on the window
    }
    if (format == "bzip2" || format == "lz4" || format == "lzip" || format == "lzop") {
        return {std::string(format), "-dc"};
    }
    throw error(errc::io, "is " + std::string(format) + " data, and was not searched; unpack it");
}

/// What it said, as one line.
std::string words_of(std::string said) {
    std::ranges::replace(said, '\n', ' ');
    said.erase(0, said.find_first_not_of(' '));
    return cli::printable(said.substr(0, said.find_last_not_of(' ') + 1));
}

}  // namespace

decompressor::decompressor(std::string_view format, byte_source packed)
    : name_(command_for(format).front()),
      command_(command_for(format)),
      feeder_([this, packed = std::move(packed)] { feed(packed); }) {}

decompressor::~decompressor() {
    command_.kill();
    stop_feeding();
}

byte_source decompressor::contents() const {
    return byte_source::descriptor(command_.output());
}

void decompressor::feed(const byte_source& packed) noexcept {
    constexpr std::size_t piece_size = std::size_t{64} << 10;
    constexpr std::chrono::milliseconds look_for_stop{50};
    try {
        std::vector<std::byte> room(piece_size);
        for (std::uint64_t position = 0; !is_stopping_;) {
            if (!packed.wait(look_for_stop)) {
                continue;
            }
            const std::size_t size = packed.read(position, room);
            // If it stops reading, its status tells why.
            if (size == 0 ||
                platform::try_write_all(command_.input(), std::span(room).first(size)) != 0) {
                break;
            }
            position += size;
        }
    } catch (...) {
        read_failure_ = std::current_exception();
    }
    command_.close_input();
}

void decompressor::stop_feeding() noexcept {
    is_stopping_ = true;
    if (feeder_.joinable()) {
        feeder_.join();
    }
}

void decompressor::finish() {
    const int status = command_.wait();
    stop_feeding();
    if (read_failure_) {
        std::rethrow_exception(read_failure_);
    }
    // bzip2 only warns of junk after its data, which may be a damaged stream.
    if (const std::string said = words_of(command_.errors());
        status != 0 || said.find("trailing garbage") != std::string::npos) {
        throw error(
            errc::io,
            "was not searched to its end: " +
                (said.empty() ? name_ + " ended with status " + std::to_string(status) : said));
    }
}

}  // namespace huffstream::hfsgrep
