#include "io/tables/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <optional>

#include "io/files/files.hpp"
#include "io/tables/row_merge.hpp"
#include "io/together.hpp"
#include "results/exact_error.hpp"
#include "results/plane_norms.hpp"
#include "results/sampler.hpp"
#include "results/shares.hpp"

namespace coppice {
namespace {

/// Of cells.csv, which all ranks sum up at once.
constexpr std::int64_t kCellsPerBand = 1 << 14;

std::string header_of(int dimension, const std::vector<std::string>& variables) {
  return fmt::format("{},{}\n", fmt::join(coordinate_names(dimension), ","), fmt::join(variables, ","));
}

std::string row_of(Point place, const std::vector<double>& values) {
  return place.dimension > 1 ? fmt::format("{},{},{}\n", place.x, place.y, fmt::join(values, ","))
                             : fmt::format("{},{}\n", place.x, fmt::join(values, ","));
}

using Write = std::function<void(std::string_view)>;

/// All ranks call `fill`, and only the first may call what that is given.
void write_table(const std::filesystem::path& path, const std::string& header, const Ranks& ranks,
                 const std::function<void(const Write&)>& fill) {
  std::optional<AtomicFile> file;
  on_first(ranks, [&] { file.emplace(path).write(header); });
  fill([&](std::string_view rows) { file->write(rows); });
  on_first(ranks, [&] { file->commit(); });
}

void write_nodes(const Snapshot& snapshot, const Equation& equation, const std::string& prefix,
                 const Ranks& ranks, const Write& write) {
  Variables variables(equation);
  const auto rows_of = [&](const ElementSnapshot& leaf) {
    std::string rows;
    for_each_point(leaf, leaf.reference_nodes(), variables,
                   [&](Point place, const std::vector<double>& values) {
                     rows.append(prefix).append(row_of(place, values));
                   });
    return rows;
  };
  merge_rows(ranks, snapshot.leaves(), RowOrder::of_leaves, rows_of, write);
}

/// `means` are those of some `rows` of the cells.
void write_cells(const std::vector<std::vector<double>>& means, const Box& hull, int cells, Range rows,
                 const Write& write) {
  std::vector<double> values(means.size());
  for (std::int64_t row = rows.begin; row < rows.end; ++row) {
    Point place = hull.low;
    if (hull.dimension() == 2)
      place.y = std::lerp(hull.low.y, hull.high.y,
                          (static_cast<double>(row) + 0.5) / static_cast<double>(hull.cells(cells)[1]));
    for (int column = 0; column < cells; ++column) {
      place.x = std::lerp(hull.low.x, hull.high.x, (column + 0.5) / cells);
      for (std::size_t c = 0; c < means.size(); ++c)
        values[c] = means[c][(row - rows.begin) * cells + column];
      write(row_of(place, values));
    }
  }
}

}  // namespace

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation, const Ranks& ranks) {
  write_table(path, header_of(snapshot.dimension(), variable_names(equation)), ranks,
              [&](const Write& write) { write_nodes(snapshot, equation, "", ranks, write); });
}

void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells, const Ranks& ranks) {
  const auto leaves = snapshot.leaves();
  const Box hull = hull_of(ranks, leaves);
  write_table(path, header_of(snapshot.dimension(), conserved_names(equation)), ranks,
              [&](const Write& write) {
                if (hull.dimension() == 1)
                  return write_cells(cell_means(snapshot, cells), hull, cells, {0, 1}, write);
                const std::int64_t rows = hull.cells(cells)[1];
                for (Range band{0, 0}; band.end < rows;) {
                  band = {band.end, std::min(band.end + 1 + kCellsPerBand / cells, rows)};
                  auto means = cell_means_in_plane(leaves, static_cast<int>(conserved_names(equation).size()),
                                                   hull, cells, band);
                  for (std::vector<double>& of_component : means) ranks.sum(of_component);
                  on_first(ranks, [&] { write_cells(means, hull, cells, band, write); });
                }
              });
}

void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot, const Problem& problem,
                         const Ranks& ranks) {
  const bool exact = !problem.exact.empty();
  const bool plane = problem.dimension() == 2;
  const ExactError error(snapshot, problem, 0, ranks);
  const auto row = [&](const ElementSnapshot& e) {
    return fmt::format("{},{},{},{}{},{},{},{},{}{}\n", e.level + 1, e.left, e.right,
                       plane ? fmt::format("{},{},", e.bottom, e.top) : "", state_name(e.state), e.degree,
                       e.nodes, e.estimate_space, e.estimate_time,
                       exact ? fmt::format(",{}", error.on(e)) : "");
  };
  std::vector<const ElementSnapshot*> elements(snapshot.elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) elements[k] = &snapshot.elements[k];
  const std::string header =
      fmt::format("level,left,right,{}state,degree,nodes,estimate_space,estimate_time{}\n",
                  plane ? "bottom,top," : "", exact ? ",error" : "");
  write_table(path, header, ranks,
              [&](const Write& write) { merge_rows(ranks, elements, RowOrder::of_levels, row, write); });
}

std::string history_header(const Problem& problem) {
  return "t," + header_of(problem.dimension(), variable_names(*problem.equation));
}

void write_profile(const Snapshot& snapshot, const Equation& equation, const Ranks& ranks,
                   const Write& write) {
  write_nodes(snapshot, equation, fmt::format("{},", snapshot.time), ranks, write);
}

std::string probe_rows(const Snapshot& snapshot, const Equation& equation, std::span<const Point> places) {
  const auto leaves = snapshot.leaves();
  Sampler sampler(leaves, Variables(equation));
  std::string rows;
  for (const Point place : places)
    rows += fmt::format("{},{}", snapshot.time, row_of(place, sampler.at(place)));
  return rows;
}

std::string step_table_header(int levels) {
  std::string line = "step,time,size,cycles,rejected,estimate_space,estimate_time";
  for (int l = 1; l <= levels; ++l) line += fmt::format(",active_{}", l);
  return line + "\n";
}

std::string step_table_row(const StepRecord& step, int levels) {
  std::vector<int> active = step.active;
  active.resize(levels);
  return fmt::format("{},{},{},{},{},{},{},{}\n", step.step, step.time, step.size, step.cycles,
                     step.rejections, step.estimate_space, step.estimate_time, fmt::join(active, ","));
}

}  // namespace coppice
