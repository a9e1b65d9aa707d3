#pragma once

#include <array>
#include <memory>
#include <vector>

#include "physics/problem.hpp"
#include "space/shock_region.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// A shock region as the cells of a fixed raster on the domain. A cell fills at the speeds with which waves
/// come from its full neighbours, and never empties again. Every rank has the whole raster.
///
/// A box measures margins by the coordinates and a mesh by counting faces, so each has a class of its own for
/// that.
template <int Dim>
class ShockRaster : public ShockRegion {
 public:
  [[nodiscard]] static std::unique_ptr<ShockRaster> make(const Problem& problem, const Ranks& ranks);

  [[nodiscard]] bool empty() const final { return filled_.empty(); }
  void merge() final;
  void move(std::span<const Solution> levels, double step, double lead, double margin) final;
  void find(const Grid& grid, double margin, LaneSet& elements) const final;
  [[nodiscard]] Compression compression(const Solution& solution, int batch) const final;
  [[nodiscard]] std::vector<double> save() const final { return filled_; }
  [[nodiscard]] bool restore(std::span<const double> numbers) final;

 protected:
  /// The speeds of the waves towards each Side, in cells per unit of time.
  using Rates = std::array<double, 2 * Dim>;

  /// The trees of `raster` are the cells.
  ShockRaster(const Problem& problem, Ranks ranks, std::unique_ptr<const BaseMesh> raster)
      : problem_(problem), raster_(std::move(raster)), ranks_(std::move(ranks)) {}

  /// A space hands its shock region only its own grids.
  static const TensorGrid<Dim>& own(const Grid& grid) {
    return static_cast<const TensorGrid<Dim>&>(grid);
  }  // NOLINT(*-downcast)
  [[nodiscard]] int size() const { return static_cast<int>(raster_->trees); }
  void fill_cell(int cell);

  /// Whether a full cell lies within `margin` of an element.
  [[nodiscard]] virtual bool is_near(const Grid& grid, int slot, double margin) const = 0;
  /// Whether the waves of an element may move the boundary of the region.
  [[nodiscard]] virtual bool is_at_front(const Grid& grid, int slot, double lead) const {
    return is_near(grid, slot, lead);
  }
  /// Raises the `rates` of the cells within `lead` of an element to its own ones, unless widen() does that
  /// for all.
  virtual void raise_rates(const Grid& grid, int slot, double lead, const Rates& of_element,
                           std::vector<Rates>& rates) const = 0;
  virtual void widen(double /*lead*/, std::vector<Rates>& /*rates*/) const {}

  const Problem& problem_;
  const std::unique_ptr<const BaseMesh> raster_;
  /// The filled fraction of each cell. It is empty until there is a shock region.
  std::vector<double> filled_;
  /// A number for each cell that a derived class computes from the full cells. It is emptied when those
  /// change.
  mutable std::vector<int> table_;

 private:
  /// For each cell near the boundary of the shock region, the largest rates of the leaves within `lead` of
  /// it.
  [[nodiscard]] std::vector<Rates> find_rates(std::span<const Solution> levels, double lead) const;
  void merge_rates(std::vector<Rates>& rates) const;
  void fill(const std::vector<Rates>& rates, double step);

  Ranks ranks_;
  bool has_grown_ = false;  // on this rank, since the last merge
};

/// The number of cells along each side of a square domain, and along each edge of a cube. The margins of the
/// shock region are about one cell wide.
template <int Dim>
inline constexpr double kCellsOfRaster = Dim == 2 ? 128 : 40;

}  // namespace coppice::tensor
