#include "tasks/listing.hpp"

#include <array>
#include <string>

#include <huffstream/time_range.hpp>

#include "common/text.hpp"
#include "io/output.hpp"
#include "warnings.hpp"

namespace huffstream::cli {

/// Each archive is `begin`, any number of `frame`s, and then `end` or `fail`.
class listing::layout {
public:
    virtual ~layout() = default;
    virtual void begin(const input& archive) = 0;
    virtual void frame(const frame_info& info) = 0;
    virtual void end(const input& archive, const timed_summary& all) = 0;
    virtual void fail(const error& problem) = 0;
    virtual void finish() = 0;

    void flush() {
        out_.print(waiting_);
        waiting_.clear();
    }

protected:
    void print(std::string_view text) {
        constexpr std::size_t batch_size = std::size_t{64} << 10;
        waiting_ += text;
        if (waiting_.size() >= batch_size) {
            flush();
        }
    }

private:
    output out_;
    std::string waiting_;
};

namespace {

using std::to_string;

/// Every cell is followed by a space, so that one which overflows still stands apart.
template <std::size_t Count>
std::string cells(const std::array<std::size_t, Count>& widths,
                  const std::array<std::string, Count>& texts) {
    std::string row;
    for (std::size_t i = 0; i < Count; ++i) {
        row += align_right(texts[i], widths[i]) + ' ';
    }
    return row + ' ';
}

class table_layout final : public listing::layout {
public:
    void begin(const input& /*archive*/) override {}

    void frame(const frame_info& info) override {
        if (info.number == 0) {
            print(any_printed_ ? "\n" : "");
            print(cells(frame_widths, {"frame", "stream", "position", "size", "offset", "plain",
                                       "lines", "ratio"}) +
                  "kind\n");
            any_printed_ = true;
            needs_heading_ = true;
        }
        print(cells(frame_widths,
                    {to_string(info.number), to_string(info.stream), to_string(info.position),
                     to_string(info.size), to_string(info.offset), to_string(info.plain_size),
                     to_string(info.newlines), ratio_text(info.plain_size, info.size)}) +
              std::string(info.kind) + '\n');
    }

    void end(const input& archive, const timed_summary& all) override {
        const summary& sums = all.sums;
        if (!all.first_time.empty()) {
            print("\ntimes from " + all.first_time + " to " + all.last_time +
                  (all.is_complete ? "\n" : ", where recorded\n"));
        }
        print_sums(sums, archive.name());
        ++archives_;
        total_.streams += sums.streams;
        total_.frames += sums.frames;
        total_.newlines += sums.newlines;
        total_.plain_size += sums.plain_size;
        total_.archive_size += sums.archive_size;
        total_.unfinished = sums.finished() ? total_.unfinished : sums.unfinished;
    }

    void fail(const error& /*problem*/) override {}

    void finish() override {
        if (archives_ > 1) {
            print_sums(total_, "(total)");
        }
    }

private:
    static constexpr std::array<std::size_t, 8> frame_widths = {7, 6, 11, 8, 12, 8, 6, 7};
    static constexpr std::array<std::size_t, 6> archive_widths = {7, 7, 10, 11, 12, 7};

    void print_sums(const summary& sums, const std::string& name) {
        if (needs_heading_) {
            print(any_printed_ ? "\n" : "");
            print(cells(archive_widths,
                        {"streams", "frames", "lines", "compressed", "plain", "ratio"}) +
                  "state       name\n");
            any_printed_ = true;
            needs_heading_ = false;
        }
        print(cells(archive_widths,
                    {to_string(sums.streams), to_string(sums.frames), to_string(sums.newlines),
                     to_string(sums.archive_size), to_string(sums.plain_size),
                     ratio_text(sums.plain_size, sums.archive_size)}) +
              (sums.finished() ? "finished    " : "unfinished  ") + name + '\n');
    }

    summary total_;
    std::uint64_t archives_ = 0;
    bool any_printed_ = false;
    bool needs_heading_ = true;
};

std::string member(std::string_view key, const std::string& value) {
    return json_string(key) + ": " + value;
}

std::string next_member(std::string_view key, const std::string& value) {
    return std::string(", ").append(member(key, value));
}

std::string next_member(std::string_view key, std::uint64_t value) {
    return next_member(key, to_string(value));
}

class json_layout final : public listing::layout {
public:
    explicit json_layout(bool with_frames) : with_frames_(with_frames) {}

    void begin(const input& archive) override {
        print(any_printed_ ? ",\n {" : "[\n {");
        print(member("file", json_string(archive.path())));
        print(with_frames_ ? next_member("frame_list", "[") : "");
        any_printed_ = true;
    }

    void frame(const frame_info& info) override {
        print(info.number == 0 ? "\n  {" : ",\n  {");
        print(member("frame", to_string(info.number)) + next_member("stream", info.stream) +
              next_member("kind", json_string(info.kind)) + next_member("position", info.position) +
              next_member("compressed_size", info.size) + next_member("offset", info.offset) +
              next_member("plain_size", info.plain_size) + next_member("lines", info.newlines) +
              '}');
    }

    void end(const input& /*archive*/, const timed_summary& all) override {
        const summary& sums = all.sums;
        const std::string times =
            all.first_time.empty()
                ? ""
                : next_member("first_time", json_string(all.first_time)) +
                      next_member("last_time", json_string(all.last_time)) +
                      next_member("times_complete", all.is_complete ? "true" : "false");
        const double ratio = static_cast<double>(sums.plain_size) /
                             static_cast<double>(std::max<std::uint64_t>(sums.archive_size, 1));
        close_with(next_member("streams", sums.streams) + next_member("frames", sums.frames) +
                   next_member("lines", sums.newlines) +
                   next_member("compressed_size", sums.archive_size) +
                   next_member("plain_size", sums.plain_size) +
                   next_member("ratio", with_decimals(ratio, 4)) +
                   next_member("finished", sums.finished() ? "true" : "false") + times);
    }

    void fail(const error& problem) override {
        close_with(next_member("error", json_string(problem.what())));
    }

    void finish() override { print(any_printed_ ? "\n]\n" : "[]\n"); }

private:
    void close_with(const std::string& members) {
        print(with_frames_ ? "\n ]" : "");
        print(members + '}');
    }

    bool with_frames_;
    bool any_printed_ = false;
};

}  // namespace

listing::listing(const options& settings)
    : with_frames_(settings.talk == verbosity::verbose),
      with_times_(with_frames_ || settings.json) {
    if (settings.json) {
        layout_ = std::make_unique<json_layout>(with_frames_);
    } else {
        layout_ = std::make_unique<table_layout>();
    }
}

listing::~listing() = default;

void listing::add(const input& archive) {
    const byte_source from = archive.bytes();
    std::function<void(const frame_info&)> show;
    if (with_frames_) {
        show = [this](const frame_info& info) { layout_->frame(info); };
    }
    layout_->begin(archive);
    try {
        layout_->end(archive, with_times_
                                  ? summarize_times(from, show, warnings_about(archive.name()))
                                  : timed_summary{summarize(from), "", ""});
    } catch (const error& problem) {
        layout_->fail(problem);
        layout_->flush();
        throw;
    }
    layout_->flush();
}

void listing::finish() {
    layout_->finish();
    layout_->flush();
}

}  // namespace huffstream::cli
