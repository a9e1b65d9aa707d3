#pragma once

#include <string>
#include <vector>

#include "io/case/formula_reader.hpp"
#include "physics/formulas/law_formulas.hpp"

namespace coppice {

/// Samples the formulas of a problem, and refuses a value that is not finite or not physical by its key.
/// Coefficients and reactions are taken at the initial state. All members throw InputError.
class DataChecks {
 public:
  DataChecks(const FormulaReader& formulas, const Problem& problem);

  /// Across the domain. A `physical` state is one of the primitive variables.
  void state(const std::string& key, const StateFunction& functions,
             const std::vector<std::string>& variables, double t, bool physical) const;
  /// The same for one variable at one place.
  void value(const std::string& key, const Function& function, int variable, Point place, double t,
             bool physical) const;
  /// The initial state, which `key` gives, of the variables that may be 0 but no less.
  void non_negative(const std::string& key) const;
  void area() const;
  void coefficients(const LawFormulas& law, double end) const;
  void reaction() const;

 private:
  enum class Sign { any, not_negative, positive };

  void require(const std::string& key, double value, Sign sign, Point place, double t,
               const std::string& state = "") const;
  /// `values` are those at all places, for the initial state.
  void require_all(const std::string& key, const Pack* values, Sign sign, double t) const;
  [[nodiscard]] std::vector<Pack> initial_state() const;
  [[nodiscard]] int packs() const { return static_cast<int>(places_.size()); }
  [[nodiscard]] PointPacks sites(double t) const {
    return {places_.data(), t, heights_.empty() ? nullptr : heights_.data()};
  }
  /// Sample k, which lies this far within the domain at least.
  [[nodiscard]] Point place(int k, double inset) const;
  [[nodiscard]] Point place(int k) const { return place(k, problem_.resolution()); }

  const FormulaReader& formulas_;
  const Problem& problem_;
  int samples_;
  // Their coordinates, a rounding within the domain.
  std::vector<Pack> places_;
  std::vector<Pack> heights_;
};

}  // namespace coppice
