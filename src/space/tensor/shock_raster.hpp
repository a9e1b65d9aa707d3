#pragma once

#include <array>
#include <vector>

#include "geometry/box_mesh.hpp"
#include "physics/problem.hpp"
#include "space/shock_region.hpp"

namespace coppice::tensor {

/// A shock region as the cells of a fixed raster over the box around the domain. A cell fills at the speeds
/// with which waves come from its full neighbours, and never empties again. Every rank has the whole raster.
template <int Dim>
class ShockRaster final : public ShockRegion {
 public:
  ShockRaster(const Problem& problem, Ranks ranks);

  [[nodiscard]] bool empty() const override { return filled_.empty(); }
  void add(Point location) override { add(Box{location, location}, 0); }
  void add(const Grid& grid, int slot) override { add(grid.box(slot), -resolution_); }
  void merge() override;
  void move(std::span<const Solution> levels, double step, double lead, double margin) override;
  void find(const Grid& grid, double margin, LaneSet& elements) const override;
  [[nodiscard]] Compression compression(const Solution& solution, int batch) const override;
  [[nodiscard]] std::vector<double> save() const override { return filled_; }
  [[nodiscard]] bool restore(std::span<const double> numbers) override;

 private:
  using Index = std::array<int, kMaxDimension>;
  /// The cells from `begin` up to, but without, `end` along each axis.
  struct Window {
    Index begin;
    Index end;
  };
  /// The speeds of the waves towards each Side, in cells per unit of time.
  using Rates = std::array<double, 2 * Dim>;

  /// Calls `visit(window)` for the cells within `margin` of a box, which a periodic boundary may divide into
  /// several windows.
  template <class Visit>
  void for_windows(const Box& box, double margin, Visit visit) const;
  template <class Visit>
  void for_cells(const Box& box, double margin, Visit visit) const;
  struct Counts {
    int full = 0;
    int others = 0;
  };
  [[nodiscard]] Counts count(const Box& box, double margin) const;
  void add(const Box& box, double margin);
  /// For each cell near the boundary of the shock region, the largest rates of the leaves within `lead` of
  /// it.
  [[nodiscard]] std::vector<Rates> find_rates(std::span<const Solution> levels, double lead) const;
  void merge_rates(std::vector<Rates>& rates) const;
  void fill(const std::vector<Rates>& rates, double step);
  [[nodiscard]] int size() const { return cells_[0] * cells_[1] * cells_[2]; }
  [[nodiscard]] int stride(int axis) const { return axis == 0 ? 1 : cells_[axis - 1] * stride(axis - 1); }
  /// The cell beyond a side of a cell, or a negative number at the boundary.
  [[nodiscard]] int beyond(int cell, Side side) const {
    return static_cast<int>(raster_.link(cell, side).tree);
  }

  const Problem& problem_;
  Ranks ranks_;
  double resolution_ = problem_.resolution();
  std::array<bool, kMaxDimension> periodic_ = problem_.periodic_axes();
  bool has_grown_ = false;  // on this rank, since the last merge
  Index cells_;             // along each axis
  BoxMesh raster_{problem_.domain, {cells_[0], cells_[1], cells_[2]}, periodic_};
  Vector widths_{};
  /// The filled fraction of each cell, with x running fastest. It is empty until there is a shock region.
  std::vector<double> filled_;
  mutable std::vector<int> sums_;  // the summed-area table of the full cells; empty after a change
};

}  // namespace coppice::tensor
