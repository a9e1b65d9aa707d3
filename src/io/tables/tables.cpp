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

/// The names of the columns for the cell of an element, each after a comma. A box has none.
std::string cell_header(const Problem& problem) {
  return problem.mesh
             ? fmt::format(",{}", fmt::join(std::span(kCellColumns).first(2 + problem.dimension()), ","))
             : "";
}

std::string cell_entries(const ElementSnapshot& element) {
  const BlockCell& cell = element.cell;
  return element.mappings == nullptr
             ? ""
             : fmt::format(",{},{},{}", cell.block, cell.counts[0],
                           fmt::join(std::span(cell.index).first(element.box.dimension()), ","));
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

/// The rows of a profile begin with the time, and on a mesh they end with the cell and the degree of their
/// leaf.
void write_nodes(const Snapshot& snapshot, const Equation& equation, bool is_profile, const Ranks& ranks,
                 const Write& write) {
  Variables variables(equation);
  const std::string prefix = is_profile ? fmt::format("{},", snapshot.time) : "";
  const auto rows_of = [&](const ElementSnapshot& leaf) {
    const std::string suffix =
        is_profile && snapshot.mappings ? fmt::format("{},{}", cell_entries(leaf), leaf.degree) : "";
    std::string rows;
    for_each_point(leaf, leaf.reference_nodes(), variables, [&](const Point& point, const auto& values) {
      fmt::format_to(std::back_inserter(rows), "{}{}{}\n", prefix, fmt::join(row_at(point, values), ","),
                     suffix);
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
  write_table(
      path, header_of(snapshot.dimension(), variable_names(equation)), ranks,
      [&](const Write& write) { write_nodes(snapshot, equation, /*is_profile=*/false, ranks, write); });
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
    for (const Box hull = e.hull(); const Side side : sides) ends += fmt::format(",{}", hull.end(side));
    return fmt::format("{}{},{},{},{},{},{}{}{}\n", e.level + 1, ends, kStateNames[static_cast<int>(e.state)],
                       e.degree, e.nodes, e.estimate_space, e.estimate_time,
                       exact ? fmt::format(",{}", error.on(e)) : "", cell_entries(e));
  };
  std::vector<const ElementSnapshot*> elements(snapshot.elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) elements[k] = &snapshot.elements[k];
  const std::string header = fmt::format("level,{},state,degree,nodes,estimate_space,estimate_time{}{}\n",
                                         fmt::join(std::span(kSideNames).first(sides.size()), ","),
                                         exact ? ",error" : "", cell_header(problem));
  write_table(path, header, ranks,
              [&](const Write& write) { merge_rows(ranks, elements, RowOrder::of_levels, row, write); });
}

std::string probe_table_header(const Problem& problem) {
  return "t," + header_of(problem.dimension(), variable_names(*problem.equation));
}

std::string profile_table_header(const Problem& problem) {
  std::string header = probe_table_header(problem);
  return problem.mesh
             ? header.insert(header.size() - 1, fmt::format("{},{}", cell_header(problem), kDegreeColumn))
             : header;
}

void write_profile(const Snapshot& snapshot, const Equation& equation, const Ranks& ranks,
                   const Write& write) {
  write_nodes(snapshot, equation, /*is_profile=*/true, ranks, write);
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
