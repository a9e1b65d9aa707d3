#pragma once

// What a job has to tell about its accuracy, in the keys of a case.

#include <string>
#include <vector>

#include "simulation/job.hpp"

namespace coppice {

struct Warnings {
  std::vector<std::string> words;  ///< for tables
  std::vector<std::string> sentences;
};

/// Those of the run, and those of `verify`.
Warnings warnings_of(const Job& job);

/// The errors of the conserved variables: that of the first, or as in "1.2e-07 (a), 3.4e-08 (b)" if several
/// are watched.
std::string describe_errors(const Problem& problem, const std::vector<double>& errors);
/// As in "3.1e-08 (0.31 times the tolerance, after 1 repeat)". The job must have measured its error.
std::string describe_error(const Job& job);

}  // namespace coppice
