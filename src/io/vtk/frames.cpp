#include "io/vtk/frames.hpp"

#include <utility>

#include "basis/quadrature.hpp"
#include "io/files/files.hpp"
#include "io/together.hpp"
#include "results/sampler.hpp"

namespace coppice {
namespace {

constexpr std::size_t kPointsPerPart = 500000;
constexpr std::chrono::milliseconds kMaxWait{50};
constexpr std::array kSeries{"solution", "hierarchy"};
constexpr const char* kSpaceTime = "space_time";

std::string stem(const std::string& series) { return "frames/" + series + "_"; }
std::string file_of(const std::string& series, std::size_t number, bool in_pieces = false) {
  return OwnedFolder::numbered(stem(series), number, in_pieces ? ".pvtu" : ".vtu");
}

VtkGrid empty_grid(int dimension, const std::vector<std::string>& variables) {
  VtkGrid grid{.dimension = dimension};
  for (const char* name : {"level", "state", "degree", "nodes"}) grid.cell_data.push_back({name, true});
  for (const char* name : {"estimate_space", "estimate_time"}) grid.cell_data.push_back({name});
  for (const std::string& name : variables) grid.point_data.push_back({name});
  return grid;
}

std::vector<double> cell_values(const ElementSnapshot& element) {
  return {element.level + 1.0,    static_cast<double>(element.state),
          1.0 * element.degree,   1.0 * element.nodes,
          element.estimate_space, element.estimate_time};
}

/// The degrees of a cell that has the same degree along each of its axes.
VtkGrid::Degrees uniform_degrees(int dimension, int degree) {
  VtkGrid::Degrees degrees{};
  std::fill_n(degrees.begin(), dimension, degree);
  return degrees;
}

VtkGrid solution_grid(const Snapshot& snapshot, Variables& variables) {
  VtkGrid grid = empty_grid(snapshot.dimension(), variables.names());
  std::size_t points = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) points += leaf->points();
  grid.points.reserve(points);
  for (VtkGrid::Array& array : grid.point_data) array.values.reserve(points);
  const auto add_point = [&](const Point& point, const auto& values) { grid.add_point(point, values); };
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    for_each_point(*leaf, equidistant(leaf->degree + 1), variables, add_point);
    grid.add_cell(uniform_degrees(grid.dimension, leaf->degree), cell_values(*leaf));
  }
  return grid;
}

/// The elements of a line are drawn as rectangles, with level l (counted from 1) in a row around y = l.
/// Otherwise the levels lie on top of each other. The elements of a plane mesh are curved. Those of a solid
/// one are plain hexahedra, because ParaView cuts only these into polygons without further edges.
VtkGrid hierarchy_grid(const Snapshot& snapshot) {
  VtkGrid grid = empty_grid(std::max(snapshot.dimension(), 2), {});
  grid.lagrange = snapshot.dimension() == 2 || (snapshot.dimension() == 3 && !snapshot.mappings);
  std::vector<Point> points;
  for (const ElementSnapshot& e : snapshot.elements) {
    const int degree = grid.lagrange && snapshot.mappings ? snapshot.mappings->degree(e.cell.block) : 1;
    const PointGrid xi(grid.dimension, equidistant(degree + 1));
    if (snapshot.dimension() == 1) {
      ElementSnapshot{.box = {{e.box.low.x, e.level + 0.6}, {e.box.high.x, e.level + 1.4}}}.map(xi, points);
    } else {
      e.map(xi, points);
    }
    for (const Point& point : points) grid.add_point(point);
    grid.add_cell(uniform_degrees(grid.dimension, degree), cell_values(e));
  }
  return grid;
}

bool is_written(const OwnedFolder& folder, const std::string& series, std::size_t number,
                bool in_pieces = false) {
  std::error_code error;
  if (!std::filesystem::exists(folder / file_of(series, number, in_pieces), error)) return false;
  const std::filesystem::path pieces = folder / OwnedFolder::numbered(stem(series), number, "");
  return !in_pieces || (!std::filesystem::is_empty(pieces, error) && !error);
}

void write_grid(const OwnedFolder& folder, const std::string& file, const VtkGrid& grid) {
  make_folder((folder / file).parent_path());
  grid.write(folder / file);
}

}  // namespace

