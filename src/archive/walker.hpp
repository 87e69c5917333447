#pragma once

#include <cstdint>
#include <optional>

#include "archive/cursor.hpp"
#include "archive/input.hpp"
#include "archive/mark.hpp"
#include "archive/summary.hpp"
#include "archive/verifier.hpp"
#include "frame/header.hpp"
#include "stream/ledger.hpp"

namespace huffstream::archives {

/// Hops from header to header through a file or a pipe, checking their order. It is the one place
/// that tells an archive which merely stops from one that is damaged.
class walker {
public:
    /// Starts at `start`, up to which `account` has followed the stream. `from` must outlive it.
    explicit walker(const input& from, const mark& start = {}, stream::ledger account = {});

    /// Moves to the next whole frame, of any kind, and returns false if there is none. Damage to a
    /// header or to the order is thrown, as is input that is empty or no archive.
    bool next() { return advance(false); }

    /// The same, but a frame that fails verification is thrown before it is entered.
    bool next_verified() { return advance(true); }

    /// After the end or an error, forgets what lay beyond the last whole frame of a file, so that
    /// `next` looks again.
    void resume();

    /// Where the frame starts; after the last one, where that ends.
    [[nodiscard]] const mark& at() const noexcept { return at_; }
    [[nodiscard]] const frame::header& fields() const noexcept { return fields_; }
    /// The frame with its header, and its verified block. Both last until the next move.
    byte_view bytes();
    byte_view block();

    /// These three are for when `next` has returned false.
    [[nodiscard]] summary totals() const noexcept;
    [[nodiscard]] const stream::ledger& account() const noexcept { return account_; }
    /// What a torn frame's header promises, if that is whole.
    [[nodiscard]] std::uint32_t torn_plain_size() const noexcept { return torn_plain_size_; }

private:
    bool advance(bool verify);
    [[nodiscard]] bool may_run_into_zeros();
    [[nodiscard]] bool is_filled_up_with_zeros();
    void stop_in_header(byte_view start);
    void stop_in_payload();

    const input* from_;
    cursor cursor_;
    mark at_;
    stream::ledger account_;
    frame::header fields_;
    verifier verifier_;
    bool in_frame_ = false;
    bool verified_ = false;
    std::optional<std::uint64_t> zeros_start_;
    ending end_ = ending::finished;
    std::uint64_t padding_ = 0;
    std::uint32_t torn_plain_size_ = 0;
};

}  // namespace huffstream::archives
