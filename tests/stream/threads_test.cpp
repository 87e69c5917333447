#include <atomic>
#include <chrono>
#include <set>
#include <stdexcept>
#include <thread>

#include <sched.h>

#include <doctest/doctest.h>

#include <huffstream/archive.hpp>

#include "stream/archives.hpp"
#include "stream/fetch.hpp"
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

/// Feeds `coder` as the command does, from a file that was `claimed` bytes long when it was opened.
/// Returns how much of it was fetched.
template <class Coder>
std::uint64_t feed_file(Coder& coder, const bytes& file, std::uint64_t claimed,
                        std::uint64_t stop_at = to_end, std::uint64_t bad_from = to_end) {
    const auto read = [&file, bad_from](std::uint64_t position, std::span<std::byte> out) {
        if (position + out.size() > bad_from) {
            throw error(errc::io, "a bad sector");
        }
        const auto rest = std::span(file).subspan(std::min<std::size_t>(position, file.size()));
        const std::size_t size = std::min({rest.size(), out.size(), std::size_t{50'000}});
        std::copy_n(rest.begin(), size, out.begin());
        return size;
    };
    const std::uint64_t taken = stream::fetch::into(
        coder, {read, 0, claimed, [=](std::uint64_t position) { return position < stop_at; }});
    REQUIRE(taken <= file.size());
    coder.write(std::span(file).subspan(taken));
    coder.finish();
    return taken;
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

TEST_CASE(
    "threads: fetching gives the same archive, though the file grows, shrinks or is stopped") {
    const bytes plain = log_bytes(3'000'000);
    const bytes expected = compress(plain);
    for (const std::uint64_t claimed : {3'000'000, 2'500'000, 3'100'000, 9'000'000}) {
        for (const std::uint64_t stop_at : {std::uint64_t{1'000'000}, to_end}) {
            bytes archive;
            encoder coder(into(archive), {.threads = 2});
            const std::uint64_t taken = feed_file(coder, plain, claimed, stop_at);
            CHECK(archive == expected);
            CHECK((taken >= 1'000'000) == (stream::usable_threads(2) == 2));
            CHECK((stop_at == to_end || taken < 1'200'000));
        }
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
            claimed -= random.below(400'000);
        } else if (round % 4 == 2) {
            file.resize(random.below(file.size()));
        } else if (round % 4 == 3) {
            file[random.below(file.size())] ^= std::byte{1};
        }
        const std::uint64_t stop_at = round % 8 == 4 ? random.below(file.size()) : to_end;
        outcome got;
        decoder coder(into(got.plain), {.threads = 2});
        got.fault = error_of([&] { feed_file(coder, file, claimed, stop_at); });
        const outcome expected = decoded(file);
        CHECK(got.plain == expected.plain);
        CHECK(std::string(got.fault ? got.fault->what() : "") ==
              (expected.fault ? expected.fault->what() : ""));
    }
}

TEST_CASE("threads: a fetch that fails leaves the blocks before it, and no end frame" *
          doctest::skip(stream::usable_threads(2) < 2)) {
    const bytes plain = log_bytes(30 << 17);
    bytes archive;
    encoder writer(into(archive), {.threads = 2});
    CHECK(fails_with(errc::io, [&] { feed_file(writer, plain, plain.size(), to_end, 9 << 17); }));
    CHECK(fails_with(errc::io, [&] { writer.finish(); }));
    CHECK(decoded(archive).says(errc::truncated, archive.size(), "end frame"));
    CHECK(decoded(archive).plain == log_bytes(9 << 17));

    const bytes file = compress(plain);
    bytes restored;
    decoder reader(into(restored), {.threads = 2});
    const std::uint64_t bad_from = archive.size() + 999;
    CHECK(fails_with(errc::io, [&] { feed_file(reader, file, file.size(), to_end, bad_from); }));
    CHECK(restored.size() >= 8 << 17);  // the failed read may have been for two frames
    CHECK(restored == log_bytes(restored.size()));
}
