#include "space/tensor/shock_raster.hpp"

#include <algorithm>
#include <cmath>

#include "space/shared/wave_speeds.hpp"
#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// The number of cells along each side of a square domain, and along each edge of a cube. The margins of the
/// shock region are about one cell wide.
constexpr double kCellsOfSquare = 128;
constexpr double kCellsOfCube = 40;
/// The largest fraction of a cell that one neighbour may fill in one substep.
constexpr double kMaxFilled = 0.5;

std::array<int, kMaxDimension> cells_over(const Box& domain) {
  std::array<int, kMaxDimension> cells{1, 1, 1};
  const double along = domain.dimension() == 2 ? kCellsOfSquare : kCellsOfCube;
  for (int axis = 0; axis < domain.dimension(); ++axis)
    cells[axis] = static_cast<int>(std::ceil(along * std::min(domain.elongation(axis), along)));
  return cells;
}

}  // namespace

template <int Dim>
ShockRaster<Dim>::ShockRaster(const Problem& problem, Ranks ranks)
    : problem_(problem), ranks_(std::move(ranks)), cells_(cells_over(problem.domain)) {
  for (int axis = 0; axis < Dim; ++axis) widths_[axis] = problem.domain.length(axis) / cells_[axis];
}

/// A box that ends on the face between two cells touches both, whichever way rounding goes.
template <int Dim>
template <class Visit>
void ShockRaster<Dim>::for_windows(const Box& box, double margin, Visit visit) const {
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
void ShockRaster<Dim>::for_cells(const Box& box, double margin, Visit visit) const {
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
auto ShockRaster<Dim>::count(const Box& box, double margin) const -> Counts {
  if (sums_.empty()) {
    sums_.resize(size());
    std::ranges::transform(filled_, sums_.begin(), [](double fraction) { return fraction >= 1 ? 1 : 0; });
    for (int axis = 0; axis < Dim; ++axis) {
      for (int first = 0, step = stride(axis); first < size(); first += step * cells_[axis]) {
        for (int cell = first + step; cell < first + step * cells_[axis]; ++cell)
          sums_[cell] += sums_[cell - step];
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
      if (sign != 0) full += sign * sums_[cell];
    }
    for (int axis = 0; axis < Dim; ++axis) all *= window.end[axis] - window.begin[axis];
    counts.full += full, counts.others += all - full;
  });
  return counts;
}

template <int Dim>
void ShockRaster<Dim>::add(const Box& box, double margin) {
  filled_.resize(size());
  for_cells(box, margin, [&](int cell) {
    if (std::exchange(filled_[cell], 1) < 1) sums_.clear(), has_grown_ = true;
  });
}

template <int Dim>
void ShockRaster<Dim>::merge() {
  if (!ranks_.are_several() || !ranks_.any(std::exchange(has_grown_, false))) return;
  filled_.resize(size());
  ranks_.max(filled_);
  sums_.clear();
}

template <int Dim>
void ShockRaster<Dim>::find(const Grid& grid, double margin, LaneSet& elements) const {
  elements.reset(grid.batches);
  for (int slot = 0; !empty() && slot < grid.size(); ++slot) {
    if (count(grid.box(slot), margin).full > 0) elements.insert(slot, slot + 1);
  }
}

template <int Dim>
auto ShockRaster<Dim>::find_rates(std::span<const Solution> levels, double lead) const -> std::vector<Rates> {
  std::vector<Rates> rates(filled_.size());
  const double reach = lead + std::ranges::max(widths_);
  for (const Solution& level : levels) {
    const Grid& grid = *level.grid;
    const WaveSpeeds speeds(*problem_.equation, grid);
    const Pack* of_batch = nullptr;
    for (int slot = 0; slot < grid.active_count; ++slot) {
      if (slot % kLanes == 0) of_batch = nullptr;
      if (grid.mesh.elements[slot].state != ElementState::leaf) continue;
      if (const Counts near = count(grid.box(slot), reach); near.full == 0 || near.others == 0) continue;
      if (of_batch == nullptr)
        of_batch = speeds.along_domain_axes(slot / kLanes, level.time, (*level.u)[slot / kLanes]);
      Rates own{};
      for (const Side side : sides_of(Dim)) {
        for (const Pack& speed : std::span(of_batch + side * grid.points, grid.points))
          own[side] =
              std::max(own[side], outward(side) * lane(speed, slot % kLanes) / widths_[axis_of(side)]);
      }
      for_cells(grid.box(slot), reach, [&](int cell) {
        for (const Side side : sides_of(Dim)) rates[cell][side] = std::max(rates[cell][side], own[side]);
      });
    }
  }
  merge_rates(rates);
  return rates;
}

/// Takes the maxima over all ranks. Only the few cells near the boundary of the shock region have rates, so
/// only their rates are sent.
template <int Dim>
void ShockRaster<Dim>::merge_rates(std::vector<Rates>& rates) const {
  if (!ranks_.are_several()) return;
  std::vector<double> any(rates.size());
  std::ranges::transform(rates, any.begin(), [](const Rates& of_cell) { return std::ranges::max(of_cell); });
  ranks_.max(any);
  std::vector<double> numbers;
  for (std::size_t cell = 0; cell < rates.size(); ++cell) {
    if (any[cell] > 0) numbers.insert(numbers.end(), rates[cell].begin(), rates[cell].end());
  }
  ranks_.max(numbers);
  for (std::size_t cell = 0, k = 0; cell < rates.size(); ++cell) {
    for (double& rate : rates[cell]) rate = any[cell] > 0 ? numbers[k++] : 0;
  }
}

/// The excess of an overfull cell flows on in the same direction. Otherwise the shock region would lag behind
/// its waves.
template <int Dim>
void ShockRaster<Dim>::fill(const std::vector<Rates>& rates, double step) {
  std::vector<double> next = filled_;
  for (int cell = 0; cell < std::ssize(filled_); ++cell) {
    if (filled_[cell] >= 1 || rates[cell] == Rates{}) continue;
    Rates gains{};
    for (const Side side : sides_of(Dim)) {
      if (const int from = beyond(cell, opposite(side)); from >= 0 && filled_[from] >= 1)
        gains[side] = step * rates[from][side];
    }
    double gain = 0;
    for (int axis = 0; axis < Dim; ++axis) gain += gains[lower_side(axis)] + gains[upper_side(axis)];
    next[cell] += gain;
    const double excess = filled_[cell] + gain - 1;
    for (const Side side : sides_of(Dim)) {
      if (const int to = beyond(cell, side); excess > 0 && to >= 0) next[to] += excess * gains[side] / gain;
    }
  }
  for (std::size_t cell = 0; cell < next.size(); ++cell) filled_[cell] = std::min(next[cell], 1.0);
  sums_.clear();
}

template <int Dim>
void ShockRaster<Dim>::move(std::span<const Solution> levels, double step, double lead, double /*margin*/) {
  if (empty() || count(problem_.domain, 0).others == 0) return;
  const std::vector<Rates> rates = find_rates(levels, lead);
  double fastest = 0;
  for (const Rates& of_cell : rates) fastest = std::max(fastest, std::ranges::max(of_cell));
  // In more substeps than this, the waves would have crossed the whole raster.
  const double maximum = std::accumulate(cells_.begin(), cells_.begin() + Dim, 0) / kMaxFilled;
  const auto parts = static_cast<int>(std::min(std::ceil(fastest * step / kMaxFilled), maximum));
  for (int part = 0; part < parts; ++part) fill(rates, step / parts);
}

/// The rate is minus the divergence of the speeds of the slowest or the fastest family, whichever is larger,
/// at the nodes and on average. It is capped by the sum of both rates. That sum vanishes at a contact, which
/// slows one family as much as it speeds up the other, and in a vortex, which has no divergence.
template <int Dim>
ShockRegion::Compression ShockRaster<Dim>::compression(const Solution& solution, int batch) const {
  // A space hands its shock region only its own grids.
  const auto& grid = static_cast<const TensorGrid<Dim>&>(*solution.grid);  // NOLINT(*-downcast)
  const Metric<Dim>& metric = grid.metric(batch);
  const int points = grid.points;
  const WaveSpeeds speeds(*problem_.equation, grid);
  const Pack* values = speeds.along_domain_axes(batch, solution.time, (*solution.u)[batch]);
  std::vector<Pack> slopes(std::size_t{2} * points), falls(slopes.size(), Pack(0));
  for (int d = 0; d < Dim; ++d) {
    for (int axis = 0; axis < Dim; ++axis) {
      if (metric.is_cartesian && axis != d) continue;
      differentiate(grid, batch, axis, 2, values + speeds.slowest(d), slopes.data());
      for (int k = 0; k < 2 * points; ++k) falls[k] -= metric.normals[axis][d] * slopes[k];
    }
  }

  const auto rate = [](const Pack& of_slowest, const Pack& of_fastest) {
    return min(max(of_slowest, of_fastest), of_slowest + of_fastest);
  };
  Pack steepest(0);
  for (int k = 0; k < points; ++k) steepest = max(steepest, rate(falls[k], falls[points + k]));
  return {steepest, rate(grid.average(batch, falls.data()), grid.average(batch, &falls[points]))};
}

template <int Dim>
bool ShockRaster<Dim>::restore(std::span<const double> numbers) {
  if (!numbers.empty() && std::ssize(numbers) != size()) return false;
  filled_.assign(numbers.begin(), numbers.end());
  sums_.clear();
  return std::ranges::all_of(numbers, [](double fraction) { return 0 <= fraction && fraction <= 1; });
}

template class ShockRaster<2>;
template class ShockRaster<3>;

}  // namespace coppice::tensor
