// The public functions on buffers next to a protected page. One byte too far is a crash, which
// catches what a sanitizer cannot see: masked vector loads, and the optimised build.

#include <doctest/doctest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <string>

#include <huffstream/archive.hpp>
#include <huffstream/code.hpp>

#include "kernels/select.hpp"
#include "stream/archives.hpp"
#include "trust/inputs.hpp"

namespace huffstream::test {
namespace {

enum class edge { start, end };

/// Memory between two protected pages, which hands out spans that touch one of them.
class guarded_memory {
public:
    explicit guarded_memory(edge touched) : touched_(touched) {
        void* const mapped =
            mmap(nullptr, capacity + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        REQUIRE(mapped != MAP_FAILED);
        usable_ = {static_cast<std::byte*>(mapped) + page_, capacity};
        REQUIRE(mprotect(usable_.data(), capacity, PROT_READ | PROT_WRITE) == 0);
    }
    guarded_memory(const guarded_memory&) = delete;
    guarded_memory& operator=(const guarded_memory&) = delete;
    ~guarded_memory() { munmap(usable_.data() - page_, capacity + 2 * page_); }

    std::span<std::byte> room(std::size_t size) {
        return touched_ == edge::start ? usable_.first(size) : usable_.last(size);
    }

    std::span<const std::byte> copy(std::span<const std::byte> contents) {
        const auto placed = room(contents.size());
        std::copy(contents.begin(), contents.end(), placed.begin());
        return placed;
    }

private:
    static constexpr std::size_t capacity = 1 << 20;
    const std::size_t page_ = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    edge touched_;
    std::span<std::byte> usable_;
};

bool same(std::span<const std::byte> one, std::span<const std::byte> other) {
    return to_text(one) == to_text(other);
}

class guarded_calls {
public:
    explicit guarded_calls(edge touched) : in_(touched), out_(touched) {}

    void round_trip(const bytes& plain, int level) {
        const bytes packed = compress(in_.copy(plain), {.level = level});
        const auto exact = out_.room(packed.size());
        REQUIRE(compress_into(in_.copy(plain), exact, {.level = level}) == packed.size());
        CHECK(same(exact, packed));
        if (!plain.empty()) {
            // Without room for the end frame, the payload's room reaches the protected page.
            const auto tight =
                out_.room(std::min(frame::header_size + plain.size(), packed.size() - 1));
            CHECK(fails_with(errc::over_limit,
                             [&] { compress_into(in_.copy(plain), tight, {.level = level}); }));
        }
        const auto restored = out_.room(plain.size());
        CHECK(decompress_into(in_.copy(packed), restored) == plain.size());
        CHECK(same(restored, plain));

        // In an archive the end frame follows. Alone, a payload reaches the protected page.
        const bytes first = frames_of(packed).front();
        CHECK(same(decode_frame(in_.copy(first)), plain));
        CHECK(fails_with(errc::truncated, [&] {
            decompress_into(in_.copy(std::span(packed).first(packed.size() - 64)), restored);
        }));
    }

    void stream_seek_and_recover(const bytes& plain, int level) {
        bytes packed;
        encoder writer(into(packed), {.level = level, .block_size = min_block_size});
        writer.write(in_.copy(plain));
        writer.finish();
        bytes decoded;
        decoder reader(into(decoded));
        for (const bytes& each : frames_of(packed)) {
            reader.write(in_.copy(each));
        }
        reader.finish();
        CHECK(same(decoded, plain));

        const auto sought = out_.room(plain.size() - 1);
        CHECK(archive(in_.copy(packed)).read(1, sought) == sought.size());
        CHECK(same(sought, std::span(plain).subspan(1)));
        bytes recovered;
        recover(in_.copy(std::span(packed).first(packed.size() - 30)), into(recovered));
        CHECK(same(recovered, plain));
    }

    void inspect(const bytes& plain) {
        const auto code = huffman_code::from_counts(count_bytes(in_.copy(plain)));
        CHECK(same(code.decode(code.encode(in_.copy(plain))), plain));
        CHECK_FALSE(is_archive(in_.copy(plain)));
    }

private:
    guarded_memory in_;
    guarded_memory out_;
};

template <class Action>
void for_each_kernel_and_edge(const Action& action) {
    for (const kernels::kernel* kernel : kernels::available()) {
        for (const edge touched : {edge::start, edge::end}) {
            INFO(std::string(kernel->name),
                 std::string(touched == edge::start ? ", after" : ", before"), " the page");
            const kernels::scoped_choice choice(*kernel);
            guarded_calls calls(touched);
            action(calls);
        }
    }
}

TEST_CASE("level 1 stays within its buffers at every size around a vector and a strip") {
    std::vector<std::size_t> sizes = {511,   512,   513,        1023,       1024,       32767,
                                      32768, 32769, 32768 + 63, 32768 + 64, 32768 + 128};
    for (std::size_t size = 0; size <= 200; ++size) {
        sizes.push_back(size);
    }
    for_each_kernel_and_edge([&](guarded_calls& calls) {
        for (const std::size_t size : sizes) {
            INFO(size, " bytes");
            calls.round_trip(skewed_bytes(size, 2 + size % 127, size), 1);
            calls.round_trip(log_bytes(size), 1);
            calls.inspect(log_bytes(size));
        }
    });
}

TEST_CASE("every level stays within its buffers on every sort of input") {
    for_each_kernel_and_edge([](guarded_calls& calls) {
        for (int level = min_level; level <= max_level; ++level) {
            const auto shift = static_cast<std::size_t>(level);
            for (const std::size_t size : {3 + shift, 60 + shift, 1020 + shift}) {
                for (const named_input& each : varied_inputs(size)) {
                    INFO("level ", level, ", ", size, " bytes of ", each.name);
                    calls.round_trip(each.plain, level);
                }
            }
            calls.round_trip(varied_log_bytes(17'000 + shift), level);
        }
    });
}

TEST_CASE("streaming, seeking and recovery stay within their buffers") {
    for_each_kernel_and_edge([](guarded_calls& calls) {
        for (const int level : {1, 2, 6}) {
            bytes plain = mixed_bytes(2048);
            append(plain, varied_log_bytes(1024));
            calls.stream_seek_and_recover(plain, level);
        }
    });
}

}  // namespace
}  // namespace huffstream::test
