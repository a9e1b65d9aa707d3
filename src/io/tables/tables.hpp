#pragma once

// These functions write the CSV files of a run, with enough digits that the numbers read back exactly. A
// function that takes `ranks` is collective, and gives the same table as a run on one rank.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "ranks/ranks.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"

namespace coppice {

inline constexpr const char* kSolutionTable = "solution.csv";
inline constexpr const char* kProfileTable = "profiles.csv";
inline constexpr const char* kProbeTable = "probes.csv";

template <class Entries>
std::string csv_line(const Entries& entries) {
  return fmt::format("{}\n", fmt::join(entries, ","));
}

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation, const Ranks& ranks);
void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells, const Ranks& ranks);
void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot, const Problem& problem,
                         const Ranks& ranks);

/// On a mesh, these further columns of elements.csv and profiles.csv give the BlockCell of an element: its
/// block, the cells along an edge of that block, and its index along each axis. Blocks and indices count from
/// 0.
inline constexpr std::array kCellColumns{"mesh_block", "mesh_divisions", "mesh_i", "mesh_j", "mesh_k"};
/// On a mesh, the last column of profiles.csv.
inline constexpr const char* kDegreeColumn = "mesh_degree";

std::string probe_table_header(const Problem& problem);
std::string profile_table_header(const Problem& problem);
/// Makes the rows of profiles.csv for one time, and passes them to `write` on the first rank.
void write_profile(const Snapshot& snapshot, const Equation& equation, const Ranks& ranks,
                   const std::function<void(std::string_view)>& write);

/// These two functions make the lines of steps.csv, which has a column of active elements for each of
/// `levels` levels.
std::string step_table_header(int levels);
std::string step_table_row(const StepRecord& step, int levels);

}  // namespace coppice
