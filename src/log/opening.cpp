#include "log/opening.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

namespace huffstream::logs {
namespace {

/// Lines wait while the archive's end is verified, and this takes about a tenth of a second.
constexpr std::uint64_t verified_plain_size = std::uint64_t{128} << 20;

/// One failed read may pass. A bad sector does not.
constexpr unsigned most_unreadable_tries = 3;

int errno_of(const error& problem) noexcept {
    const auto* const failed_call = dynamic_cast<const platform::system_error*>(&problem);
    return failed_call != nullptr ? failed_call->cause() : 0;
}

/// Whether it has frames after a beginning that is lost. Other files hold frames too, as a tar file
/// may, but those have neither an archive's name nor zeros at the start.
bool has_lost_beginning(const live_file& file, const std::string& path) {
    buffer room;
    const byte_span start = room.room(std::min<std::uint64_t>(
        platform::size_of(file.reader()->get()), frame::max_size + 2 * frame::header_size));
    const byte_view bytes =
        start.first(source_of(file.reader()->get()).fill(0, std::as_writable_bytes(start)));
    return !bytes.empty() && (bytes[0] == 0 || path.ends_with(".hfs")) &&
           frame::find_sealed_header(bytes);
}

}  // namespace

std::unique_ptr<live_file> opener::try_open(bool is_first) {
    while (std::unique_ptr<live_file> file = name_->try_lock(source_)) {
        try {
            file->mend(name_->notify(), false, verified_plain_size);
            unreadable_tries_ = 0;
            return file;
        } catch (const error& fault) {
            if (!is_beyond_mending(fault, *file, is_first)) {
                throw;
            }
            name_->set_aside(fault, file);
        }
    }
    return nullptr;
}

bool opener::is_beyond_mending(const error& fault, const live_file& file, bool is_first) {
    if (fault.code() == errc::io) {
        const bool is_unreadable =
            errno_of(fault) == EIO && std::string_view(fault.what()).starts_with("cannot read");
        return is_unreadable && ++unreadable_tries_ % most_unreadable_tries == 0;
    }
    return !is_first || fault.code() == errc::corrupt ||
           (fault.code() == errc::not_an_archive && has_lost_beginning(file, name_->path()));
}

void refuse_other_data(const std::string& path) {
    const platform::descriptor file = open_if_there(path);
    const auto start = file ? source_of(file.get()).signature() : std::vector<std::byte>();
    if (!start.empty() && start.front() != std::byte{0} && !is_archive(start)) {
        throw frame::foreign(as_numbers(start));
    }
}

bool is_mistake(const error& problem) noexcept {
    // Any other cause is waited out, since giving up would take the program down.
    constexpr std::array mistakes = {ENOENT, ENOTDIR, EISDIR, ELOOP, ENAMETOOLONG,
                                     EACCES, EPERM,   EROFS,  EINVAL};
    return problem.code() != errc::io ||
           std::find(mistakes.begin(), mistakes.end(), errno_of(problem)) != mistakes.end();
}

}  // namespace huffstream::logs
