#include "physics/problem.hpp"

#include <array>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {

void evaluate_conserved(const Equation& equation, const StateFunction& state, double x, double t,
                        double* conserved) {
  std::array<double, kMaxComponents> primitive{};
  for (std::size_t c = 0; c < state.size(); ++c) primitive[c] = state[c](x, t);
  to_conserved(equation, primitive.data(), conserved);
}

}  // namespace coppice
