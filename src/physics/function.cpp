#include "physics/function.hpp"

#include <algorithm>
#include <array>
#include <memory>

#include "fields/lanes.hpp"
#include "formula/program.hpp"

namespace coppice {
namespace {

/// Enough to hide the cost of interpreting a formula, and few enough for the stack.
constexpr int kPacksAtOnce = 32;

/// Fills n packs with `count` numbers from `first` on, or with the only one.
void load(Function::Numbers numbers, std::size_t first, int count, int n, Pack* packs) {
  if (numbers.size() == 1) {
    std::fill_n(packs, n, Pack(numbers[0]));
  } else {
    packs[n - 1] = Pack(numbers[first + count - 1]);
    std::copy_n(&numbers[first], count, lanes(packs));
  }
}

void evaluate(const formula::Program& program, Function::Numbers x, Function::Numbers y, Function::Numbers t,
              double* values) {
  constexpr std::size_t kAtOnce = kPacksAtOnce * kLanes;
  std::array<Pack, kPacksAtOnce> packs;
  std::array<Pack, kPacksAtOnce> times;
  std::array<Pack, kPacksAtOnce> heights;
  for (std::size_t first = 0, size = x.size() * t.size(); first < size; first += kAtOnce) {
    const int count = static_cast<int>(std::min(size - first, kAtOnce));
    const int n = (count + kLanes - 1) / kLanes;
    load(x, first, count, n, packs.data());
    load(t, first, count, n, times.data());
    if (!y.empty()) load(y, first, count, n, heights.data());
    program.evaluate(n, std::array<const Pack*, 3>{packs.data(), times.data(), heights.data()},
                     std::array{packs.data()});
    std::copy_n(lanes(packs.data()), count, values + first);
  }
}

}  // namespace

Function::Function(const formula::Expression& expression)
    : evaluate_(
          [program =
               std::make_shared<const formula::Program>(expression.graph, std::vector{expression.term})](
              Numbers x, Numbers y, Numbers t, double* values) { evaluate(*program, x, y, t, values); }),
      bounds_(std::make_shared<const formula::Bounds>(expression)) {}

Function Function::of_plane(std::function<double(double, double)> function) {
  Function result;
  result.evaluate_ = [function = std::move(function)](Numbers x, Numbers y, Numbers t, double* values) {
    for (std::size_t k = 0; k < x.size(); ++k) values = std::fill_n(values, t.size(), function(x[k], y[k]));
  };
  return result;
}

formula::Bounds::Result Function::bounds(const Box& box, formula::Interval t) const {
  if (!bounds_) return {{-HUGE_VAL, HUGE_VAL}, {}};
  return bounds_->over(std::array<formula::Interval, 3>{{{box.left, box.right}, t, {box.bottom, box.top}}});
}

bool Function::ignore_parts_rough_in(const std::vector<formula::Piece>& pieces, formula::Interval t) {
  std::vector<std::vector<formula::Interval>> boxes;
  for (const formula::Piece& piece : pieces) {
    if (piece.is_unexamined) boxes.push_back({piece.span, t, {}});
  }
  const auto changed = std::make_shared<formula::Bounds>(*bounds_);  // copies of this function keep theirs
  bounds_ = changed;
  return changed->ignore_parts_rough_in(boxes, kX);
}

}  // namespace coppice
