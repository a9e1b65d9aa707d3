#pragma once

// The CSV files and summary.json. Their numbers read back exactly.

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "runtime/timers.hpp"
#include "simulation/job.hpp"

namespace coppice {

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation);
void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells);
void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot, const Problem& problem);

// The lines of profiles.csv and probes.csv.
std::string history_header(const Problem& problem);
std::string profile_rows(const Snapshot& snapshot, const Equation& equation);

std::string probe_rows(const Snapshot& snapshot, const Equation& equation, std::span<const Place> places);

/// The lines of steps.csv, with one column of active elements for each of `levels` levels.
std::string step_table_header(int levels);
std::string step_table_row(const StepRecord& step, int levels);

/// How a run ended.
struct Outcome {
  enum class Status { finished, failed, interrupted };

  Status status = Status::finished;
  std::string message{};  ///< of a failure

  std::vector<double> errors_l2{};  ///< of each conserved variable; none without an exact solution

  [[nodiscard]] const char* status_name() const;
};

std::string summary_json(const Job& job, const Outcome& outcome, const Timers& timers);

}  // namespace coppice
