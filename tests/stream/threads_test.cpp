#include <atomic>
#include <chrono>
#include <set>
#include <stdexcept>
#include <thread>

#include <sched.h>

#include <doctest/doctest.h>

#include <huffstream/extract.hpp>

#include "stream/archives.hpp"
#include "stream/pool.hpp"
#include "stream/settings.hpp"

using namespace huffstream;
using namespace huffstream::test;

namespace {

/// Waits for another thread. The limit only keeps a failure from hanging.
bool comes_true(const std::function<bool()>& condition) {
    for (int waited = 0; waited < 120'000 && !condition(); ++waited) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return condition();
}

/// A file that was `claimed` bytes long when it was opened, and cannot be read from `bad_from` on.
byte_source file_of(const bytes& file, std::uint64_t claimed, std::uint64_t bad_from = to_end) {
    const auto read = [&file, bad_from](std::uint64_t position, std::span<std::byte> out) {
        if (position + out.size() > bad_from) {
            throw error(errc::io, "a bad sector");
        }
        return byte_source::memory(file).read(position,
                                              out.first(std::min<std::size_t>(out.size(), 50'000)));
    };
    return byte_source::positioned(read, [claimed] { return claimed; });
}

}  // namespace

TEST_CASE("threads: the pool delivers in order and stops at the first job that fails") {
    for (const unsigned threads : {2, 3, 8}) {
        std::vector<int> slots(stream::pool::slot_count(threads));
        std::vector<int> delivered;
        stream::pool pool(
            threads,
            [&](std::size_t slot, unsigned) {
                std::this_thread::sleep_for(std::chrono::microseconds(slots[slot] * 37 % 200));
                if (slots[slot] >= 300) {
                    throw std::runtime_error(std::to_string(slots[slot]));
                }
            },
            [&](std::size_t slot) { delivered.push_back(slots[slot]); });
        const auto submit_all = [&] {
            for (int job = 0; job < 400; ++job) {
                slots.at(pool.acquire(job % 7 == 0 ? 1 << 20 : 1)) = job;
                pool.submit();
            }
            pool.drain();
        };
        CHECK_THROWS_WITH(submit_all(), "300");
        CHECK(delivered.size() == 300);
        CHECK(std::ranges::is_sorted(delivered));
    }
}

TEST_CASE("threads: the archive and its contents do not depend on their number") {
    const bytes plain = joined({log_bytes(3'000'000), random_bytes(300'000), bytes(200'000)});
    for (const std::size_t block_size : {4096, 20000, 131072, 1 << 20}) {
        const bytes expected = compress(plain, {.block_size = block_size});
        for (const unsigned threads : {0, 2, 5}) {
            const params settings = {.block_size = block_size, .threads = threads};
            CHECK(compress(plain, settings) == expected);
            bytes archive;
            encoder coder(into(archive), settings);
            feed(coder, plain, 200'000);
            coder.finish();
            CHECK(archive == expected);
            CHECK(decoded(archive, 200'000, threads).plain == plain);
        }
    }
}

TEST_CASE("threads: finished work arrives while the caller does nothing") {
    const bytes plain = log_bytes(24 << 17);
    const bytes archive = compress(plain);
    std::atomic<std::size_t> frames = 0;
    encoder writer([&](auto) { ++frames; }, {.threads = 2});
    writer.write(plain);
    CHECK(comes_true([&] { return frames == 24; }));

    std::atomic<std::size_t> restored = 0;
    decoder reader([&](auto piece) { restored += piece.size(); }, {.threads = 2});
    reader.write(archive);
    CHECK(comes_true([&] { return restored == plain.size(); }));
}

TEST_CASE("threads: the earliest fault is the one reported, after all that precedes it") {
    const bytes plain = log_bytes(30 << 17);
    auto frames = frames_of(compress(plain));
    frames[20][5000] ^= std::byte{4};
    frames[22][0] ^= std::byte{4};
    const outcome result = decoded(joined(frames), 1 << 22, 2);
    frames.resize(20);
    CHECK(result.says(errc::corrupt, joined(frames).size(), "damaged"));
    CHECK(result.plain == log_bytes(20 << 17));
}

TEST_CASE("threads: a sink's exception reaches the caller, and the sink is not called again") {
    int calls = 0;
    encoder coder(
        [&](auto) {
            if (++calls >= 15) {
                throw error(errc::io, "the disk is full");
            }
        },
        {.threads = 2});
    CHECK(fails_with(errc::io, [&] {
        coder.write(log_bytes(30 << 17));
        coder.finish();
    }));
    CHECK(calls == 15);
}

TEST_CASE("threads: none is started for a small input") {
    std::set<std::thread::id> callers;
    encoder coder([&](auto) { callers.insert(std::this_thread::get_id()); }, {.threads = 2});
    coder.write(log_bytes(7 << 17));
    CHECK(callers == std::set{std::this_thread::get_id()});

    stream::pool pool(2, nullptr, nullptr);
    CHECK(!pool.wants(512 << 10));
    CHECK(pool.wants(512 << 10));
    CHECK(!pool.wants(1024));
}

TEST_CASE("threads: the affinity mask limits their number" *
          doctest::skip(std::getenv("HUFFSTREAM_POSIX_ONLY") != nullptr)) {
    unsigned usable = 0;
    std::thread([&] {
        cpu_set_t one;
        CPU_ZERO(&one);
        CPU_SET(sched_getcpu(), &one);
        sched_setaffinity(0, sizeof one, &one);
        usable = std::max(stream::usable_threads(0), stream::usable_threads(8));
    }).join();
    CHECK(usable == 1);
}

TEST_CASE(
    "threads: fetching gives the same archive, though the file grows, shrinks or is stopped") {
    const bytes plain = log_bytes(3'000'000);
    const bytes expected = compress(plain);
    for (const std::uint64_t claimed : {3'000'000, 2'500'000, 3'100'000, 9'000'000}) {
        for (const std::uint64_t stop_at : {std::uint64_t{1'000'000}, to_end}) {
            bytes archive;
            encoder coder(into(archive), {.threads = 2});
            const std::uint64_t taken = coder.write_from(
                file_of(plain, claimed), [&](std::uint64_t done) { return done < stop_at; });
            CHECK((stop_at == to_end ? taken == plain.size() : taken - stop_at < 200'000));
            coder.write(std::span(plain).subspan(taken));
            coder.finish();
            CHECK(archive == expected);
        }
    }
}

TEST_CASE("threads: one refusal stops write_from") {
    const bytes plain = log_bytes(3'000'000);
    for (const unsigned threads : {1U, 2U}) {
        CAPTURE(threads);
        bytes archive;
        encoder coder(into(archive), {.threads = threads});
        int calls = 0;
        const std::uint64_t taken = coder.write_from(file_of(plain, plain.size()),
                                                     [&](std::uint64_t) { return ++calls != 3; });
        CHECK(calls == 3);
        CHECK(taken < plain.size());
    }
}

TEST_CASE("threads: fetching gives the same contents and the same errors as writing") {
    const bytes start = log_bytes(1'500'000);
    const bytes whole = joined({compress(start), compress(log_bytes(99'000), {.block_size = 4096}),
                                compress(bytes(400'000)), compress(start, {.block_size = 1 << 19}),
                                compress(random_bytes(700'000)), bytes(100)});
    random_source random(3);
    for (int round = 0; round < 40; ++round) {
        CAPTURE(round);
        bytes file = whole;
        std::uint64_t claimed = file.size();
        if (round % 4 == 1) {
            file.resize(claimed -= random.below(400'000));
        } else if (round % 4 == 2) {
            file.resize(random.below(file.size()));
        } else if (round % 4 == 3) {
            file[random.below(file.size())] ^= std::byte{1};
        }
        outcome got;
        got.fault = error_of(
            [&] { extract(file_of(file, claimed), into(got.plain), read_options().threads(2)); });
        const outcome expected = decoded(file);
        CHECK(got.plain == expected.plain);
        REQUIRE(got.fault.has_value() == expected.fault.has_value());
        if (expected.fault) {
            // Only the reader of a file can tell that it has shrunk.
            const std::string words = claimed > file.size() ? "" : expected.fault->what();
            CHECK(got.says(static_cast<errc>(expected.fault->code().value()),
                           expected.fault->offset(), words));
        }
    }
}

TEST_CASE("threads: a fetch that fails leaves the blocks before it, and no end frame" *
          doctest::skip(stream::usable_threads(2) < 2)) {
    const bytes plain = log_bytes(30 << 17);
    bytes archive;
    encoder writer(into(archive), {.threads = 2});
    CHECK(fails_with(errc::io, [&] { writer.write_from(file_of(plain, plain.size(), 9 << 17)); }));
    CHECK(fails_with(errc::io, [&] { writer.finish(); }));
    CHECK(decoded(archive).says(errc::truncated, archive.size(), "end frame"));
    CHECK(decoded(archive).plain == log_bytes(9 << 17));

    const bytes file = compress(plain);
    bytes restored;
    const std::uint64_t bad_from = archive.size() + 999;
    CHECK(fails_with(errc::io, [&] {
        extract(file_of(file, file.size(), bad_from), into(restored), read_options().threads(2));
    }));
    CHECK(restored.size() >= 8 << 17);  // the failed read may have been for two frames
    CHECK(restored == log_bytes(restored.size()));
}
