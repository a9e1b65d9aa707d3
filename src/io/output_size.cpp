#include "io/output_size.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text/text.hpp"
#include "physics/equations.hpp"

namespace coppice {
namespace {

/// A number in a table has all its 17 digits, a sign, a point and a comma.
constexpr double kBytesOfCell = 20;
/// A frame is written in Base64. Beside the variables it has three coordinates and an index for each point.
constexpr double kBytesOfFrameNumber = 4.0 / 3 * sizeof(double);
constexpr int kFurtherNumbersOfPoint = 4;
/// In three dimensions solution.csv is written by default up to this many nodes, which are 60 MB for a gas.
constexpr double kMaxNodesInTable = 250000;
constexpr double kBytesWorthANote = 1e8;
constexpr double kBytesOfSmallFrame = 1e6;

/// The free bytes on the disk of a folder, which need not exist yet.
double free_space(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::path existing = std::filesystem::absolute(folder, error);
  while (existing.has_relative_path() && !std::filesystem::exists(existing, error))
    existing = existing.parent_path();
  const std::filesystem::space_info space = std::filesystem::space(existing, error);
  return error ? HUGE_VAL : static_cast<double>(space.available);
}

}  // namespace

OutputSize::OutputSize(const CheckedCase& input, const Simulation& run)
    : input(input), nodes(run.nodes().of_leaves) {
  const Problem& problem = input.settings.problem;
  const auto variables = static_cast<double>(variable_names(*problem.equation).size());
  const auto components = static_cast<double>(conserved_names(*problem.equation).size());
  frame = nodes * (variables + kFurtherNumbersOfPoint) * kBytesOfFrameNumber;
  checkpoint = (run.nodes().active * components + nodes * variables) * sizeof(double);
  table = nodes * (problem.dimension() + variables) * kBytesOfCell;
  writes_solution_table =
      input.output.solution_table.value_or(problem.dimension() < 3 || nodes <= kMaxNodesInTable);
}

std::vector<std::string> OutputSize::forecast(const std::filesystem::path& folder) const {
  double total = 0;
  std::vector<std::string> parts;
  const auto add = [&](double bytes, const std::string& what) {
    total += bytes;
    if (bytes > 0) parts.push_back(fmt::format("{} for {}", format_bytes(bytes), what));
  };
  const int frames = input.output.frames > 0 ? input.output.frames + 1 : 0;
  add(frames * frame, fmt::format("{} frames", frames));
  add(static_cast<double>(input.output.times.size()) * table, "profiles.csv");
  add(writes_solution_table ? table : 0, "solution.csv");
  add(checkpoint, "the checkpoint");
  if (total < kBytesWorthANote) return {};
  std::string note = fmt::format("On its present mesh of {:.0f} nodes the run writes about {}: {}.", nodes,
                                 format_bytes(total), join(parts));
  if (const double free = free_space(folder); total > free)
    note += fmt::format(
        " But the disk of {} has only {} free. Give fewer output.frames and output.times, or another folder "
        "with --output.",
        folder.string(), format_bytes(free));
  return {note};
}

/// The checkpoint before the last is removed only once the last one is complete.
bool OutputSize::has_room_for_frame(const std::filesystem::path& folder) const {
  return frame < kBytesOfSmallFrame ||
         free_space(folder) > frame + 2 * checkpoint + (writes_solution_table ? table : 0);
}

}  // namespace coppice
