#pragma once

#include "space/tensor/shocks/shock_raster.hpp"

namespace coppice::tensor {

/// The ShockRaster of a rectangle or a box. Its table is the summed-area table of the full cells.
template <int Dim>
class BoxRaster final : public ShockRaster<Dim> {
 public:
  BoxRaster(const Problem& problem, const Ranks& ranks);

  void add(Point location) override { add(Box{location, location}, 0); }
  void add(const Grid& grid, int slot) override { add(grid.box(slot), -resolution_); }

 private:
  using Base = ShockRaster<Dim>;
  using Base::filled_, Base::problem_, Base::size, Base::table_;
  using Rates = typename Base::Rates;
  using Index = std::array<int, kMaxDimension>;
  /// The cells from `begin` up to, but without, `end` along each axis.
  struct Window {
    Index begin;
    Index end;
  };
  struct Counts {
    int full = 0;
    int others = 0;
  };

  [[nodiscard]] bool is_near(const Grid& grid, int slot, double margin) const override {
    return count(grid.box(slot), margin).full > 0;
  }
  [[nodiscard]] bool is_at_front(const Grid& grid, int slot, double lead) const override;
  void raise_rates(const Grid& grid, int slot, double lead, const Rates& of_element,
                   std::vector<Rates>& rates) const override;

  /// Calls `visit(window)` for the cells within `margin` of a box, which a periodic boundary may divide into
  /// several windows.
  template <class Visit>
  void for_windows(const Box& box, double margin, Visit visit) const;
  template <class Visit>
  void for_cells(const Box& box, double margin, Visit visit) const;
  [[nodiscard]] Counts count(const Box& box, double margin) const;
  void add(const Box& box, double margin);
  [[nodiscard]] int stride(int axis) const { return axis == 0 ? 1 : cells_[axis - 1] * stride(axis - 1); }

  double resolution_ = problem_.resolution();
  std::array<bool, kMaxDimension> periodic_ = problem_.periodic_axes();
  Index cells_{};  // along each axis
  Vector widths_ = this->raster_->widths;
};

}  // namespace coppice::tensor
