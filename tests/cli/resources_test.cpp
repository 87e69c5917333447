// -T0 keeps within the limits on memory and processors.

#include <doctest/doctest.h>

#include <huffstream/platform/resources.hpp>

#include "cli/harness.hpp"

namespace huffstream::test {
namespace {

/// Defines `put FILE LINE...`, for making up the kernel's files.
const std::string put = R"(put() { mkdir -p "${1%/*}"; printf '%s\n' "${@:2}" > "$1"; };)";

}  // namespace

TEST_CASE("-T0 works wherever -T1 does" * NEEDS("ulimit+cores")) {
    const sandbox box;
    box.write("a", log_text(13'000'000));
    REQUIRE(box.run("head -c 50M /dev/urandom | huffstream -B16M > large.hfs") == succeeds());
    for (const std::string limit : {"-v", "-d"}) {
        CAPTURE(limit);
        CHECK(box.run("ulimit " + limit + " 70000; huffstream -6 -c a > /dev/null") == succeeds());
        CHECK(box.run("ulimit " + limit + " 70000; huffstream -B16M < large.hfs > /dev/null") ==
              succeeds());
        CHECK(box.run("ulimit " + limit + " 60000; huffstream -t large.hfs") == succeeds());
    }
}

TEST_CASE("-T0 starts only the threads that the limits allow" *
          NEEDS("strace+linux+cores+ulimit+mounts")) {
    const sandbox box;
    box.write("a", log_text(3'000'000));
    box.write("a.hfs", archive_of(box.read("a")));
    const auto starts_thread = [&](const std::string& limits, const std::string& job) {
        box.write("limited",
                  put + "put ./groups 0::/a/b; put tree/a/b/cgroup.controllers;" + limits +
                      "; mount --bind groups /proc/$$/cgroup; mount --bind tree /sys/fs/cgroup;"
                      "exec huffstream " +
                      job);
        REQUIRE(box.run("rm -rf tree;" + traced("-o trace -e trace=/^clone") +
                        "unshare -m bash -e limited") == succeeds());
        return contains(box.read("trace"), "CLONE_THREAD");
    };
    for (const std::string job : {"-f a -o b", "-t a.hfs"}) {
        CAPTURE(job);
        CHECK(starts_thread("put tree/a/cpu.max '150000 100000'; put tree/a/memory.max 999999999",
                            job));
        CHECK(starts_thread("ulimit -v 1000000", job));
        CHECK(!starts_thread("ulimit -v 1000000 -s 900000", job));
        CHECK(!starts_thread("put tree/a/cpu.max '50000 100000'", job));
        CHECK(!starts_thread("put tree/a/b/memory.max 3000000", job));
        CHECK(starts_thread("put tree/a/cpu.max '50000 100000'", "-T2 " + job));
    }
}

TEST_CASE("control groups of both versions are read up to the top" * NEEDS("linux")) {
    const auto limits_of = [](const std::string& files) {
        const sandbox box;
        REQUIRE(box.run(put + files) == succeeds());
        const platform::group_limits limits = platform::read_group_limits(box.path("."));
        return std::pair(limits.cores, limits.memory);
    };
    using limits = std::pair<std::uint64_t, std::uint64_t>;
    CHECK(limits_of(
              "put proc/self/cgroup 0::/a/b:c; cd $(mkdir -p sys/fs/cgroup; echo $_);"
              "put a/b:c/cgroup.controllers; put a/b:c/cpu.max 'max 100000';"
              "put a/b:c/memory.max max; put a/b:c/memory.high 9000; put ./cpu.max '250 100';"
              "put a/memory.max 10000; put a/memory.stat 'anon 3000' 'file 5000' 'anon_thp 9'") ==
          limits(3, 7000));
    // A container that sees only its own part of each tree, mounted in an unusual place.
    CHECK(
        limits_of(
            "put proc/self/cgroup 4:memory:/box/a 3:cpuset:/ 2:cpu,cpuacct:/box/a;"
            "put proc/self/mountinfo '1 0 0:1 / /set rw - cgroup cgroup rw,cpuset'"
            " '2 0 0:2 /box /c rw shared:1 - cgroup cgroup rw,cpu,cpuacct'"
            " '3 0 0:3 /bo /other rw - cgroup cgroup rw,memory'"
            " '4 0 0:3 /box /m rw - cgroup cgroup rw,memory';"
            "put c/a/cpu.cfs_quota_us -1; put c/cpu.cfs_quota_us 200; put c/cpu.cfs_period_us 100;"
            "put m/a/memory.limit_in_bytes 5000; put m/memory.limit_in_bytes "
            "9223372036854771712") == limits(2, 5000));
    const limits none(platform::unlimited, platform::unlimited);
    CHECK(limits_of(":") == none);
    CHECK(limits_of("put proc/self/cgroup junk 0::/; put sys/fs/cgroup/cgroup.controllers;"
                    "put sys/fs/cgroup/cpu.max '5 0'; put sys/fs/cgroup/memory.max ''") == none);
}

}  // namespace huffstream::test