FrameSeries::FrameSeries(const OwnedFolder& folder, const Equation& equation, std::vector<double> times,
                         Ranks ranks)
    : folder_(folder), variables_(equation), ranks_(std::move(ranks)), times_(std::move(times)) {
  on_first(ranks_, [&] {
    // The run may have used another number of ranks before, and a copy of its folder may lack frames.
    for (const char* series : kSeries) {
      std::vector<PvdEntry>& entries = listed_[series];
      for (std::size_t number = 0; number < times_.size(); ++number) {
        const bool in_pieces = is_written(folder_, series, number, true);
        if (in_pieces || is_written(folder_, series, number))
          entries.push_back({times_[number], 0, file_of(series, number, in_pieces)});
      }
      lacks_frames_ = lacks_frames_ || entries.size() < times_.size();
    }
    if (!times_.empty()) write_lists();
    for (const char* series : kSeries) folder_.remove_numbered(stem(series), times_.size(), ".vtu", ".pvtu");
  });
}

void FrameSeries::add(Snapshot snapshot) {
  waiting_.push_back(std::move(snapshot));
  flush_if_due();
}

void FrameSeries::flush_if_due() {
  if (!waiting_.empty() &&
      (ranks_.are_several() || std::chrono::steady_clock::now() - last_write_ > kMaxWait))
    flush();
}

void FrameSeries::flush() {
  if (waiting_.empty()) return;
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const Snapshot& snapshot = waiting_.front();
    write(kSeries[0], solution_grid(snapshot, variables_));
    write(kSeries[1], hierarchy_grid(snapshot));
    for (const char* series : kSeries)
      listed_[series].push_back({snapshot.time, 0, file_of(series, times_.size(), ranks_.are_several())});
    times_.push_back(snapshot.time);
  }
  on_first(ranks_, [&] { write_lists(); });
  last_write_ = std::chrono::steady_clock::now();
}

void FrameSeries::write(const char* series, const VtkGrid& grid) const {
  if (!ranks_.are_several()) return write_grid(folder_, file_of(series, times_.size()), grid);
  const std::filesystem::path pieces = OwnedFolder::numbered(stem(series), times_.size(), "");
  on_each(ranks_, [&] {
    if (!grid.cells.empty()) write_grid(folder_, pieces / OwnedFolder::piece(ranks_.rank(), ".vtu"), grid);
  });
  const std::vector<std::size_t> cells = ranks_.gather(grid.cells.size());
  on_first(ranks_, [&] {
    std::vector<std::string> written;
    for (std::size_t rank = 0; rank < cells.size(); ++rank) {
      if (cells[rank] > 0) written.push_back(pieces.filename() / OwnedFolder::piece(rank, ".vtu"));
    }
    write_file(folder_ / file_of(series, times_.size(), true), grid.to_pvtu(written));
  });
}

void FrameSeries::write_lists() const {
  for (const auto& [series, entries] : listed_) write_file(folder_ / (series + ".pvd"), to_pvd(entries));
}

SpaceTimeMesh::SpaceTimeMesh(const OwnedFolder& folder, const Equation& equation, std::size_t parts)
    : folder_(folder), variables_(equation), parts_(parts), grid_(empty_grid(2, variables_.names())) {
  for (std::size_t part = 0; part < parts_; ++part) {
    if (!is_written(folder_, kSpaceTime, part)) missing_.insert(part);
  }
  std::error_code ignored;
  if (parts_ > 0) write_list();
  if (parts_ == 0) std::filesystem::remove(folder_ / (std::string(kSpaceTime) + ".pvd"), ignored);
  folder_.remove_numbered(stem(kSpaceTime), parts_, ".vtu");
}

void SpaceTimeMesh::add(const std::vector<Strip>& strips) {
  for (const Strip& strip : strips) {
    for (std::size_t k = 0; k < strip[0].elements.size(); ++k) {
      const ElementSnapshot& leaf = strip[0].elements[k];
      for (const Snapshot& row : strip) {
        const auto add = [&](const Point& at, const auto& values) {
          grid_.add_point({at.x, row.time}, values);
        };
        for_each_point(row.elements[k], equidistant(leaf.degree + 1), variables_, add);
      }
      grid_.add_cell({leaf.degree, leaf.nodes}, cell_values(leaf));
    }
    if (grid_.points.size() > kPointsPerPart) flush();
  }
}

std::size_t SpaceTimeMesh::flush() {
  if (grid_.cells.empty()) return parts_;
  write_grid(folder_, file_of(kSpaceTime, parts_), grid_);
  grid_ = empty_grid(grid_.dimension, variables_.names());
  ++parts_;
  write_list();
  return parts_;
}

void SpaceTimeMesh::write_list() const {
  std::vector<PvdEntry> entries;
  for (std::size_t part = 0; part < parts_; ++part) {
    if (!missing_.contains(part)) entries.push_back({0, entries.size(), file_of(kSpaceTime, part)});
  }
  write_file(folder_ / (std::string(kSpaceTime) + ".pvd"), to_pvd(entries));
}

}  // namespace coppice
