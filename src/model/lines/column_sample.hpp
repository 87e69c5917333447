// Estimates what the start of a column would take under a key, far more quickly than by coding it.
// Each value is read once, into a hash and a number, and a key only changes which is its base.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/lines/column_table.hpp"
#include "model/lines/prices.hpp"

namespace huffstream::model::lines {

class column_sample {
public:
    /// Takes up to `limit` values, at most 2^15. `table` must outlive the sample.
    void assign(const column_table& table, std::size_t column, std::size_t limit);

    [[nodiscard]] std::size_t size() const { return size_; }

    /// Finds each value's base under `key`. Returns false if that changes too few to matter.
    bool use_key(std::uint16_t key);

    /// The cost under the latest key, in the units of entropy.hpp.
    [[nodiscard]] std::uint64_t cost(preference prefers) const;

private:
    struct entry {
        /// The value of its last digits, and a hash of all that a step leaves as it is.
        std::int64_t digits;
        std::uint32_t shape;
        std::uint32_t hash;
        std::uint8_t size;
        /// Its symbols as a number and as a recall; `literal` if it has none.
        std::uint8_t number;
        std::uint8_t recall;
        /// Its bits as hex digits or a literal.
        std::uint8_t text_bits;
    };

    static entry read_entry(byte_view value, std::uint32_t hash);
    template <class KeyHash>
    bool find_bases(KeyHash key_hash_at);

    const column_table* table_ = nullptr;
    column_table::column column_{};
    std::size_t size_ = 0;
    /// One for each value, after one for the empty value before them.
    std::vector<entry> entries_;
    /// For each value, its base's place in `entries_`.
    std::vector<std::uint16_t> bases_;
    std::vector<std::uint32_t> index_;
    std::vector<std::uint16_t> change_numbers_;
};

}  // namespace huffstream::model::lines
