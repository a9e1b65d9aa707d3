#include "space/tensor/shocks/shock_raster.hpp"

#include <algorithm>
#include <cmath>

#include "space/shared/wave_speeds.hpp"
#include "space/tensor/lines.hpp"
#include "space/tensor/shocks/box_raster.hpp"
#include "space/tensor/shocks/mesh_raster.hpp"

namespace coppice::tensor {
namespace {

/// The largest fraction of a cell that one neighbour may fill in one substep.
constexpr double kMaxFilled = 0.5;

}  // namespace

template <int Dim>
std::unique_ptr<ShockRaster<Dim>> ShockRaster<Dim>::make(const Problem& problem, const Ranks& ranks) {
  if (problem.mesh) return std::make_unique<MeshRaster<Dim>>(problem, ranks);
  return std::make_unique<BoxRaster<Dim>>(problem, ranks);
}

template <int Dim>
void ShockRaster<Dim>::fill_cell(int cell) {
  filled_.resize(size());
  if (std::exchange(filled_[cell], 1) < 1) table_.clear(), has_grown_ = true;
}

template <int Dim>
void ShockRaster<Dim>::merge() {
  if (!ranks_.are_several() || !ranks_.any(std::exchange(has_grown_, false))) return;
  filled_.resize(size());
  ranks_.max(filled_);
  table_.clear();
}

template <int Dim>
void ShockRaster<Dim>::find(const Grid& grid, double margin, LaneSet& elements) const {
  elements.reset(grid.batches);
  for (int slot = 0; !empty() && slot < grid.size(); ++slot) {
    if (is_near(grid, slot, margin)) elements.insert(slot, slot + 1);
  }
}

template <int Dim>
auto ShockRaster<Dim>::find_rates(std::span<const Solution> levels, double lead) const -> std::vector<Rates> {
  std::vector<Rates> rates(filled_.size());
  const CellCounts cells = raster_->cell(0).counts;
  for (const Solution& level : levels) {
    const Grid& grid = *level.grid;
    const WaveSpeeds speeds(*problem_.equation, grid);
    std::array<Pack, 2 * Dim> of_batch;
    for (int slot = 0, known = -1; slot < grid.active_count; ++slot) {
      if (grid.mesh.elements[slot].state != ElementState::leaf || !is_at_front(grid, slot, lead)) continue;
      if (const int batch = slot / kLanes; std::exchange(known, batch) != batch)
        speeds.rates_towards_sides(batch, level.time, (*level.u)[batch], of_batch.data());
      const CellCounts elements = own(grid).cell(slot).counts;
      Rates of_element{};
      for (const Side side : sides_of(Dim))
        of_element[side] = lane(of_batch[side], slot % kLanes) * static_cast<double>(cells[axis_of(side)]) /
                           static_cast<double>(elements[axis_of(side)]);
      raise_rates(grid, slot, lead, of_element, rates);
    }
  }
  merge_rates(rates);
  widen(lead, rates);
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
      if (const BaseMesh::Link from = raster_->link(cell, opposite(side));
          from.tree >= 0 && filled_[from.tree] >= 1)
        gains[side] = step * rates[from.tree][raster_->orientations[from.orientation].facing(opposite(side))];
    }
    double gain = 0;
    for (int axis = 0; axis < Dim; ++axis) gain += gains[lower_side(axis)] + gains[upper_side(axis)];
    next[cell] += gain;
    const double excess = filled_[cell] + gain - 1;
    for (const Side side : sides_of(Dim)) {
      if (const auto to = raster_->link(cell, side).tree; excess > 0 && to >= 0)
        next[to] += excess * gains[side] / gain;
    }
  }
  for (std::size_t cell = 0; cell < next.size(); ++cell) filled_[cell] = std::min(next[cell], 1.0);
  table_.clear();
}

template <int Dim>
void ShockRaster<Dim>::move(std::span<const Solution> levels, double step, double lead, double /*margin*/) {
  if (empty() || std::ranges::min(filled_) >= 1) return;
  const std::vector<Rates> rates = find_rates(levels, lead);
  double fastest = 0;
  for (const Rates& of_cell : rates) fastest = std::max(fastest, std::ranges::max(of_cell));
  // In more substeps than this, the waves would have crossed the whole raster.
  const double maximum =
      Dim *
      std::max(std::pow(size(), 1.0 / Dim), static_cast<double>(std::ranges::max(raster_->cell(0).counts))) /
      kMaxFilled;
  const auto parts = static_cast<int>(std::min(std::ceil(fastest * step / kMaxFilled), maximum));
  for (int part = 0; part < parts; ++part) fill(rates, step / parts);
}

/// The rate is minus the divergence of the speeds of the slowest or the fastest family, whichever is larger,
/// at the nodes and on average. It is capped by the sum of both rates. That sum vanishes at a contact, which
/// slows one family as much as it speeds up the other, and in a vortex, which has no divergence.
template <int Dim>
ShockRegion::Compression ShockRaster<Dim>::compression(const Solution& solution, int batch) const {
  const TensorGrid<Dim>& grid = own(*solution.grid);
  const int points = grid.points;
  const WaveSpeeds speeds(*problem_.equation, grid);
  const Pack* values = speeds.along_domain_axes(batch, solution.time, (*solution.u)[batch]);
  AxisArrays<Dim> slopes(2 * points);
  std::vector<Pack> falls(std::size_t{2} * points, Pack(0));
  for (int d = 0; d < Dim; ++d) {
    take_gradient<Dim>(grid, batch, 2, values + speeds.slowest(d), slopes.all());
    for (int k = 0; k < 2 * points; ++k) falls[k] -= slopes[d][k];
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
  table_.clear();
  return std::ranges::all_of(numbers, [](double fraction) { return 0 <= fraction && fraction <= 1; });
}

template class ShockRaster<2>;
template class ShockRaster<3>;

}  // namespace coppice::tensor
