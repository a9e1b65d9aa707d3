#pragma once

#include <vector>

#include "physics/formulas/law_formulas.hpp"

namespace coppice {

/// For each variable, terms that bound the speeds of the waves that it takes part in.
struct SpeedBounds {
  std::vector<formula::Term> slowest;
  std::vector<formula::Term> fastest;
};

/// Bounds the eigenvalues of f' / c, whose entries are the `slopes` divided by the capacities. The bounds are
/// exact where no more than two variables drive each other, and 15 % too wide for a gas.
[[nodiscard]] SpeedBounds bound_speeds(LawFormulas& law, const std::vector<formula::Term>& slopes);

}  // namespace coppice
