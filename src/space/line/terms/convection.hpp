#pragma once

#include "space/line/terms/boundaries.hpp"

namespace coppice::line {

/// The weak form of -(A f)_x, with the flux f and the area A of the cross-section.
class Convection {
 public:
  /// The flux is over-integrated on the elements that `over_integrated` has at the time of each call.
  Convection(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
             const std::vector<Mask>& over_integrated)
      : equation_(equation), grid_(grid), boundaries_(boundaries), over_integrated_(over_integrated) {}

  void evaluate(int node, const Field& u, Rate& rate);

 private:
  void integrate_without_section(double time, const Field& u, Rate& rate);
  void integrate_in_section(double time, const Field& u, Rate& rate);

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  const std::vector<Mask>& over_integrated_;
  Traces traces_;
};

}  // namespace coppice::line
