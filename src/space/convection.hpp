#pragma once

#include "space/boundaries.hpp"

namespace coppice {

/// The weak form of -f(u)_x.
class Convection {
 public:
  Convection(const Equation& equation, const Grid& grid, const Boundaries& boundaries, bool over_integrate)
      : equation_(equation), grid_(grid), boundaries_(boundaries), over_integrate_(over_integrate) {}

  void evaluate(int node, const Field& u, Rate& rate);

 private:
  const Equation& equation_;
  const Grid& grid_;
  const Boundaries& boundaries_;
  bool over_integrate_;
  Traces traces_;
};

}  // namespace coppice
