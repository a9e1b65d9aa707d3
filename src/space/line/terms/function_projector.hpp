#pragma once

#include <vector>

#include "physics/function.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Takes the L2 projection of a function on the elements whose nodes could miss a feature of it. The
/// integrals are taken piece by piece, between its jumps and across its peaks, so its total is right to
/// round-off.
class FunctionProjector {
 public:
  explicit FunctionProjector(const LineGrid& grid) : grid_(grid) {}

  /// Lists the active elements on which the function may be rough at one of these times, further than
  /// `margin` from their ends.
  void find_rough(const Function& function, formula::Interval times, std::vector<int>& slots,
                  double margin = 0) const;

  /// Writes the projection at the nodes of one element. Returns the L2 norm of what it leaves out.
  double project(const Function& function, double time, int slot, Field& values);

 private:
  void find_among(const Function& function, formula::Interval times, int begin, int end, double margin,
                  std::vector<int>& slots) const;
  /// Sets `rule_` to a composite Gauss rule on the reference interval, and `coordinates_` to its points in x.
  void choose_rule(const Function& function, double time, formula::Interval element);

  const LineGrid& grid_;
  // Scratch.
  Rule rule_;
  std::vector<double> coordinates_;
  std::vector<double> samples_;
  std::vector<double> basis_;
};

}  // namespace coppice::line
