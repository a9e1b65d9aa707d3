#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {

/// Picks one variable, conserved or primitive, out of the solution.
class Sensor {
 public:
  Sensor(const Equation& equation, const std::string& name) : equation_(equation) {
    const EquationTraits& traits = equation.traits();
    primitive_ = std::ranges::find(traits.conserved, name) == traits.conserved.end();
    const std::vector<std::string>& names = primitive_ ? traits.primitive : traits.conserved;
    index_ = static_cast<int>(std::ranges::find(names, name) - names.begin());
  }

  /// The index of the variable if it is conserved, and -1 otherwise.
  [[nodiscard]] int component() const { return primitive_ ? -1 : index_; }

  /// The variable at the n points of one batch. Valid until the next call.
  const Pack* operator()(int n, const Pack* u) {
    if (!primitive_) return u + index_ * n;
    primitives_.resize(static_cast<std::size_t>(equation_.components()) * n);
    equation_.to_primitive(n, u, primitives_.data());
    return &primitives_[index_ * n];
  }

 private:
  const Equation& equation_;
  bool primitive_;
  int index_;
  std::vector<Pack> primitives_;
};

}  // namespace coppice
