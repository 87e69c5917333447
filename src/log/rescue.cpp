#include "log/rescue.hpp"

#include <cstdio>
#include <future>
#include <vector>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/signals.hpp>

#include "log/archive_name.hpp"
#include "stream/ledger.hpp"

namespace huffstream::logs {
namespace {

/// Returns the new file's name, or nothing if it failed.
std::optional<std::string> try_save(std::vector<backlog::entry>& frames, const std::string& path) {
    platform::descriptor file;
    std::string name;
    try {
        name = take_dated_name(path, "unsaved", [&](const std::string& offered) {
            file = platform::create_private_file(offered);
            return static_cast<bool>(file);
        });
        const auto put = [&](byte_view bytes) {
            platform::write_all(file.get(), std::as_bytes(bytes));
        };
        stream::ledger sums;
        for (backlog::entry& each : frames) {
            sums.append(each.fields);
            frame::write_header(each.fields, byte_span(each.bytes).first<frame::header_size>());
            put(each.bytes);
            if (sums.index_due()) {
                put(sums.take_index());
            }
        }
        put(sums.take_ending());
        platform::sync_file(file.get());
        platform::sync_folder_of(name);
        return name;
    } catch (const error&) {
        if (file) {
            std::remove(name.c_str());
        }
        return std::nullopt;
    }
}

}  // namespace

std::string rescue(backlog& queue, const std::string& path) {
    std::vector<backlog::entry> frames;
    std::uint64_t size = 0;
    std::uint64_t lines = 0;
    while (queue.front() != nullptr) {
        if (backlog::entry next = queue.pop(); next.fields.is_data()) {
            size += next.fields.plain_size;
            lines += next.fields.newlines;
            frames.push_back(std::move(next));
        }
    }
    if (frames.empty()) {
        return {};
    }
    const auto save = [&] {
        platform::block_size_limit_signal();  // so this has a thread of its own, if it can
        const auto beside = try_save(frames, path);
        return beside ? beside
                      : try_save(frames, platform::temporary_folder() + platform::leaf_of(path));
    };
    const std::optional<std::string> name =
        std::async(std::launch::async | std::launch::deferred, save).get();
    return "the last " + count_of(lines, "line") + " (" + count_of(size, "byte") + ") " +
           (name ? "went to " + *name + " instead" : "could be saved nowhere, and are lost");
}

}  // namespace huffstream::logs
