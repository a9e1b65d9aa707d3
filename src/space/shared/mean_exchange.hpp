#pragma once

#include <span>

#include "coppice/detail/equation_interface.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Mends elements whose mean is not admissible, by a small diffusive exchange with their neighbours.
///
/// Twigs exchange with twigs and leaves with leaves, so every balance between the levels still holds. The
/// exchange grows until it suffices. Throws Breakdown if a small one does not: then the step was too long.
void exchange_means(const Equation& equation, const Grid& grid, Field& u);

/// An element, and the bounds of one variable on it.
struct Bounded {
  int slot;
  double low;
  double high;
};

/// Mixes each of these leaves whose mean is out of bounds with those neighbours that bring it back.
void mend_means(const Grid& grid, int component, std::span<const Bounded> elements, Field& u);

}  // namespace coppice
