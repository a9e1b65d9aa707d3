#include "io/tables/tables.hpp"

#include <cmath>
#include <optional>

#include "io/files/files.hpp"
#include "io/tables/row_merge.hpp"
#include "io/together.hpp"
#include "results/exact_error.hpp"
#include "results/sampler.hpp"

namespace coppice {
namespace {

/// The ranks sum up about this many cells of cells.csv at a time, which bounds the memory.
constexpr std::int64_t kCellsPerBand = 1 << 14;

std::string header_of(int dimension, const std::vector<std::string>& variables) {
  return csv_line(columns_at_points(dimension, variables));
}

using Write = std::function<void(std::string_view)>;

/// All ranks call `fill(write)`, but only the first rank may call `write`.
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
    for_each_point(leaf, leaf.reference_nodes(), variables, [&](const Point& point, const auto& values) {
      rows.append(prefix).append(csv_line(row_at(point, values)));
    });
    return rows;
  };
  merge_rows(ranks, snapshot.leaves(), RowOrder::of_leaves, rows_of, write);
}

/// Writes the rows of cells.csv for the `means` that cell_means() has given for a band of layers.
void write_cells(const std::vector<std::vector<double>>& means, const Box& domain, int cells, Range band,
                 const Write& write) {
  const int last = domain.dimension() - 1;
  const CellCounts counts = domain.cells(cells);
  PointGrid centres(domain.dimension());
  for (int axis = 0; axis <= last; ++axis) {
    const Range range = axis == last ? band : Range{0, counts[axis]};
    for (std::int64_t cell = range.begin; cell < range.end; ++cell) {
      const double fraction = (static_cast<double>(cell) + 0.5) / static_cast<double>(counts[axis]);
      centres.axes[axis].push_back(std::lerp(domain.low[axis], domain.high[axis], fraction));
    }
  }
  std::vector<double> values(means.size());
  centres.for_each([&](std::size_t cell, const Point& centre) {
    for (std::size_t c = 0; c < means.size(); ++c) values[c] = means[c][cell];
    write(csv_line(row_at(centre, values)));
  });
}

}  // namespace

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation, const Ranks& ranks) {
  write_table(path, header_of(snapshot.dimension(), variable_names(equation)), ranks,
              [&](const Write& write) { write_nodes(snapshot, equation, "", ranks, write); });
}

void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells, const Ranks& ranks) {
  const std::int64_t layers = snapshot.domain.cells(cells)[snapshot.dimension() - 1];
  const std::int64_t layers_per_band =
      1 + kCellsPerBand / (std::llround(snapshot.domain.cell_count(cells)) / layers);
  const auto write_bands = [&](const Write& write) {
    for (std::int64_t first = 0; first < layers; first += layers_per_band) {
      const Range band{first, std::min(first + layers_per_band, layers)};
      auto means = cell_means(snapshot, cells, static_cast<int>(conserved_names(equation).size()), band);
      for (std::vector<double>& of_component : means) ranks.sum(of_component);
      on_first(ranks, [&] { write_cells(means, snapshot.domain, cells, band, write); });
    }
  };
  write_table(path, header_of(snapshot.dimension(), conserved_names(equation)), ranks, write_bands);
}

void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot, const Problem& problem,
                         const Ranks& ranks) {
  const bool exact = !problem.exact.empty();
  const std::span<const Side> sides = sides_of(problem.dimension());
  const ExactError error(snapshot, problem, 0, ranks);
  const auto row = [&](const ElementSnapshot& e) {
    std::string ends;
    for (const Side side : sides) ends += fmt::format(",{}", e.box.end(side));
    return fmt::format("{}{},{},{},{},{},{}{}\n", e.level + 1, ends, kStateNames[static_cast<int>(e.state)],
                       e.degree, e.nodes, e.estimate_space, e.estimate_time,
                       exact ? fmt::format(",{}", error.on(e)) : "");
  };
  std::vector<const ElementSnapshot*> elements(snapshot.elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) elements[k] = &snapshot.elements[k];
  const std::string header =
      fmt::format("level,{},state,degree,nodes,estimate_space,estimate_time{}\n",
                  fmt::join(std::span(kSideNames).first(sides.size()), ","), exact ? ",error" : "");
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
