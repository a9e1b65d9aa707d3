#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "geometry/point.hpp"

namespace coppice {

/// An unstructured grid in plain numbers, to be written as a VTK file.
struct VtkGrid {
  struct Array {
    std::string name;
    bool whole = false;  ///< whether the values are integers
    std::vector<double> values{};
  };

  /// The degrees of a cell along each axis, and 0 beyond its dimension. A cell has points of its own: the
  /// tensor product of degree + 1 equally spaced ones along each axis, with x running fastest.
  using Degrees = std::array<int, kMaxDimension>;

  int dimension;         ///< the dimension of the cells
  bool lagrange = true;  ///< if false, the cells are linear VTK cells and their degrees must be 1
  std::vector<Array> point_data{};
  std::vector<Array> cell_data{};
  std::vector<Vector> points{};
  std::vector<Degrees> cells{};

  void add_point(const Point& point, const std::vector<double>& values = {});
  void add_cell(const Degrees& degrees, const std::vector<double>& values);

  /// Writes a .vtu file, which appears only once it is complete. Throws OutputError.
  void write(const std::filesystem::path& path) const;
  /// Makes the .pvtu file that joins the files `pieces`, whose grids have the same arrays as this grid.
  [[nodiscard]] std::string to_pvtu(const std::vector<std::string>& pieces) const;
};

/// One file of a .pvd collection: a time of a series, or a part of a single data set.
struct PvdEntry {
  double time = 0;
  std::size_t part = 0;
  std::string file{};
};

std::string to_pvd(const std::vector<PvdEntry>& entries);

}  // namespace coppice
