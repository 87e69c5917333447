#include "io/file_output.hpp"

#include <cerrno>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"
#include "io/removal.hpp"

namespace huffstream::cli {
namespace {

constexpr std::string_view name_is_taken = "already exists; -f overwrites it";

}  // namespace

file_output::file_output(const std::string& path, const input& source, rules how)
    : output(printable(path), descriptor()), path_(path), source_(source), rules_(how) {
    // Before the work, not only after it.
    if (check_name()) {
        check_replaceable(path_, name());
    }
    naming(name(), [&] {
        adopt(how.copy_attributes ? temporary_.emplace(path).release()
                                  : temporary_.emplace(path, source.file()).release());
    });
}

bool file_output::check_name() const {
    if (!platform::link_status_at(path_)) {
        if (errno != ENOENT) {
            throw system_failure(name(), "create");
        }
        return false;
    }
    if (!rules_.overwrite) {
        throw failure(name(), name_is_taken);
    }
    return true;
}

void file_output::commit(bool durable) {
    finish_writing();
    const file_status& status = source_.status();
    // In a folder such as /tmp, we might not be allowed to rename a file that we have given away.
    descriptor awaits_owner;
    if (rules_.copy_attributes) {
        platform::copy_attributes_but_owner(source_.file(), status, file());
        if (platform::status_of(file()).st_uid != status.st_uid &&
            platform::is_in_sticky_folder(path_)) {
            awaits_owner = platform::duplicate(file());
        } else {
            platform::copy_owner(status, file());
        }
    }
    // A power cut must not swap an old file for an empty one either.
    if (check_name() || durable) {
        sync();
    }
    close();
    naming(name(), [&] { take_name(temporary_.value()); });
    if (awaits_owner) {
        platform::copy_owner(status, awaits_owner.get());
    }
    if (durable) {
        sync_folder(path_);
    }
}

void file_output::take_name(platform::temporary_file& temporary) const {
    // Tried first even with -f, since `--append` may create the file at any moment.
    if (temporary.take_name_if_free()) {
        return;
    }
    if (!rules_.overwrite) {
        throw failure(name(), name_is_taken);
    }
    replace_unless_held(path_, name(), [&] { temporary.replace(); });
}

}  // namespace huffstream::cli
