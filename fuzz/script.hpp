#pragma once

// A fuzzer's input as a script that makes plain bytes. The encoders only get going on kilobytes,
// so a few bytes of script can ask for a log, noise, or earlier bytes again with other digits.

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support.hpp"
#include "trust/inputs.hpp"

namespace huffstream::fuzz {

class script : public FuzzedDataProvider {
public:
    using FuzzedDataProvider::FuzzedDataProvider;

    /// From 0 up to, not including, `limit`; 0 once the script is used up.
    std::size_t below(std::size_t limit) {
        return ConsumeIntegralInRange<std::size_t>(0, limit - 1);
    }

    /// From 1 to 2^`bits`, with small sizes as likely as large ones.
    std::size_t size(std::size_t bits) { return 1 + below(std::size_t{1} << below(bits + 1)); }

    /// Appends up to 2^`bits` bytes.
    void extend(test::bytes& plain, std::size_t bits) {
        const std::size_t count = size(bits);
        switch (below(8)) {
            case 0:
                test::append(plain, test::varied_log_bytes(count, below(256)));
                break;
            case 1: {
                const std::size_t symbols = 1 + below(256);
                test::append(plain, test::skewed_bytes(count, symbols, below(256)));
                break;
            }
            case 2:
                test::append(plain, test::echoing_bytes(count, below(256)));
                break;
            case 3:
                test::append(plain, test::random_bytes(count, below(256)));
                break;
            case 4:
            case 5:
                echo(plain, count);
                break;
            default:
                test::append(plain, ConsumeBytes<std::byte>(std::min<std::size_t>(count, 300)));
        }
    }

private:
    void echo(test::bytes& plain, std::size_t count) {
        if (plain.empty()) {
            return;
        }
        const std::size_t distance = std::min(size(12), plain.size());
        const std::size_t changes = below(16);
        test::random_source random(count);
        for (; count > 0; --count) {
            const std::byte next = plain[plain.size() - distance];
            const bool changed =
                next >= std::byte{'0'} && next <= std::byte{'9'} && random.below(15) < changes;
            plain.push_back(changed ? static_cast<std::byte>('0' + random.below(10)) : next);
        }
    }
};

}  // namespace huffstream::fuzz
