#pragma once

#include "cli/arguments.hpp"
#include "coppice/coppice.hpp"

namespace coppice {

enum ExitStatus : int {
  kFinished = 0,
  kBadInput = 2,
  kSolutionFailed = 3,
  kOutputFailed = 4,
  kInterrupted = 130
};

// These throw the errors of io/errors.hpp, and std::bad_alloc.
ExitStatus run_case(const Arguments& arguments, const Equations& equations);
ExitStatus check_case(const Arguments& arguments, const Equations& equations);
ExitStatus run_study(const Arguments& arguments, const Equations& equations);

/// The status for the one of those errors that is being handled. Any other goes on its way.
ExitStatus report_current_error(bool print = true);

}  // namespace coppice
