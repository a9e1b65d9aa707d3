#include "space/tensor/shocks/mesh_raster.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "geometry/mesh.hpp"

namespace coppice::tensor {

template <int Dim>
MeshRaster<Dim>::MeshRaster(const Problem& problem, const Ranks& ranks)
    : Base(problem, ranks,
           std::make_unique<DividedMesh>(
               problem.mesh,
               std::llround(std::ceil(kCellsOfRaster<Dim> / std::pow(problem.mesh->size(), 1.0 / Dim))))) {}

template <int Dim>
template <class Visit>
void MeshRaster<Dim>::for_cells(const BlockCell& part, Visit visit) const {
  CellCounts first{}, counts{1, 1, 1};
  for (int axis = 0; axis < Dim; ++axis) {
    first[axis] = part.index[axis] * divisions_ / part.counts[axis];
    counts[axis] = ((part.index[axis] + 1) * divisions_ - 1) / part.counts[axis] + 1 - first[axis];
  }
  for_each_index(counts, [&](const CellCounts& index) {
    std::int64_t cell = part.block;
    for (int axis = Dim - 1; axis >= 0; --axis) cell = cell * divisions_ + first[axis] + index[axis];
    visit(static_cast<int>(cell));
  });
}

template <int Dim>
void MeshRaster<Dim>::add(Point location) {
  const std::optional<BlockPoint> found = raster_->mappings->locate(location);
  if (!found) return;
  BlockCell part{found->block};
  for (int axis = 0; axis < Dim; ++axis) {
    part.counts[axis] = divisions_;
    part.index[axis] = std::min(
        static_cast<std::int64_t>(found->fractions[axis] * static_cast<double>(divisions_)), divisions_ - 1);
  }
  for_cells(part, [&](int cell) { this->fill_cell(cell); });
}

template <int Dim>
void MeshRaster<Dim>::add(const Grid& grid, int slot) {
  for_cells(Base::own(grid).cell(slot), [&](int cell) { this->fill_cell(cell); });
}

/// A diagonal crosses √Dim faces for each width of a cell.
template <int Dim>
double MeshRaster<Dim>::faces_within(double margin) const {
  return 1 + std::round(std::sqrt(Dim) * margin / raster_->width);
}

/// A breadth-first search from all full cells.
template <int Dim>
void MeshRaster<Dim>::measure_distances() const {
  table_.assign(size(), std::numeric_limits<int>::max());
  std::vector<int> reached;
  for (int cell = 0; cell < size(); ++cell) {
    if (filled_[cell] >= 1) table_[reached.emplace_back(cell)] = 0;
  }
  for (std::size_t k = 0; k < reached.size() && reached.size() < table_.size(); ++k) {
    for (const Side side : sides_of(Dim)) {
      const auto next = static_cast<int>(raster_->link(reached[k], side).tree);
      if (next < 0 || table_[next] <= table_[reached[k]] + 1) continue;
      table_[next] = table_[reached[k]] + 1;
      reached.push_back(next);
    }
  }
}

template <int Dim>
bool MeshRaster<Dim>::is_near(const Grid& grid, int slot, double margin) const {
  if (table_.empty()) measure_distances();
  int nearest = std::numeric_limits<int>::max();
  for_cells(Base::own(grid).cell(slot), [&](int cell) { nearest = std::min(nearest, table_[cell]); });
  return nearest <= faces_within(margin);
}

template <int Dim>
void MeshRaster<Dim>::raise_rates(const Grid& grid, int slot, double /*lead*/, const Rates& of_element,
                                  std::vector<Rates>& rates) const {
  for_cells(Base::own(grid).cell(slot), [&](int cell) {
    std::ranges::transform(rates[cell], of_element, rates[cell].begin(), std::ranges::max);
  });
}

/// Only the cells that are not yet full and their neighbours need the rates of cells nearby.
template <int Dim>
void MeshRaster<Dim>::widen(double lead, std::vector<Rates>& rates) const {
  if (table_.empty()) measure_distances();
  const double faces = std::min(faces_within(lead), kCellsOfRaster<Dim>);
  for (int pass = 0; pass < faces; ++pass) {
    const std::vector<Rates> before = rates;
    for (int cell = 0; cell < size(); ++cell) {
      if (table_[cell] == 0 || table_[cell] > faces) continue;
      for (const Side across : sides_of(Dim)) {
        const BaseMesh::Link link = raster_->link(cell, across);
        for (const Side side : link.tree < 0 ? std::span<const Side>() : sides_of(Dim)) {
          const Side there = opposite(raster_->orientations[link.orientation].facing(side));
          rates[cell][side] = std::max(rates[cell][side], before[link.tree][there]);
          rates[link.tree][there] = std::max(rates[link.tree][there], before[cell][side]);
        }
      }
    }
  }
}

template class MeshRaster<2>;
template class MeshRaster<3>;

}  // namespace coppice::tensor
