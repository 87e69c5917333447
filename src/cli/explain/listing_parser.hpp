#pragma once

// --from-bits. The listing_*.cpp files need nothing else of the command. docs/explain.md gives the
// forms that a listing may take.

#include <cstddef>
#include <memory>
#include <span>

#include <huffstream/huffstream.hpp>

namespace huffstream::explain {

/// Turns a listing back into its data. A fault in it is `errc::invalid_argument`, with a message
/// that names the line; the parser must not be used after that.
class listing_parser {
public:
    /// A block's data reaches `output` when its message has proved whole, or a MiB at a time.
    explicit listing_parser(sink output);
    ~listing_parser();

    void write(std::span<const std::byte> text);
    void finish();

private:
    class state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream::explain
