#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

namespace coppice {

/// An unstructured grid in the x-y plane, in plain numbers.
struct VtkGrid {
  enum class Shape { lagrange_curve, quadrilateral, lagrange_quadrilateral };

  struct Array {
    std::string name;
    bool whole = false;
    std::vector<double> values{};
  };

  /// A cell owns (degree_x + 1) (degree_y + 1) equally spaced points, by ascending x, then y.
  struct Cell {
    int degree_x = 0;
    int degree_y = 0;
  };

  Shape shape;
  std::vector<Array> point_data{};
  std::vector<Array> cell_data{};
  std::vector<std::array<double, 2>> points{};
  std::vector<Cell> cells{};

  void add_point(double x, double y, const std::vector<double>& values = {});
  void add_cell(Cell cell, const std::vector<double>& values);

  /// As a .vtu file, which appears only once it is whole. Throws OutputError.
  void write(const std::filesystem::path& path) const;
  /// The .pvtu file that joins such grids, which have the arrays of this one.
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
