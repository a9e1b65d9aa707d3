#pragma once

#include <array>

#include "control/growth.hpp"
#include "multilevel/level.hpp"
#include "physics/point_state.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {

/// How fast the reactions can change a small disturbance, at worst over the leaves.
struct Reactivity {
  double rate = 0;    ///< the fastest rate of growth, decay or oscillation
  double growth = 0;  ///< the fastest rate of growth, or 0
  Point location{};   ///< where the growth is fastest
};

/// Measures what the reactions do to a solution and to its errors.
class ReactionMonitor {
 public:
  /// `weights` are those of the problem's Units.
  explicit ReactionMonitor(const PointState& weights) : weights_(weights) {}

  /// The reactivity at the start of the step that the slabs hold.
  [[nodiscard]] Reactivity reactivity(LevelSpan solved);
  /// Returns the growth of errors over the step that the slabs hold, and sets the reactivity `at_end`. An
  /// error that shifts the solution in time is a multiple of u_t, and grows as u_t does.
  [[nodiscard]] Growth growth(LevelSpan solved, Reactivity& at_end);
  /// Measures the growth on each element, once the slabs hold a first guess of the step. Sets
  /// Level::magnification to the growth until the end of the run, over the factor `foreseen` by which `aim`
  /// is already lowered. Single elements matter, because the tip of a front that runs into an unstable state
  /// is tiny, and yet decides where the front will be.
  void magnify(LevelSpan solved, double remaining, double aim, double foreseen);
  [[nodiscard]] double norm_at_end(LevelSpan solved) const;
  /// The growth of the initial state u, on a uniform grid of one rank. Errors are taken to grow with the
  /// state.
  [[nodiscard]] Growth initial_growth(const Grid& grid, LevelOperator& dg, const Field& u,
                                      double diffusivity);

 private:
  /// Raises `worst` to the reactivity of these slopes of the reactions, and writes the growth rate at each
  /// node.
  static void include(const Grid& grid, const Field& slopes, Reactivity& worst, Field& growth);
  /// The largest difference between the growth rates that these slopes give and the rates `before`.
  double change_of_growth(const Grid& grid, const Field& slopes, const Field& before);
  [[nodiscard]] Pack squared_norm(const Grid& grid, int batch, const Field& u) const;
  [[nodiscard]] double squared_norm(const Grid& grid, const Field& u) const;
  /// Sets `halves_` to the changes in each half of a step.
  void halve(const Slab& slab);

  PointState weights_;
  std::array<Field, 2> scratch_;
  std::vector<Field> at_end_;  // the growth at the nodes of each solved mesh
  std::array<Field, 2> halves_;
};

}  // namespace coppice
