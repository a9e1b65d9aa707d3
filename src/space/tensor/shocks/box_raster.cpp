#include "space/tensor/shocks/box_raster.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/box_mesh.hpp"

namespace coppice::tensor {
namespace {

std::unique_ptr<const BaseMesh> raster_over(const Problem& problem, double along) {
  CellCounts cells{1, 1, 1};
  for (int axis = 0; axis < problem.dimension(); ++axis)
    cells[axis] = std::llround(std::ceil(along * std::min(problem.domain.elongation(axis), along)));
  return std::make_unique<BoxMesh>(problem.domain, cells, problem.periodic_axes());
}

}  // namespace

template <int Dim>
BoxRaster<Dim>::BoxRaster(const Problem& problem, const Ranks& ranks)
    : Base(problem, ranks, raster_over(problem, kCellsOfRaster<Dim>)) {
  std::ranges::transform(this->raster_->cell(0).counts, cells_.begin(),
                         [](std::int64_t count) { return static_cast<int>(count); });
}

/// A box that ends on the face between two cells touches both, whichever way rounding goes.
template <int Dim>
template <class Visit>
void BoxRaster<Dim>::for_windows(const Box& box, double margin, Visit visit) const {
  const double reach = margin + resolution_ / 2;
  Window whole{};
  for (int axis = 0; axis < Dim; ++axis) {
    const double first = (box.low[axis] - problem_.domain.low[axis] - reach) / widths_[axis];
    const double last = (box.high[axis] - problem_.domain.low[axis] + reach) / widths_[axis];
    whole.begin[axis] = static_cast<int>(std::floor(std::max(first, -1.0 * cells_[axis])));
    whole.end[axis] = static_cast<int>(std::floor(std::min(last, 2.0 * cells_[axis]))) + 1;
  }
  // Each periodic axis has three images of the window.
  const auto along = [&](const auto& self, int axis, Window part) -> void {
    if (axis == Dim) return visit(part);
    for (int image = periodic_[axis] ? -1 : 0; image <= (periodic_[axis] ? 1 : 0); ++image) {
      part.begin[axis] = std::max(whole.begin[axis] + image * cells_[axis], 0);
      part.end[axis] = std::min(whole.end[axis] + image * cells_[axis], cells_[axis]);
      if (part.begin[axis] < part.end[axis]) self(self, axis + 1, part);
    }
  };
  along(along, 0, {{}, {1, 1, 1}});
}

template <int Dim>
template <class Visit>
void BoxRaster<Dim>::for_cells(const Box& box, double margin, Visit visit) const {
  for_windows(box, margin, [&](const Window& window) {
    for (int k = window.begin[2]; k < window.end[2]; ++k) {
      for (int j = window.begin[1]; j < window.end[1]; ++j) {
        for (int i = window.begin[0]; i < window.end[0]; ++i) visit((k * cells_[1] + j) * cells_[0] + i);
      }
    }
  });
}

/// A summed-area table gives the full cells of a window from the sums at its corners.
template <int Dim>
auto BoxRaster<Dim>::count(const Box& box, double margin) const -> Counts {
  if (table_.empty()) {
    table_.resize(size());
    std::ranges::transform(filled_, table_.begin(), [](double fraction) { return fraction >= 1 ? 1 : 0; });
    for (int axis = 0; axis < Dim; ++axis) {
      for (int first = 0, step = stride(axis); first < size(); first += step * cells_[axis]) {
        for (int cell = first + step; cell < first + step * cells_[axis]; ++cell)
          table_[cell] += table_[cell - step];
      }
    }
  }
  Counts counts;
  for_windows(box, margin, [&](const Window& window) {
    int full = 0, all = 1;
    for (int corner = 0; corner < 1 << Dim; ++corner) {
      int cell = 0, sign = 1;
      for (int axis = 0; axis < Dim; ++axis) {
        const bool before = (corner >> axis & 1) != 0;
        const int index = (before ? window.begin : window.end)[axis] - 1;
        cell += index * stride(axis), sign *= index < 0 ? 0 : before ? -1 : 1;
      }
      if (sign != 0) full += sign * table_[cell];
    }
    for (int axis = 0; axis < Dim; ++axis) all *= window.end[axis] - window.begin[axis];
    counts.full += full, counts.others += all - full;
  });
  return counts;
}

template <int Dim>
void BoxRaster<Dim>::add(const Box& box, double margin) {
  filled_.resize(size());
  for_cells(box, margin, [&](int cell) { this->fill_cell(cell); });
}

template <int Dim>
bool BoxRaster<Dim>::is_at_front(const Grid& grid, int slot, double lead) const {
  const Counts near = count(grid.box(slot), lead + std::ranges::max(widths_));
  return near.full > 0 && near.others > 0;
}

template <int Dim>
void BoxRaster<Dim>::raise_rates(const Grid& grid, int slot, double lead, const Rates& of_element,
                                 std::vector<Rates>& rates) const {
  for_cells(grid.box(slot), lead + std::ranges::max(widths_), [&](int cell) {
    std::ranges::transform(rates[cell], of_element, rates[cell].begin(), std::ranges::max);
  });
}

template class BoxRaster<2>;
template class BoxRaster<3>;

}  // namespace coppice::tensor
