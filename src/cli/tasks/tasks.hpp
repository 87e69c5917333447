#pragma once

// What the command can do with one open input and output. Failures throw `failure` or the
// library's `error`.

#include "io/input.hpp"
#include "io/output.hpp"
#include "options/options.hpp"
#include "report/progress.hpp"

namespace huffstream::cli {

struct job {
    const options& settings;
    input& source;
    output& target;
    progress& meter;
};

/// Writes one stream. If a signal stops it, the stream gets its end frame only with `--append`.
void compress(const job& work);

/// Decodes what `compress` has stored, and throws unless it is sound and of the source's size. That
/// stands between a fault in the encoder or in memory and the removal of someone's only copy.
void read_back(const job& work);

/// `-d`, `-t` with a target that drops the bytes, and the ranges, parts and following.
void extract(const job& work);

/// Returns whether nothing was lost.
[[nodiscard]] bool recover(const job& work);

/// `--repack`, with a target that drops the bytes.
void repack(const job& work);

void explain_codes(const job& work);
void from_bits(const job& work);

/// Lets the coder's threads read a large regular file by themselves. What they leave of it, and any
/// other input, is still to be read.
void feed_in_parallel(const job& work, encoder& coder);

/// The threads for `params`: as given, or with `-T0` as many as help this job.
unsigned thread_count(const job& work);

}  // namespace huffstream::cli
