#include <atomic>
#include <chrono>
#include <set>
#include <stdexcept>
#include <thread>

#include <sched.h>

#include <doctest/doctest.h>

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

TEST_CASE("threads: the affinity mask limits their number") {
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
