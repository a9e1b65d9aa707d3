#pragma once

#include <string>
#include <vector>

#include "io/case/formula_reader.hpp"
#include "physics/formulas/law_formulas.hpp"

namespace coppice {

/// Samples the formulas of a problem, and throws an InputError that names the key if a value is not finite or
/// not physical. Coefficients and reactions are evaluated at the initial state.
class DataChecks {
 public:
  DataChecks(const FormulaReader& formulas, const Problem& problem);

  /// Checks one function for each variable across the domain. If `physical` is set, the functions give the
  /// primitive variables, of which some must be positive.
  void state(const std::string& key, const StateFunction& functions,
             const std::vector<std::string>& variables, double t, bool physical) const;
  /// Checks the function of one variable at one point, as state() does.
  void value(const std::string& key, const Function& function, int variable, Point point, double t,
             bool physical) const;
  /// Checks the initial state, which `key` gives, in the variables that must not be negative.
  void non_negative(const std::string& key) const;
  void area() const;
  void coefficients(const LawFormulas& law, double end) const;
  void reaction() const;

 private:
  enum class Sign { any, not_negative, positive };

  /// The points of a uniform grid on a box, or on each block of a mesh.
  struct Samples {
    void evaluate(const Function& function, double t, Pack* values) const;

    std::vector<Point> points;
    std::array<std::vector<Pack>, kMaxDimension + 1>
        coordinates;  ///< the same points in packs, as Function::Coordinates
  };

  /// Makes samples that keep a distance of `inset` from the boundary. Those on a mesh always lie within its
  /// blocks.
  [[nodiscard]] Samples sample_points(double inset) const;
  [[nodiscard]] Sign sign_of(int variable, bool physical) const;
  void require(const std::string& key, double value, Sign sign, Point point, double t,
               const std::string& state = "") const;
  /// Checks a function at all samples but those on an axis of symmetry, where a formula such as sin(x) / x
  /// need not have a value.
  void require_off_axis(const std::string& key, const Function& function, Sign sign, double t,
                        const Samples& samples) const;
  /// Checks `values` that have been computed from the initial state at the inner samples.
  void require_all(const std::string& key, const Pack* values, Sign sign, double t) const;
  [[nodiscard]] std::vector<Pack> initial_state() const;
  [[nodiscard]] int packs() const { return static_cast<int>(samples_.coordinates[0].size()); }
  [[nodiscard]] PointPacks point_packs(double t) const {
    const auto& [x, y, z, region] = inner_samples_.coordinates;
    return {x.data(), t, y.data(), z.data(), region.data()};
  }

  const FormulaReader& formulas_;
  const Problem& problem_;
  Samples samples_;
  Samples inner_samples_;  // keep a rounding error's distance from the boundary
};

}  // namespace coppice
