#include <huffstream/appender.hpp>

#include <chrono>
#include <thread>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "log/archive_name.hpp"
#include "stream/sticky_failure.hpp"

namespace huffstream {

struct append_options::fields {
    int source = platform::no_source;
    notice_handler notify;
};

append_options::append_options() : fields_(std::make_unique<fields>()) {}
append_options::append_options(const append_options& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}
append_options& append_options::operator=(const append_options& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}
append_options::~append_options() = default;

append_options& append_options::permissions_from(int descriptor) {
    fields_->source = descriptor;
    return *this;
}

append_options& append_options::on_notice(notice_handler handler) {
    fields_->notify = std::move(handler);
    return *this;
}

class appender::state {
public:
    state(const std::string& path, int source, notice_handler notify)
        : name_(path, std::move(notify)) {
        lock(source);
        file_->mend(name_.notify(), false);
    }

    void write_frames(byte_view frames) {
        while (!frames.empty()) {
            const auto fields = frames.size() < frame::header_size
                                    ? std::nullopt
                                    : frame::try_read_header(frames.first<frame::header_size>());
            if (!fields || fields->frame_size() > frames.size()) {
                throw error(errc::invalid_argument, "an appender takes only whole frames");
            }
            while (!try_write(*fields, frames.first(fields->frame_size()))) {
            }
            frames = frames.subspan(fields->frame_size());
        }
    }

    void sync() {
        platform::sync_file(sound_file().reader()->get());
        if (!has_synced_name_) {
            platform::sync_folder_of(platform::link_target(name_.path()));
            has_synced_name_ = true;
        }
    }

    void close() {
        if (is_closed_) {
            return;
        }
        while (sound_file().is_unfinished() && !file_->end_stream()) {
        }
        sync();
        file_->close_writer();
        file_.reset();
        is_closed_ = true;
    }

    [[nodiscard]] int handle() const noexcept { return file_ ? file_->reader()->get() : -1; }

    stream::sticky_failure guard;

private:
    void lock(int source) {
        using namespace std::chrono_literals;
        // A writer that was told to stop takes a moment to go. A remover may have to sync first.
        constexpr auto wait_for_writer = 400ms;
        constexpr auto wait_for_remover = 10s;
        constexpr auto pause = 10ms;
        for (auto waited = 0ms;; waited += pause) {
            file_ = name_.try_lock(source);
            if (file_) {
                has_synced_name_ = false;
                return;
            }
            if (waited >= (name_.was_guarded() ? wait_for_remover : wait_for_writer)) {
                throw error(errc::io, "is locked by another writer");
            }
            std::this_thread::sleep_for(pause);
        }
    }

    logs::live_file& sound_file() {
        if (is_closed_) {
            throw error(errc::invalid_argument, "the appender is already closed");
        }
        while (true) {
            if (!file_) {
                lock(platform::no_source);
            }
            const logs::change what = file_->inspect(name_.path());
            if (what == logs::change::none) {
                return *file_;
            }
            name_.respond(what, file_);
        }
    }

    /// The file's own ledger makes the index and end frames.
    bool try_write(const frame::header& fields, byte_view bytes) {
        logs::live_file& file = sound_file();
        if (fields.is_listed()) {
            return file.add(fields, bytes);
        }
        return fields.kind == frame::kind::end ? file.end_stream() : file.add_index_if_due();
    }

    logs::archive_name name_;
    std::unique_ptr<logs::live_file> file_;
    bool has_synced_name_ = false;
    bool is_closed_ = false;
};

appender::appender(const std::string& path, const append_options& options)
    : state_(std::make_unique<state>(path, options.fields_->source, options.fields_->notify)) {}

appender::appender(appender&& other) noexcept = default;
appender& appender::operator=(appender&& other) noexcept = default;
appender::~appender() = default;

void appender::write_frames(std::span<const std::byte> frames) {
    state_->guard.run([&] { state_->write_frames(as_numbers(frames)); });
}

sink appender::as_sink() {
    return [target = state_.get()](std::span<const std::byte> frames) {
        target->guard.run([&] { target->write_frames(as_numbers(frames)); });
    };
}

void appender::sync() {
    state_->guard.run([&] { state_->sync(); });
}

void appender::close() {
    state_->guard.run([&] { state_->close(); });
}

int appender::native_handle() const noexcept {
    return state_->handle();
}

}  // namespace huffstream
