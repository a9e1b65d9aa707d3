#pragma once

#include <string>
#include <vector>

#include "ranks/traffic.hpp"
#include "runtime/timers.hpp"
#include "simulation/job.hpp"

namespace coppice {

/// How a run ended.
struct Outcome {
  enum class Status { finished, failed, interrupted };

  Status status = Status::finished;
  std::string message{};  ///< explains a failure

  /// The L2 error of each conserved variable. The list is empty without an exact solution.
  std::vector<double> errors_l2{};
  TrafficReport traffic{};

  [[nodiscard]] const char* status_name() const;
};

/// Makes the text of summary.json, whose numbers read back exactly.
std::string summary_json(const Job& job, const Outcome& outcome, const Timers& timers);

}  // namespace coppice
