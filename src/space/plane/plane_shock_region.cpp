#include "space/plane/plane_shock_region.hpp"

#include <algorithm>
#include <cmath>

#include "space/plane/lines.hpp"
#include "space/plane/terms/wave_speeds.hpp"

namespace coppice::plane {
namespace {

/// The cells along the side of a square. The shock region's margins are about as wide as one.
constexpr double kCellsOfSquare = 128;
/// The most of a cell that one neighbour fills at a time.
constexpr double kMaxFilled = 0.5;

/// A space hands its shock region only its own grids.
const PlaneGrid& in_plane(const Grid& grid) {
  return static_cast<const PlaneGrid&>(grid);
}  // NOLINT(*-downcast)

}  // namespace

PlaneShockRegion::PlaneShockRegion(const Problem& problem, Ranks ranks)
    : problem_(problem), ranks_(std::move(ranks)) {
  for (const int axis : {0, 1}) {
    const double elongation = std::sqrt(problem.domain.length(axis) / problem.domain.length(1 - axis));
    cells_[axis] = static_cast<int>(std::ceil(kCellsOfSquare * std::min(elongation, kCellsOfSquare)));
    widths_[axis] = problem.domain.length(axis) / cells_[axis];
  }
}

/// A box that ends on the face between two cells touches both, whichever way rounding goes.
template <class Visit>
void PlaneShockRegion::for_windows(const Box& box, double margin, Visit visit) const {
  const double reach = margin + problem_.resolution() / 2;
  const std::array low{box.low.x - problem_.domain.low.x, box.low.y - problem_.domain.low.y};
  const std::array high{box.high.x - problem_.domain.low.x, box.high.y - problem_.domain.low.y};
  Window whole{};
  for (const int axis : {0, 1}) {
    const double count = cells_[axis];
    whole.begin[axis] = static_cast<int>(std::floor(std::max((low[axis] - reach) / widths_[axis], -count)));
    whole.end[axis] =
        static_cast<int>(std::floor(std::min((high[axis] + reach) / widths_[axis], 2 * count))) + 1;
  }
  const std::array turns{problem_.periodic(0) ? 1 : 0, problem_.periodic(1) ? 1 : 0};
  for (int along_y = -turns[1]; along_y <= turns[1]; ++along_y) {
    for (int along_x = -turns[0]; along_x <= turns[0]; ++along_x) {
      const std::array shift{along_x * cells_[0], along_y * cells_[1]};
      const Window part{
          {std::max(whole.begin[0] + shift[0], 0), std::max(whole.begin[1] + shift[1], 0)},
          {std::min(whole.end[0] + shift[0], cells_[0]), std::min(whole.end[1] + shift[1], cells_[1])}};
      if (part.begin[0] < part.end[0] && part.begin[1] < part.end[1]) visit(part);
    }
  }
}

template <class Visit>
void PlaneShockRegion::for_cells(const Box& box, double margin, Visit visit) const {
  for_windows(box, margin, [&](const Window& window) {
    for (int row = window.begin[1]; row < window.end[1]; ++row) {
      for (int column = window.begin[0]; column < window.end[0]; ++column) visit(row * cells_[0] + column);
    }
  });
}

std::array<int, 2> PlaneShockRegion::count(const Box& box, double margin) const {
  const auto sum = [&](int column, int row) -> int& { return sums_[row * (cells_[0] + 1) + column]; };
  if (sums_.empty()) {
    sums_.assign(static_cast<std::size_t>(cells_[0] + 1) * (cells_[1] + 1), 0);
    for (int row = 0; row < cells_[1]; ++row) {
      for (int column = 0; column < cells_[0]; ++column)
        sum(column + 1, row + 1) = sum(column, row + 1) + sum(column + 1, row) - sum(column, row) +
                                   (filled_[row * cells_[0] + column] >= 1 ? 1 : 0);
    }
  }
  std::array<int, 2> counts{};
  for_windows(box, margin, [&](const Window& window) {
    const auto [begin, end] = window;
    const int full =
        sum(end[0], end[1]) - sum(begin[0], end[1]) - sum(end[0], begin[1]) + sum(begin[0], begin[1]);
    counts[0] += full, counts[1] += (end[0] - begin[0]) * (end[1] - begin[1]) - full;
  });
  return counts;
}

void PlaneShockRegion::add(const Box& box, double margin) {
  filled_.resize(static_cast<std::size_t>(cells_[0]) * cells_[1]);
  for_cells(box, margin, [&](int cell) {
    if (std::exchange(filled_[cell], 1) < 1) sums_.clear(), has_grown_ = true;
  });
}

void PlaneShockRegion::merge() {
  if (!ranks_.are_several() || !ranks_.any(std::exchange(has_grown_, false))) return;
  filled_.resize(static_cast<std::size_t>(cells_[0]) * cells_[1]);
  ranks_.max(filled_);
  sums_.clear();
}

void PlaneShockRegion::find(const Grid& grid, double margin, LaneSet& elements) const {
  elements.reset(grid.batches);
  for (int slot = 0; !empty() && slot < grid.size(); ++slot) {
    if (count(grid.box(slot), margin)[0] > 0) elements.insert(slot, slot + 1);
  }
}

std::vector<PlaneShockRegion::Rates> PlaneShockRegion::find_rates(std::span<const Solution> levels,
                                                                  double lead) const {
  std::vector<Rates> rates(filled_.size());
  const double reach = lead + std::max(widths_[0], widths_[1]);
  for (const Solution& level : levels) {
    const PlaneGrid& grid = in_plane(*level.grid);
    WaveSpeeds speeds(problem_, grid);
    const Pack* of_batch = nullptr;
    for (int slot = 0; slot < grid.active_count; ++slot) {
      if (slot % kLanes == 0) of_batch = nullptr;
      if (grid.mesh.elements[slot].state != ElementState::leaf ||
          std::ranges::min(count(grid.box(slot), reach)) == 0)
        continue;
      if (of_batch == nullptr) of_batch = speeds.of(slot / kLanes, level.time, (*level.u)[slot / kLanes]);
      Rates own{};
      for (const Side side : kSides) {
        for (const Pack& speed : std::span(of_batch + side * grid.points, grid.points))
          own[side] =
              std::max(own[side], outward(side) * lane(speed, slot % kLanes) / widths_[axis_of(side)]);
      }
      for_cells(grid.box(slot), reach, [&](int cell) {
        for (const Side side : kSides) rates[cell][side] = std::max(rates[cell][side], own[side]);
      });
    }
  }
  merge_rates(rates);
  return rates;
}

/// Only the few cells near an edge of the shock region have any.
void PlaneShockRegion::merge_rates(std::vector<Rates>& rates) const {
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

int PlaneShockRegion::beyond(int cell, Side side) const {
  const int axis = axis_of(side);
  const int step = (is_upper(side) ? 1 : -1) * (axis == 0 ? 1 : cells_[0]);
  const int index = axis == 0 ? cell % cells_[0] : cell / cells_[0];
  if (index != (is_upper(side) ? cells_[axis] - 1 : 0)) return cell + step;
  return problem_.periodic(axis) ? cell - step * (cells_[axis] - 1) : kNoElement;
}

/// What a cell has too much flows on in the same direction, or the shock region would lag behind its waves.
void PlaneShockRegion::fill(const std::vector<Rates>& rates, double step) {
  std::vector<double> next = filled_;
  for (int cell = 0; cell < std::ssize(filled_); ++cell) {
    if (filled_[cell] >= 1 || rates[cell] == Rates{}) continue;
    Rates gains{};
    for (const Side side : kSides) {
      if (const int from = beyond(cell, opposite(side)); from != kNoElement && filled_[from] >= 1)
        gains[side] = step * rates[from][side];
    }
    const double gain = (gains[kLeft] + gains[kRight]) + (gains[kBottom] + gains[kTop]);
    next[cell] += gain;
    const double excess = filled_[cell] + gain - 1;
    for (const Side side : kSides) {
      if (const int to = beyond(cell, side); excess > 0 && to != kNoElement)
        next[to] += excess * gains[side] / gain;
    }
  }
  for (std::size_t cell = 0; cell < next.size(); ++cell) filled_[cell] = std::min(next[cell], 1.0);
  sums_.clear();
}

void PlaneShockRegion::move(std::span<const Solution> levels, double step, double lead, double /*margin*/) {
  if (empty() || count(problem_.domain, 0)[1] == 0) return;
  const std::vector<Rates> rates = find_rates(levels, lead);
  double fastest = 0;
  for (const Rates& of_cell : rates) fastest = std::max(fastest, std::ranges::max(of_cell));
  // In more parts than this, the waves would have crossed the whole raster.
  const double maximum = (cells_[0] + cells_[1]) / kMaxFilled;
  const auto parts = static_cast<int>(std::min(std::ceil(fastest * step / kMaxFilled), maximum));
  for (int part = 0; part < parts; ++part) fill(rates, step / parts);
}

/// By the divergence of the speeds of each family, at the nodes and on average. A contact slows the one
/// family as much as it speeds up the other, and a vortex has no divergence, so the sum of both bounds the
/// rate too.
ShockRegion::Compression PlaneShockRegion::compression(const Solution& solution, int batch) const {
  const PlaneGrid& grid = in_plane(*solution.grid);
  const int points = grid.points;
  WaveSpeeds speeds(problem_, grid);
  const Pack* values = speeds.of(batch, solution.time, (*solution.u)[batch]);
  std::vector<Pack> slopes(std::size_t{4} * points);
  for (const int axis : {0, 1})
    differentiate(grid, axis, 2, values + speeds.first(axis), &slopes[speeds.first(axis)]);
  for (int k = 0; k < 2 * points; ++k) slopes[k] = -slopes[k] - slopes[2 * points + k];
  const auto rate = [](const Pack& of_slowest, const Pack& of_fastest) {
    return min(max(of_slowest, of_fastest), of_slowest + of_fastest);
  };
  Pack steepest(0);
  for (int k = 0; k < points; ++k) steepest = max(steepest, rate(slopes[k], slopes[points + k]));
  return {steepest, rate(grid.average(slopes.data()), grid.average(&slopes[points]))};
}

bool PlaneShockRegion::restore(std::span<const double> numbers) {
  if (!numbers.empty() && std::ssize(numbers) != cells_[0] * cells_[1]) return false;
  filled_.assign(numbers.begin(), numbers.end());
  sums_.clear();
  return std::ranges::all_of(numbers, [](double fraction) { return 0 <= fraction && fraction <= 1; });
}

}  // namespace coppice::plane
