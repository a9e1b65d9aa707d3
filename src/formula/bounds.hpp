#pragma once

// Interval arithmetic on formulas. It proves where a formula hides nothing between a few samples.

#include <span>
#include <vector>

#include "formula/graph.hpp"
#include "formula/work.hpp"

namespace coppice::formula {

struct Interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double middle() const { return low + width() / 2; }
};

/// The variables on which the rough parts of a formula depend. A part is rough in a box if it may switch
/// there, as a comparison or `abs` does, or if it may vary faster than a polynomial of low degree follows.
struct Roughness {
  VariableSet alone = 0;    ///< the variables of the rough parts that depend on one variable
  VariableSet jointly = 0;  ///< the variables of the rough parts that depend on several

  [[nodiscard]] bool in(int variable) const { return contains(alone | jointly, variable); }
};

/// Bounds the values of a formula over a box of its variables, and tells whether it may be rough there.
class Bounds {
 public:
  struct Result {
    Interval value;  ///< encloses all finite values, up to rounding and the far tails of peaks
    Roughness roughness;
  };

  explicit Bounds(const Expression& expression);

  /// `box` has an interval for each variable.
  [[nodiscard]] Result over(std::span<const Interval> box) const;
  /// From now on, each part that depends on `variable` alone counts as smooth if it is rough in many of these
  /// boxes. Returns whether there is such a part.
  bool ignore_parts_rough_in(const std::vector<std::vector<Interval>>& boxes, int variable);
  [[nodiscard]] bool depends_on(int variable) const { return contains(parts_.back().variables, variable); }

 private:
  struct Part {
    Graph::Node node;  // its operands are indices of earlier parts
    VariableSet variables;
    std::shared_ptr<const Table> table;
    bool is_ignored = false;
  };

  /// Calls `on_rough` with the index of each part whose own operation is rough in the box.
  template <class OnRough>
  Result evaluate(std::span<const Interval> box, OnRough on_rough) const;

  std::vector<Part> parts_;
  Work work_per_box_ = 0;
};

}  // namespace coppice::formula
