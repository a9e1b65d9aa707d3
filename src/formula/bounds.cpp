#include "formula/bounds.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "formula/kernels.hpp"

namespace coppice::formula {
namespace {

/// A Gauss rule of a dozen points integrates `exp` or `sin` to round-off while the argument varies by no more
/// than this.
constexpr double kGentleArgument = 6;
/// For any other function, the argument may vary by its distance from the nearest singularity. The
/// singularities of `tanh`, `atan` and `asinh` lie at least this far from the real axis.
constexpr double kDistanceOfPoles = 1;
/// exp(-40) is lost in the rounding of 1, and so is 1 - tanh(20) or erfc(6).
constexpr double kVanishingExponent = -40;
constexpr double kSaturatedTanh = 20;
constexpr double kSaturatedErf = 6;

/// The work of an operation on intervals: a fixed overhead, and the operation itself on up to four pairs of
/// interval ends.
constexpr Work kWorkOfInterval = 40;
constexpr Work kCornersOfOperands = 4;

constexpr Interval kAnything{-HUGE_VAL, HUGE_VAL};
constexpr Interval kEither{0, 1};

/// The range of one operation on intervals, and whether the operation is rough there.
struct Image {
  Interval value;
  bool rough = false;
  int only = -1;  ///< the operand that the operation passes on, if it ignores the others
};

Interval hull(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double v) { return std::isnan(v); })) return kAnything;
  return {std::min(values), std::max(values)};
}

bool contains(Interval a, double value) { return a.low <= value && value <= a.high; }
bool vanishes(Interval a) { return a.low == 0 && a.high == 0; }
double distance(Interval a, double value) { return std::max({a.low - value, value - a.high, 0.0}); }
Interval magnitude(Interval a) { return {distance(a, 0), std::max(-a.low, a.high)}; }
Interval truth(Interval a) { return vanishes(a) ? Interval{} : contains(a, 0) ? kEither : Interval{1, 1}; }

Interval monotone(Operation operation, Interval a) {
  return hull({apply_to_numbers(operation, {a.low}), apply_to_numbers(operation, {a.high})});
}

/// The image of a function with integer values, which is rough unless it is constant.
Image stepwise(Interval value) { return {value, value.width() != 0}; }

/// A monotone function with a singularity at the distance `reach`.
Image near_singularity(Operation operation, Interval a, double reach) {
  return {monotone(operation, a), !(a.width() <= reach)};
}

/// A function that levels out at `saturation` on both sides.
Image sigmoid(Operation operation, Interval a, double saturation) {
  if (distance(a, 0) < saturation)
    return near_singularity(operation, a, std::clamp(distance(a, 0), kDistanceOfPoles, kGentleArgument / 2));
  const double limit = apply_to_numbers(operation, {std::copysign(HUGE_VAL, a.low)});
  return {{limit, limit}};
}

/// The image of sin or cos. `crest` is the argument at one of its maxima.
Image wave(Operation operation, Interval a, double crest) {
  const auto passes = [&](double at) {
    constexpr double kPeriod = 2 * std::numbers::pi;
    return !(std::ceil((a.low - at) / kPeriod) > (a.high - at) / kPeriod);
  };
  const Interval ends = monotone(operation, a);
  return {{passes(crest + std::numbers::pi) ? -1 : ends.low, passes(crest) ? 1 : ends.high},
          !(a.width() <= kGentleArgument)};
}

