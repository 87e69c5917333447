// Decodes standard input to standard output. To build it alone, with xxhash.h installed:
//
//     c++ -std=c++20 -O2 format-spec/decoder/*.cpp -o second-decoder

#include <iostream>
#include <iterator>

#include "decoder.hpp"

int main() {
    std::ios::sync_with_stdio(false);
    try {
        const spec::bytes archive(std::istreambuf_iterator<char>(std::cin), {});
        spec::decode_archive(archive, [](spec::view block) {
            std::cout.write(reinterpret_cast<const char*>(block.data()),
                            static_cast<std::streamsize>(block.size()));
        });
        if (std::cout.flush()) {
            return 0;
        }
        std::cerr << "cannot write the output\n";
    } catch (const spec::refusal& refused) {
        std::cerr << refused.error << " at byte " << refused.offset
                  << ", by the rule: " << refused.rule << '\n';
    } catch (const std::exception& failure) {
        std::cerr << failure.what() << '\n';
    }
    return 1;
}
