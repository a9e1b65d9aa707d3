#pragma once

#include "cli/arguments.hpp"
#include "coppice/coppice.hpp"
#include "ranks/ranks.hpp"

namespace coppice {

enum ExitStatus : int {
  kFinished = 0,
  kBadInput = 2,
  kSolutionFailed = 3,
  kOutputFailed = 4,
  kInterrupted = 130
};

// The commands throw the errors of io/errors.hpp, and std::bad_alloc. A run and a study need an
// InterruptGuard.
ExitStatus run_case(const Arguments& arguments, const Equations& equations, const Ranks& ranks);
ExitStatus check_case(const Arguments& arguments, const Equations& equations);
ExitStatus run_study(const Arguments& arguments, const Equations& equations, const Ranks& ranks);

}  // namespace coppice
