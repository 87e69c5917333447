// Linux's control groups, in both versions. The files are described in the kernel's
// Documentation/admin-guide/cgroup-v2.rst and cgroup-v1.

#include <charconv>
#include <vector>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/resources.hpp>

#include "platform/calls.hpp"
#include "platform/system.hpp"

namespace huffstream::platform {

#if HUFFSTREAM_LINUX

namespace {

std::vector<std::string_view> split_at(char separator, std::string_view text) {
    std::vector<std::string_view> parts;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
        end = text.find(separator);
        parts.push_back(text.substr(0, end));
    }
    return parts;
}

bool lists_word(std::string_view list, std::string_view word) {
    const auto words = split_at(',', list);
    return std::find(words.begin(), words.end(), word) != words.end();
}

/// "max", "-1" and version 1's nearly 2^63 all stand for no limit, and so does a missing file.
std::uint64_t leading_number(std::string_view text) noexcept {
    std::uint64_t number = unlimited;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number >> 62U != 0 ? unlimited : number;
}

std::uint64_t number_in(const std::string& path) {
    return leading_number(read_small_file(path));
}

void limit_cores(std::uint64_t quota, std::uint64_t period, group_limits& limits) noexcept {
    if (quota != unlimited && period != unlimited && period != 0) {
        limits.cores = std::min(limits.cores, (quota + period - 1) / period);
    }
}

/// `counters` name the lines of memory.stat for memory that the kernel cannot simply drop.
void limit_memory(std::uint64_t limit, const std::string& folder,
                  const std::array<std::string_view, 2>& counters, group_limits& limits) {
    if (limit == unlimited) {
        return;
    }
    const std::string statistics = read_small_file(folder + "/memory.stat");
    for (const std::string_view line : split_at('\n', statistics)) {
        for (const std::string_view counter : counters) {
            if (line.starts_with(counter)) {
                limit -= std::min(limit, leading_number(line.substr(counter.size())));
            }
        }
    }
    limits.memory = std::min(limits.memory, limit);
}

void read_version_2(const std::string& folder, group_limits& limits) {
    const std::string cpu = read_small_file(folder + "/cpu.max");
    limit_cores(leading_number(cpu), leading_number(cpu.substr(cpu.find(' ') + 1)), limits);
    // Above memory.high the process lives, but crawls.
    limit_memory(std::min(number_in(folder + "/memory.max"), number_in(folder + "/memory.high")),
                 folder, {"anon ", "shmem "}, limits);
}

void read_version_1_cpu(const std::string& folder, group_limits& limits) {
    if (const std::uint64_t quota = number_in(folder + "/cpu.cfs_quota_us"); quota != unlimited) {
        limit_cores(quota, number_in(folder + "/cpu.cfs_period_us"), limits);
    }
}

void read_version_1_memory(const std::string& folder, group_limits& limits) {
    limit_memory(number_in(folder + "/memory.limit_in_bytes"), folder,
                 {"total_rss ", "total_shmem "}, limits);
}

/// One tree of groups.
struct hierarchy {
    /// Empty for version 2, which has all controllers in one tree.
    std::string_view controller;
    std::string_view usual_place;
    /// A file that every group has, by which the usual place is known to be in use.
    std::string_view landmark;
    void (*read)(const std::string& folder, group_limits& limits);
};

constexpr std::array<hierarchy, 3> hierarchies = {{
    {"cpu", "/sys/fs/cgroup/cpu", "/cpu.shares", read_version_1_cpu},
    {"memory", "/sys/fs/cgroup/memory", "/memory.stat", read_version_1_memory},
    {"", "/sys/fs/cgroup", "/cgroup.controllers", read_version_2},
}};

/// Where a tree is mounted, and a group's path below that.
struct group_place {
    std::string mount;
    std::string path;
};

std::optional<group_place> find_group(const std::string& root, const hierarchy& tree,
                                      std::string_view group) {
    // The list of mounts is slow to read, so the usual place is tried first.
    group_place usual{root + std::string(tree.usual_place), std::string(group)};
    if (status_at(usual.mount + usual.path + std::string(tree.landmark))) {
        return usual;
    }
    const std::string mounts = read_small_file(root + "/proc/self/mountinfo");
    for (const std::string_view line : split_at('\n', mounts)) {
        // 36 32 0:33 /docker/1f /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory
        const auto fields = split_at(' ', line);
        if (fields.size() < 10) {
            continue;
        }
        const std::string_view type = fields[fields.size() - 3];
        const bool is_tree = tree.controller.empty()
                                 ? type == "cgroup2"
                                 : type == "cgroup" && lists_word(fields.back(), tree.controller);
        // A container may see only the part of the tree that starts at its own group.
        const std::string_view top = fields[3] == "/" ? "" : fields[3];
        if (is_tree && (std::string(group) + '/').starts_with(std::string(top) + '/')) {
            return group_place{root + std::string(fields[4]),
                               std::string(group.substr(top.size()))};
        }
    }
    return std::nullopt;
}

/// The process's group in a tree, from lines such as "4:cpu,cpuacct:/a/b". The top one is "".
std::optional<std::string_view> group_in(const hierarchy& tree, std::string_view memberships) {
    for (const std::string_view line : split_at('\n', memberships)) {
        const auto fields = split_at(':', line);
        if (fields.size() >= 3 && lists_word(fields[1], tree.controller)) {
            const std::string_view group = line.substr(fields[0].size() + fields[1].size() + 2);
            return group == "/" ? "" : group;
        }
    }
    return std::nullopt;
}

}  // namespace

group_limits read_group_limits(const std::string& root) {
    const std::string memberships = read_small_file(root + "/proc/self/cgroup");
    group_limits limits;
    int trees_found = 0;
    for (const hierarchy& tree : hierarchies) {
        // A controller serves one tree only, so version 2 has nothing to add to the other two.
        const auto group = trees_found < 2 ? group_in(tree, memberships) : std::nullopt;
        auto place = group ? find_group(root, tree, *group) : std::nullopt;
        if (!place) {
            continue;
        }
        ++trees_found;
        tree.read(place->mount + place->path, limits);
        while (place->path.starts_with('/')) {
            place->path.erase(place->path.rfind('/'));
            tree.read(place->mount + place->path, limits);
        }
    }
    return limits;
}

#else

group_limits read_group_limits(const std::string& /*root*/) {
    return {};
}

#endif

}  // namespace huffstream::platform
