#pragma once

#include <cstdint>

namespace coppice::formula {

/// What a node of a formula does with its operands a, b and c. Any number but zero counts as true, and
/// comparisons give 1 or 0.
enum class Operation : std::uint8_t {
  constant,
  variable,

  negate,
  abs,
  sign,
  floor,
  ceil,
  sqrt,
  exp,
  log,
  log2,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  erfc,
  table,  ///< the Table whose index is the number of the node

  add,
  subtract,
  multiply,
  /// a b, but zero if either is zero, even if the other is not finite. Derivatives multiply in this way, so
  /// that u sqrt(u) has a slope at 0.
  chain,
  divide,
  power,
  atan2,
  min,
  max,
  less,
  less_or_equal,
  equal,
  unequal,
  both,
  either,

  choose,  ///< a ? b : c
};

constexpr int operand_count(Operation operation) {
  if (operation < Operation::negate) return 0;
  if (operation < Operation::add) return 1;
  return operation < Operation::choose ? 2 : 3;
}

}  // namespace coppice::formula
