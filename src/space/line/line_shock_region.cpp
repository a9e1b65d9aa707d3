#include "space/line/line_shock_region.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fields/kernel.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {
namespace {

/// A space hands its shock region only its own grids.
// NOLINTNEXTLINE(*-downcast)
const LineGrid& on_line(const Grid& grid) { return static_cast<const LineGrid&>(grid); }

/// The first slot for which a condition holds, or the size of the grid. It must hold for all later slots too.
template <class Condition>
int first_slot(const Grid& grid, Condition holds) {
  const Element* first = grid.mesh.elements.data();
  const auto fails = [&](const Element& element) { return !holds(static_cast<int>(&element - first)); };
  return static_cast<int>(std::partition_point(first, first + grid.size(), fails) - first);
}

}  // namespace

void LineShockRegion::add(Point location) {
  parts_.push_back({fraction(location.x), fraction(location.x)});
  normalize();
}

void LineShockRegion::add(const Grid& grid, int slot) {
  parts_.push_back({fraction(on_line(grid).x(slot, -1)), fraction(on_line(grid).x(slot, 1))});
  normalize();
}

template <class Take>
void LineShockRegion::for_slots(const Grid& grid, Part part, Take take) const {
  const auto face = [&](int slot, double xi) { return fraction(on_line(grid).x(slot, xi)); };
  for (const double shift : {-1.0, 0.0, 1.0}) {
    if ((shift != 0 && !periodic_) || part.high + shift < 0 || part.low + shift > 1) continue;
    take(first_slot(grid, [&](int slot) { return face(slot, 1) >= part.low + shift; }),
         first_slot(grid, [&](int slot) { return face(slot, -1) > part.high + shift; }));
  }
}

void LineShockRegion::find(const Grid& grid, double margin, LaneSet& elements) const {
  const double reach = margin / problem_.domain.length();
  elements.reset(grid.batches);
  const auto insert = [&](int begin, int end) { elements.insert(begin, end); };
  for (const Part& part : parts_) for_slots(grid, {part.low - reach, part.high + reach}, insert);
}

formula::Interval LineShockRegion::speeds(std::span<const Solution> levels, Part part) const {
  formula::Interval result{HUGE_VAL, -HUGE_VAL};
  PointValues<Variable<>> slowest;
  PointValues<Variable<>> fastest;
  for (const Solution& level : levels) {
    const Grid& grid = *level.grid;
    int evaluated = -1;  // the batch
    for_slots(grid, part, [&](int begin, int end) {
      for (int slot = begin; slot < end; ++slot) {
        if (grid.mesh.elements[slot].state != ElementState::leaf) continue;
        if (const int b = slot / kLanes; std::exchange(evaluated, b) != b)
          problem_.equation->speeds(grid.points, (*level.u)[b], grid.at_nodes(b, level.time), slowest.data(),
                                    fastest.data());
        for (int i = 0; i < grid.points; ++i) {
          result.low = std::min(result.low, lane(slowest[i], slot % kLanes));
          result.high = std::max(result.high, lane(fastest[i], slot % kLanes));
        }
      }
    });
  }
  return result;
}

void LineShockRegion::move(std::span<const Solution> levels, double step, double lead, double margin) {
  if (empty()) return;
  const bool spans_seam = periodic_ && parts_.front().low == 0 && parts_.back().high == 1;
  const double ahead = lead / problem_.domain.length();
  const auto at = [&](double end) {
    const double within = std::clamp(end, 0.0, 1.0);
    return speeds(levels, {within - ahead, within + ahead});
  };
  const double scale = step / problem_.domain.length();
  for (Part& part : parts_) {
    const double low = spans_seam && part.low == 0 ? 0 : part.low + scale * at(part.low).low;
    const double high = spans_seam && part.high == 1 ? 1 : part.high + scale * at(part.high).high;
    part = {std::min(low, high), std::max(low, high)};
  }
  if (!periodic_) {
    const double reach = margin / problem_.domain.length();
    std::erase_if(parts_, [&](const Part& part) { return part.high < -reach || part.low > 1 + reach; });
    for (Part& part : parts_)
      part = {std::max(part.low, std::min(part.high, 0.0)), std::min(part.high, std::max(part.low, 1.0))};
  }
  normalize();
}

void LineShockRegion::normalize() {
  for (std::size_t k = 0, count = parts_.size(); periodic_ && k < count; ++k) {
    const double turns = std::floor(parts_[k].low);
    const Part part{parts_[k].low - turns, parts_[k].high - turns};
    parts_[k] = {part.low, std::min(part.high, 1.0)};
    if (part.high > 1) parts_.push_back({0, std::min(part.high - 1, 1.0)});
  }
  std::ranges::sort(parts_, {}, &Part::low);
  std::size_t kept = 0;
  for (const Part part : parts_) {
    if (kept > 0 && part.low <= parts_[kept - 1].high) {
      parts_[kept - 1].high = std::max(parts_[kept - 1].high, part.high);
    } else {
      parts_[kept++] = part;
    }
  }
  parts_.resize(kept);
}

/// Measures the compression twice: by the steepest fall of a wave speed across a third of the nodes, and by
/// the linear Legendre mode of that speed. A contact slows one family of waves as much as it speeds up the
/// other, so the fall of the sum of both speeds bounds the rate too.
ShockRegion::Compression LineShockRegion::compression(const Solution& solution, int batch) const {
  const Grid& grid = *solution.grid;
  PointValues<Variable<>> slowest;
  PointValues<Variable<>> fastest;
  problem_.equation->speeds(grid.points, (*solution.u)[batch], grid.at_nodes(batch, solution.time),
                            slowest.data(), fastest.data());
  const auto rate = [&](auto fall) {
    const Pack of_slowest = fall(slowest.data());
    const Pack of_fastest = fall(fastest.data());
    return min(max(of_slowest, of_fastest), of_slowest + of_fastest) * on_line(grid).metric(batch);
  };
  const ReferenceElement& element = grid.element;
  Pack steepest(0);
  for (int i = 0, j = (grid.degree + 2) / 3; j < grid.points; ++i, ++j) {
    const double scale = 1 / (element.rule.nodes[j] - element.rule.nodes[i]);
    steepest = max(steepest, rate([&](const Pack* speed) { return (speed[i] - speed[j]) * scale; }));
  }
  return {steepest, rate([&](const Pack* speed) { return -dot(element.modal.row(1), speed, grid.points); })};
}

std::vector<double> LineShockRegion::save() const {
  std::vector<double> numbers;
  for (const Part& part : parts_) numbers.insert(numbers.end(), {part.low, part.high});
  return numbers;
}

bool LineShockRegion::restore(std::span<const double> numbers) {
  const bool finite = std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
  if (!finite || numbers.size() % 2 != 0 || !std::is_sorted(numbers.begin(), numbers.end())) return false;
  parts_.clear();
  for (std::size_t k = 0; k < numbers.size(); k += 2) parts_.push_back({numbers[k], numbers[k + 1]});
  return true;
}

}  // namespace coppice::line
