#pragma once

#include "space/line/terms/boundaries.hpp"
#include "space/shared/volume_forms.hpp"

namespace coppice::line {

/// The weak form of -(A f)_x, with the flux f and the area A of the cross-section.
class Convection {
 public:
  /// Each call takes the `forms` as they are then.
  Convection(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
             const VolumeForms& forms)
      : equation_(equation), grid_(grid), boundaries_(boundaries), forms_(forms) {}

  void evaluate(int node, const Field& u, Rate& rate);

 private:
  void integrate_without_section(double time, const Field& u, Rate& rate);
  void integrate_in_section(double time, const Field& u, Rate& rate);

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  const VolumeForms& forms_;
  Traces traces_;
};

}  // namespace coppice::line