Image unary_image(Operation operation, Interval a) {
  using Op = Operation;
  switch (operation) {
    case Op::negate:
      return {{-a.high, -a.low}};
    case Op::abs:
      return {magnitude(a), contains(a, 0)};
    case Op::sign:
    case Op::floor:
    case Op::ceil:
      return stepwise(monotone(operation, a));
    case Op::exp:
      if (a.high < kVanishingExponent) return {};
      [[fallthrough]];
    case Op::sinh:
      return near_singularity(operation, a, kGentleArgument);
    case Op::cosh:
      return {monotone(operation, magnitude(a)), !(a.width() <= kGentleArgument)};
    case Op::sin:
      return wave(operation, a, std::numbers::pi / 2);
    case Op::cos:
      return wave(operation, a, 0);
    case Op::tan: {
      const double reach = std::numbers::pi / 2 - std::abs(std::remainder(a.middle(), std::numbers::pi));
      return a.width() < reach ? Image{monotone(operation, a)} : Image{kAnything, true};
    }
    case Op::tanh:
      return sigmoid(operation, a, kSaturatedTanh);
    case Op::erf:
    case Op::erfc:
      return sigmoid(operation, a, kSaturatedErf);
    case Op::atan:
    case Op::asinh:
      return near_singularity(operation, a, std::max(distance(a, 0), kDistanceOfPoles));
    case Op::asin:
    case Op::acos:
    case Op::acosh:
    case Op::atanh:
      return near_singularity(operation, a, std::min(distance(a, -1), distance(a, 1)));
    default:  // roots and logarithms
      return near_singularity(operation, {std::max(a.low, 0.0), a.high}, a.low);
  }
}

