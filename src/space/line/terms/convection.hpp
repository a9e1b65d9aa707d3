#pragma once

#include "space/line/terms/boundaries.hpp"
#include "space/options.hpp"

namespace coppice::line {

/// The weak form of -(A f)_x.
class Convection {
 public:
  Convection(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries)
      : equation_(equation), grid_(grid), boundaries_(boundaries) {}

  /// Chooses the quadrature of each element for a step that starts from u. `automatic` spares the resolved
  /// ones.
  void begin_step(const Field& u, OverIntegration where);
  void evaluate(int node, const Field& u, Rate& rate);

 private:
  void integrate_in_plane(double time, const Field& u, Rate& rate);
  void integrate_in_section(double time, const Field& u, Rate& rate);

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  std::vector<Mask> over_integrated_;  // for each batch
  Traces traces_;
  // Scratch.
  Field fluxes_;
  Field tails_;
};

}  // namespace coppice::line
