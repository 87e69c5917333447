#include "batch.hpp"

#include <new>

#include <huffstream/error.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/text.hpp"
#include "common/walk.hpp"
#include "destination.hpp"
#include "io/removal.hpp"
#include "output_folder.hpp"
#include "tasks/follow.hpp"
#include "tasks/listing.hpp"
#include "tasks/tasks.hpp"
#include "warnings.hpp"

namespace huffstream::cli {
namespace {

/// The status of the folder that `path` leads to, if it is one.
std::optional<file_status> folder_at(const std::string& path) {
    const auto status = path != standard_stream ? platform::status_at(path) : std::nullopt;
    return status && platform::is_folder(*status) ? status : std::nullopt;
}

/// Whether a walk takes a file of this name.
bool suits_task(const std::string& path, const options& settings) {
    const bool prints_contents =
        settings.task == operation::decompress || settings.task == operation::extract;
    const bool takes_anything =
        prints_contents && settings.force && settings.output == standard_stream;
    return takes_anything || without_suffix(path, settings).has_value() == settings.reads_archives;
}

/// Checked for all before any is written: in `-c a b >> b`, b's turn would come too late.
void check_standard_output(const options& settings) {
    if (settings.output != standard_stream || settings.task == operation::test ||
        settings.task == operation::repack) {
        return;
    }
    const file_status target = platform::status_of(platform::standard_output);
    for (const std::string& path : settings.files) {
        if (const auto source =
                path != standard_stream ? platform::status_at(path) : std::nullopt) {
            check_distinct(input_name(path), *source, target);
        }
    }
    if (settings.task == operation::list) {
        check_not_live(platform::standard_output, "standard output");
    }
}

/// `--append` opens its file anew, so `-o /dev/stdout` must leave that descriptor past the archive.
void move_past_appended(const std::string& path) {
    if (const auto number = platform::descriptor_named(path)) {
        platform::seek_to_end(*number);
    }
}

class batch {
public:
    explicit batch(const options& settings) : settings_(settings) {
        if (settings.output_dir) {
            output_dir_.emplace(*settings.output_dir, settings.remove_source);
        }
    }

    bool run() {
        check_standard_output(settings_);
        if (settings_.follows_by_path()) {
            return follow_files(settings_);
        }
        if (settings_.task == operation::list) {
            listing_.emplace(settings_);
        }
        for (const std::string& path : settings_.files) {
            visit(located(path, settings_), output_dir_ ? output_dir_->path() : "");
        }
        if (listing_) {
            listing_->finish();
        }
        return all_well_;
    }

private:
    /// `folder` is where outputs go, with `--output-dir`.
    void visit(const std::string& path, const std::string& folder) {
        try {
            if (platform::signals::stop_signal() != 0) {
                throw fatal_failure(failure(input_name(path), "not read: stopped by a signal"));
            }
            if (settings_.recursive && folder_at(path)) {
                walk(path, folder);
            } else {
                process(path, folder);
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

    void walk(const std::string& path, const std::string& folder) {
        const std::vector<std::string> entries = entries_to_visit(
            path, [&](const std::string& entry) { return suits_task(entry, settings_); });
        const auto visit_entries = [&](const std::string& mirror) {
            for (const std::string& entry : entries) {
                const auto inner = output_dir_ ? folder_at(entry) : std::nullopt;
                if (!inner || !output_dir_->is_own(*inner)) {
                    visit(entry, mirror);
                }
            }
        };
        if (output_dir_) {
            output_dir_->mirror(path, folder, visit_entries);
        } else {
            visit_entries(folder);
        }
    }

    void process(const std::string& path, const std::string& folder) {
        check_source(path, settings_);
        input source(path);
        if (listing_) {
            listing_->add(source);
            return;
        }
        const std::string target_path = output_path(path, folder, settings_);
        if (output_dir_) {
            output_dir_->make();
        }
        made_.check(target_path, source);
        const auto target = open_output(target_path, source, settings_);
        progress meter(settings_, source, *target);
        const job work{settings_, source, *target, meter};
        warn_before(work);
        if (settings_.names_each_file()) {
            target->print(headings_.next(source.name()));
        }
        try {
            perform(work);
        } catch (...) {
            if (!target->is_stored()) {
                target->finish_writing();  // all that came before the fault is good
            }
            throw;
        }

        const bool asked_to_remove = settings_.remove_source && settings_.converts() &&
                                     source.is_named() && !target->is_standard();
        const bool removes = asked_to_remove && source.is_removable() && target->is_stored();
        if (removes && settings_.task == operation::compress) {
            read_back(work);
        }
        target->commit(removes);
        if (target->is_stored() && settings_.append) {
            move_past_appended(target_path);
        } else if (target->is_stored()) {
            made_.add(target_path, source, removes);
        }
        meter.finish();
        if (settings_.append && source.is_regular() && !source.has_ended()) {
            throw failure(source.name(), "stopped by a signal; only its first " +
                                             counted(source.bytes_read(), "byte") + " went in");
        }
        if (removes) {
            remove_source(source, settings_.force);
            return;
        }
        warn_after(work);
        if (asked_to_remove && settings_.talk != verbosity::quiet) {
            say(source.name(), "kept: --rm needs a regular file as both source and output");
        }
    }

    void perform(const job& work) {
        switch (settings_.task) {
            case operation::compress:
                return compress(work);
            case operation::recover:
                // What was saved is kept, although the status tells of the loss.
                all_well_ = recover(work) && all_well_;
                return;
            case operation::repack:
                return repack(work);
            case operation::explain:
                return explain_codes(work);
            case operation::from_bits:
                return from_bits(work);
            default:
                return extract(work);
        }
    }

    const options& settings_;
    std::optional<listing> listing_;
    std::optional<output_folder> output_dir_;
    output_record made_;
    file_headings headings_;
    bool all_well_ = true;
};

}  // namespace

bool run_batch(const options& settings) {
    return batch(settings).run();
}

}  // namespace huffstream::cli
