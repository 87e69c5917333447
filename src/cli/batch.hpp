#pragma once

// This folder is the huffstream command. It does all its coding through the public headers.
//
//   options/           turns the arguments into `options`.
//   batch.cpp          visits each input: it opens it and its output, runs the task, commits the
//                      output, and only then removes the source.
//   destination.hpp    chooses the output, or refuses it. output_folder.hpp adds `--output-dir`.
//   io/                has the input, the three kinds of output, and safe removal.
//   tasks/             has one file for each operation; explain/ draws the views of `--explain`.
//   warnings.hpp       says what is doubtful, and report/ shows progress.
//   common/            is for the other commands too.

#include "options/options.hpp"

namespace huffstream::cli {

/// Does the task for each file, and reports each one's failure without stopping for it. Returns
/// whether all went well. Throws `fatal_failure` and `reader_gone`.
bool run_batch(const options& settings);

}  // namespace huffstream::cli