Interval product(Interval a, Interval b) {
  if (vanishes(a) || vanishes(b)) return {};
  return hull({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
}

Image quotient(Interval a, Interval b) {
  if (vanishes(a)) return {};
  if (contains(b, 0)) return {kAnything, true};
  const Interval value = hull({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
  const bool rough = !(b.width() <= distance(b, 0));
  // The tail of sech, or of a logistic function.
  const bool is_tail =
      rough && std::max(magnitude(value).high, 1 / distance(b, 0)) < std::exp(kVanishingExponent);
  return is_tail ? Image{} : Image{value, rough};
}

Image power(Interval a, Interval b) {
  const bool whole = b.width() == 0 && b.low == std::round(b.low);
  if (!whole || std::fmod(b.low, 2) == 0) a = whole ? magnitude(a) : Interval{std::max(a.low, 0.0), a.high};
  if (a.low < 0 && a.high >= 0 && b.low < 0) return {kAnything, true};
  const Interval value = hull(
      {std::pow(a.low, b.low), std::pow(a.low, b.high), std::pow(a.high, b.low), std::pow(a.high, b.high)});
  if (whole && 0 <= b.low && b.low <= 2 * kGentleArgument) return {value};
  const Interval size = magnitude(value);
  if (whole && b.low > 0 && size.high < std::exp(kVanishingExponent)) return {};
  return {value, !(a.width() <= distance(a, 0) && size.high <= std::exp(kGentleArgument) * size.low)};
}

Image binary_image(Operation operation, Interval a, Interval b) {
  using Op = Operation;
  const auto decided = [](bool always, bool never) {
    return stepwise(always ? Interval{1, 1} : never ? Interval{} : kEither);
  };
  const bool apart = a.high < b.low || b.high < a.low;
  const bool same = !apart && a.width() == 0 && b.width() == 0;
  const int smaller = a.high <= b.low ? 0 : b.high <= a.low ? 1 : -1;
  switch (operation) {
    case Op::add:
      return {hull({a.low + b.low, a.high + b.high})};
    case Op::subtract:
      return {hull({a.low - b.high, a.high - b.low})};
    case Op::divide:
      return quotient(a, b);
    case Op::power:
      return power(a, b);
    case Op::atan2: {
      const double reach = std::hypot(distance(a, 0), distance(b, 0));
      return {{-std::numbers::pi, std::numbers::pi},
              (contains(a, 0) && b.low <= 0) || !(a.width() + b.width() <= reach)};
    }
    case Op::min:
      return {{std::min(a.low, b.low), std::min(a.high, b.high)}, !apart, smaller};
    case Op::max:
      return {{std::max(a.low, b.low), std::max(a.high, b.high)}, !apart, smaller < 0 ? -1 : 1 - smaller};
    case Op::less:
      return decided(a.high < b.low, a.low >= b.high);
    case Op::less_or_equal:
      return decided(a.high <= b.low, a.low > b.high);
    case Op::equal:
      return decided(same, apart);
    case Op::unequal:
      return decided(apart, same);
    case Op::both:
      return {product(truth(a), truth(b))};
    case Op::either:
      return {{std::max(truth(a).low, truth(b).low), std::max(truth(a).high, truth(b).high)}};
    default:
      return {product(a, b)};
  }
}

/// A table has a kink at each end. At a knot only its curvature jumps, so it takes two knots to hide a pulse.
Image table_image(const Table& table, Interval a) {
  const std::vector<double>& knots = table.knots();
  const auto first = std::upper_bound(knots.begin(), knots.end(), a.low);
  const auto end = std::lower_bound(first, knots.end(), a.high);
  Interval value = hull({table(a.low), table(a.high)});
  for (auto knot = first; knot != end; ++knot) value = hull({value.low, value.high, table(*knot)});
  return {value, end - first > 1 || contains(a, knots.front()) || contains(a, knots.back())};
}

Image image_of(const Graph::Node& node, const std::array<Interval, 3>& operands) {
  const auto& [a, b, c] = operands;
  if (node.operation == Operation::choose) {
    if (truth(a).width() == 0) return vanishes(a) ? Image{c, false, 2} : Image{b, false, 1};
    return {{std::min(b.low, c.low), std::max(b.high, c.high)}};
  }
  if (node.operation == Operation::multiply && node.operands[0] == node.operands[1])
    return {product(magnitude(a), magnitude(a))};
  return operand_count(node.operation) == 1 ? unary_image(node.operation, a)
                                            : binary_image(node.operation, a, b);
}

}  // namespace

Bounds::Bounds(const Expression& expression) {
  const std::vector<bool> needed = expression.graph.needed_by({expression.term});
  std::vector<Term> part_of(needed.size());
  for (Term term = 0; term <= expression.term; ++term) {
    if (!needed[term]) continue;
    Part part{expression.graph[term], expression.graph.variables(term), expression.graph.table(term)};
    for (int k = 0; k < operand_count(part.node.operation); ++k)
      part.node.operands[k] = part_of[part.node.operands[k]];
    part_of[term] = static_cast<Term>(parts_.size());
    parts_.push_back(part);
    work_per_box_ += kWorkOfInterval + kCornersOfOperands * work_of(part.node.operation);
  }
}

template <class OnRough>
Bounds::Result Bounds::evaluate(std::span<const Interval> box, OnRough on_rough) const {
  count_work(work_per_box_);
  thread_local std::vector<Result> results;
  results.clear();
  for (const auto& [node, variables, table, is_ignored] : parts_) {
    const int count = operand_count(node.operation);
    if (count == 0) {
      const bool constant = node.operation == Operation::constant;
      results.push_back(
          {constant ? Interval{node.number, node.number} : box[static_cast<int>(node.number)], {}});
      continue;
    }
    std::array<Interval, 3> operands{};
    for (int k = 0; k < count; ++k) operands[k] = results[node.operands[k]].value;
    const Image image = table ? table_image(*table, operands[0]) : image_of(node, operands);
    // A part that is constant in the box is smooth, however rough its operands are.
    Roughness roughness;
    if (image.value.width() != 0) {
      if (image.rough && !is_ignored) {
        (std::has_single_bit(variables) ? roughness.alone : roughness.jointly) = variables;
        on_rough(results.size());
      }
      for (int k = 0; k < count; ++k) {
        if (image.only >= 0 && k != image.only) continue;
        roughness.alone |= results[node.operands[k]].roughness.alone;
        roughness.jointly |= results[node.operands[k]].roughness.jointly;
      }
    }
    results.push_back({image.value, roughness});
  }
  return results.back();
}

Bounds::Result Bounds::over(std::span<const Interval> box) const {
  return evaluate(box, [](std::size_t /*part*/) {});
}

bool Bounds::ignore_parts_rough_in(const std::vector<std::vector<Interval>>& boxes, int variable) {
  // A single peak is rough in up to some 20 boxes of any size, and a search gives up at thousands of boxes.
  const std::size_t many = boxes.size() / 16;
  std::vector<std::size_t> rough_boxes(parts_.size());
  for (const std::vector<Interval>& box : boxes)
    evaluate(box, [&](std::size_t part) { ++rough_boxes[part]; });
  bool found = false;
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    if (parts_[k].variables == 1U << variable && rough_boxes[k] > many) found = parts_[k].is_ignored = true;
  }
  return found;
}

}  // namespace coppice::formula
