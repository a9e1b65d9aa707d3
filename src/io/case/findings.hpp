#pragma once

// These functions describe the accuracy of a job in sentences that name the keys of a case.

#include <string>
#include <vector>

#include "simulation/job.hpp"

namespace coppice {

struct Warnings {
  std::vector<std::string> words;  ///< one word for each warning, for the table of a study
  std::vector<std::string> sentences;
};

/// Collects the warnings of the run and those of `verify`.
Warnings warnings_of(const Job& job);

/// Formats the error of the first conserved variable. If the tolerance applies to several variables, formats
/// all errors, as in "1.2e-07 (a), 3.4e-08 (b)".
std::string describe_errors(const Problem& problem, const std::vector<double>& errors);
/// Formats the error that `verify` has measured, as in "3.1e-08 (0.31 times the tolerance, after 1 repeat)".
/// The job must have such an error.
std::string describe_error(const Job& job);

}  // namespace coppice
