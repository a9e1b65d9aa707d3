#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "physics/equations.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// The variables that output shows: the conserved ones, then the primitive ones that are not among them.
class Variables {
 public:
  explicit Variables(const Equation& equation)
      : equation_(&equation), names_(variable_names(equation)), conserved_(conserved_names(equation).size()) {
    const std::vector<std::string>& primitive = primitive_names(equation);
    for (std::size_t k = conserved_; k < names_.size(); ++k)
      further_.push_back(std::find(primitive.begin(), primitive.end(), names_[k]) - primitive.begin());
    values_.resize(names_.size());
    primitive_.resize(primitive.size());
  }

  /// Use this constructor for a snapshot that stores every variable, so that none has to be computed.
  explicit Variables(std::vector<std::string> names)
      : names_(std::move(names)), conserved_(names_.size()), values_(names_.size()) {}

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Computes all variables from a state in conserved variables. The result is valid until the next call.
  const std::vector<double>& of(const double* conserved) {
    for (std::size_t c = 0; c < conserved_; ++c) values_[c] = conserved[c];
    if (!further_.empty()) to_primitive(*equation_, values_.data(), primitive_.data());
    for (std::size_t k = 0; k < further_.size(); ++k) values_[conserved_ + k] = primitive_[further_[k]];
    return values_;
  }

 private:
  const Equation* equation_ = nullptr;
  std::vector<std::string> names_;
  std::size_t conserved_;
  std::vector<std::size_t> further_;  // the indices of the primitive variables that are not conserved ones
  std::vector<double> values_;
  std::vector<double> primitive_;
};

/// The name of each ElementState in tables.
inline constexpr std::array kStateNames{"frozen", "twig", "leaf"};

}  // namespace coppice
