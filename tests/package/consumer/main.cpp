// Compresses standard input to standard output, and checks the result through each public header.

#include <iostream>
#include <iterator>
#include <string>

#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <huffstream/archive.hpp>
#include <huffstream/code.hpp>
#include <huffstream/filter.hpp>
#include <huffstream/huffstream.hpp>

namespace {

bool notices_truncation(std::span<const std::byte> archive) {
    try {
        huffstream::decompress(archive.first(archive.size() - 1));
    } catch (const huffstream::error& fault) {
        return fault.code() == huffstream::errc::truncated;
    }
    return false;
}

bool run() {
    const std::string text(std::istreambuf_iterator<char>(std::cin), {});
    std::string packed;
    boost::iostreams::filtering_ostream out(huffstream::compressor() |
                                            boost::iostreams::back_inserter(packed));
    out << text;
    out.reset();
    std::cout << packed;

    const auto plain = std::as_bytes(std::span(text));
    const auto archive = std::as_bytes(std::span(packed));
    const auto code = huffstream::huffman_code::from_counts(huffstream::count_bytes(plain));
    return huffstream::decompress(archive) == code.decode(code.encode(plain)) &&
           huffstream::archive(archive).size() == text.size() && notices_truncation(archive);
}

}  // namespace

int main() {
    try {
        return run() ? 0 : 1;
    } catch (const std::exception& fault) {
        std::cerr << fault.what() << '\n';
        return 1;
    }
}
