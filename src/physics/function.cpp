#include "physics/function.hpp"

#include <algorithm>
#include <array>

#include "fields/lanes.hpp"
#include "formula/program.hpp"

namespace coppice {
namespace {

/// This many packs hide the cost of interpreting a formula, and still fit on the stack.
constexpr int kPacksAtOnce = 32;

/// Fills n packs with `count` numbers from `first` on. A single number goes to all lanes.
void load(Function::Numbers numbers, std::size_t first, int count, int n, Pack* packs) {
  if (numbers.size() == 1) {
    std::fill_n(packs, n, Pack(numbers[0]));
  } else {
    packs[n - 1] = Pack(numbers[first + count - 1]);
    std::copy_n(&numbers[first], count, lanes(packs));
  }
}

void evaluate(const formula::Program& program, const Function::Coordinates& at, Function::Numbers t,
              double* values) {
  const Function::Numbers x = at[0], y = at[1], z = at[2], region = at[3];
  constexpr std::size_t kAtOnce = kPacksAtOnce * kLanes;
  std::array<Pack, kPacksAtOnce> xs, ts, ys, zs, regions;  // the results overwrite xs
  for (std::size_t first = 0, size = x.size() * t.size(); first < size; first += kAtOnce) {
    const int count = static_cast<int>(std::min(size - first, kAtOnce));
    const int n = (count + kLanes - 1) / kLanes;
    load(x, first, count, n, xs.data());
    load(t, first, count, n, ts.data());
    if (!y.empty()) load(y, first, count, n, ys.data());
    if (!z.empty()) load(z, first, count, n, zs.data());
    if (formula::contains(program.variables(), Function::kRegion))
      load(region, first, count, n, regions.data());
    program.evaluate(n,
                     std::array<const Pack*, 5>{xs.data(), ts.data(), ys.data(), zs.data(), regions.data()},
                     std::array{xs.data()});
    std::copy_n(lanes(xs.data()), count, values + first);
  }
}

}  // namespace

Function::Function(const formula::Expression& expression)
    : evaluate_([program = std::make_shared<const formula::Program>(expression.graph,
                                                                    std::vector{expression.term})](
                    const Coordinates& at, Numbers t, double* values) { evaluate(*program, at, t, values); }),
      bounds_(std::make_shared<const formula::Bounds>(expression)) {}

Function Function::of_points(std::function<double(const Point&)> function) {
  Function result;
  result.evaluate_ = [function = std::move(function)](const Coordinates& at, Numbers t, double* values) {
    for (std::size_t k = 0; k < at[0].size(); ++k) {
      Point point;
      for (int axis = 0; axis < kMaxDimension && !at[axis].empty(); ++axis)
        point[axis] = at[axis][k], point.dimension = axis + 1;
      values = std::fill_n(values, t.size(), function(point));
    }
  };
  return result;
}

void Function::operator()(const Point& point, Numbers t, double* values) const {
  const double region = point.region;
  Coordinates at{Numbers(), Numbers(), Numbers(), {&region, 1}};
  for (int axis = 0; axis < point.dimension; ++axis) at[axis] = {&point[axis], 1};
  evaluate_(at, t, values);
}

formula::Bounds::Result Function::bounds(const Box& box, formula::Interval t) const {
  if (!bounds_) return {{-HUGE_VAL, HUGE_VAL}, {}};
  return bounds_->over(std::array<formula::Interval, 5>{{{box.low.x, box.high.x},
                                                         t,
                                                         {box.low.y, box.high.y},
                                                         {box.low.z, box.high.z},
                                                         {1.0 * box.low.region, 1.0 * box.high.region}}});
}

bool Function::ignore_parts_rough_in(const std::vector<formula::Piece>& pieces, formula::Interval t) {
  std::vector<std::vector<formula::Interval>> boxes;
  for (const formula::Piece& piece : pieces) {
    if (piece.is_unexamined) boxes.push_back({piece.span, t, {}, {}, {}});
  }
  const auto changed = std::make_shared<formula::Bounds>(*bounds_);  // copies of this function keep theirs
  bounds_ = changed;
  return changed->ignore_parts_rough_in(boxes, kX);
}

Point PointList::operator[](int k) const {
  Point point;
  for (int axis = 0; axis < kMaxDimension && !lists_[axis].empty(); ++axis)
    point[axis] = lists_[axis][k], point.dimension = axis + 1;
  point.region = static_cast<int>(lists_.back()[k]);
  return point;
}

Function::Coordinates PointList::coordinates(int first, int count) const {
  Function::Coordinates result;
  for (std::size_t k = 0; k < lists_.size(); ++k) {
    if (!lists_[k].empty()) result[k] = std::span(lists_[k]).subspan(first, count);
  }
  return result;
}

}  // namespace coppice
