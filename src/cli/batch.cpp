#include "cli/batch.hpp"

#include <unistd.h>

#include <new>

#include <huffstream/error.hpp>

#include "cli/destination.hpp"
#include "cli/failure.hpp"
#include "cli/io/signals.hpp"
#include "cli/report/messages.hpp"
#include "cli/report/text.hpp"
#include "cli/tasks/listing.hpp"
#include "cli/tasks/tasks.hpp"
#include "cli/walk.hpp"

namespace huffstream::cli {
namespace {

bool is_folder(const std::string& path) {
    file_status status{};
    return path != standard_stream && ::stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_missing(const std::string& path) {
    file_status status{};
    return ::lstat(path.c_str(), &status) != 0 && errno == ENOENT;
}

/// As with gzip, `-d FILE` finds FILE.hfs when there is no FILE.
std::string located(const std::string& path, const options& settings) {
    if (settings.reads_archives && path != standard_stream && !path.empty() && is_missing(path) &&
        !is_missing(path + settings.suffix)) {
        return path + settings.suffix;
    }
    return path;
}

const char* advice(const error& problem, const std::string& path, const options& settings) {
    if (!settings.reads_archives || settings.task == operation::recover) {
        return "";
    }
    if (problem.code() == errc::corrupt) {
        return "; --recover reads the rest";
    }
    if (problem.code() == errc::truncated && problem.offset() > 0) {
        return "; --recover reads what is there";
    }
    if (problem.code() == errc::not_an_archive && without_suffix(path, settings)) {
        return "; if it lost its beginning, --recover reads the rest";
    }
    return "";
}

/// Checked for all before any is written: in `-c a b >> b`, b's turn would come too late.
void check_none_is_standard_output(const options& settings) {
    file_status target{};
    if (settings.output != standard_stream || settings.task == operation::test ||
        ::fstat(STDOUT_FILENO, &target) != 0) {
        return;
    }
    for (const std::string& path : settings.files) {
        if (file_status source{}; path != standard_stream && ::stat(path.c_str(), &source) == 0) {
            check_distinct(input_name(path), source, target);
        }
    }
}

class batch {
public:
    explicit batch(const options& settings) : settings_(settings) {}

    bool run() {
        check_none_is_standard_output(settings_);
        if (settings_.task == operation::list) {
            listing_.emplace(settings_);
        }
        for (const std::string& path : settings_.files) {
            visit(located(path, settings_));
        }
        if (listing_) {
            listing_->finish();
        }
        return all_well_;
    }

private:
    void visit(const std::string& path) {
        try {
            if (signals::stop_signal() != 0) {
                throw fatal_failure(failure(input_name(path), "not read: stopped by a signal"));
            }
            if (settings_.recursive && is_folder(path)) {
                for (const std::string& entry : entries_to_visit(path, settings_)) {
                    visit(entry);
                }
            } else {
                process(path);
            }
            return;
        } catch (const fatal_failure&) {
            throw;
        } catch (const failure& problem) {
            say(problem.what());
        } catch (const error& problem) {
            say(input_name(path), std::string(problem.what()) + advice(problem, path, settings_));
        } catch (const std::bad_alloc&) {
            say(input_name(path), "out of memory; fewer threads (-T) need less");
        }
        all_well_ = false;
    }

    void process(const std::string& path) {
        check_source(path, settings_);
        input source(path);
        if (listing_) {
            listing_->add(source);
            return;
        }
        const auto target = open_output(source, settings_);
        progress meter(settings_, source, *target);
        const job work{settings_, source, *target, meter};
        perform(work);

        const bool asked_to_remove = settings_.remove_source && settings_.converts() &&
                                     source.is_named() && !target->is_standard();
        const bool removes = asked_to_remove && source.is_regular() && target->is_stored();
        if (removes && settings_.task == operation::compress) {
            read_back(work);
        }
        target->commit(removes);
        meter.finish();
        if (settings_.append && source.is_regular() && !source.has_ended()) {
            throw failure(source.name(), "stopped by a signal; only its first " +
                                             counted(source.bytes_read(), "byte") + " went in");
        }
        if (removes) {
            source.remove();
        } else if (asked_to_remove && settings_.talk != verbosity::quiet) {
            say(source.name(), "kept: --rm needs a regular file as both source and output");
        }
    }

    void perform(const job& work) {
        switch (settings_.task) {
            case operation::compress:
                return compress(work);
            case operation::extract:
                return extract(work);
            case operation::recover:
                // What was saved is kept, although the status tells of the loss.
                all_well_ = recover(work) && all_well_;
                return;
            case operation::explain:
                return explain_codes(work);
            case operation::from_bits:
                return from_bits(work);
            default:
                return decompress(work);
        }
    }

    const options& settings_;
    std::optional<listing> listing_;
    bool all_well_ = true;
};

}  // namespace

bool run_batch(const options& settings) {
    return batch(settings).run();
}

}  // namespace huffstream::cli
