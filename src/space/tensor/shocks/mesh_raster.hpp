#pragma once

#include "space/tensor/shocks/shock_raster.hpp"

namespace coppice::tensor {

/// The ShockRaster of a mesh, which divides each block into the same number of cells. A margin counts in the
/// cells of the narrowest block, and so grows with the elements. The table has the number of faces from each
/// cell to the nearest full one.
template <int Dim>
class MeshRaster final : public ShockRaster<Dim> {
 public:
  MeshRaster(const Problem& problem, const Ranks& ranks);

  void add(Point location) override;
  void add(const Grid& grid, int slot) override;

 private:
  using Base = ShockRaster<Dim>;
  using Base::filled_, Base::raster_, Base::size, Base::table_;
  using Rates = typename Base::Rates;

  [[nodiscard]] bool is_near(const Grid& grid, int slot, double margin) const override;
  void raise_rates(const Grid& grid, int slot, double lead, const Rates& of_element,
                   std::vector<Rates>& rates) const override;
  void widen(double lead, std::vector<Rates>& rates) const override;

  /// Calls `visit(cell)` for the cells that overlap a part of a block.
  template <class Visit>
  void for_cells(const BlockCell& part, Visit visit) const;
  /// The most faces between two cells that may lie within a margin of each other.
  [[nodiscard]] double faces_within(double margin) const;
  void measure_distances() const;

  std::int64_t divisions_ = raster_->cell(0).counts[0];
};

}  // namespace coppice::tensor
