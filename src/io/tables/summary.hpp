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
  std::string message{};  ///< of a failure

  std::vector<double> errors_l2{};  ///< of each conserved variable; none without an exact solution
  TrafficReport traffic{};

  [[nodiscard]] const char* status_name() const;
};

/// summary.json. Its numbers read back exactly.
std::string summary_json(const Job& job, const Outcome& outcome, const Timers& timers);

}  // namespace coppice
