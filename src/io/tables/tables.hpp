#pragma once

// The CSV files. Their numbers read back exactly. What takes `ranks` is collective, and gives the table that
// one rank would give.

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "ranks/ranks.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"

namespace coppice {

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation, const Ranks& ranks);
void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells, const Ranks& ranks);
void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot, const Problem& problem,
                         const Ranks& ranks);

// The lines of profiles.csv and probes.csv.
std::string history_header(const Problem& problem);
/// Calls `write` on the first rank.
void write_profile(const Snapshot& snapshot, const Equation& equation, const Ranks& ranks,
                   const std::function<void(std::string_view)>& write);
std::string probe_rows(const Snapshot& snapshot, const Equation& equation, std::span<const Point> places);

/// The lines of steps.csv, with one column of active elements for each of `levels` levels.
std::string step_table_header(int levels);
std::string step_table_row(const StepRecord& step, int levels);

}  // namespace coppice
