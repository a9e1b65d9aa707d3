#pragma once

#include <array>

#include "control/growth.hpp"
#include "multilevel/level.hpp"
#include "physics/point_state.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {

/// How fast the reactions can change a small disturbance, at worst over the leaves.
struct Reactivity {
  double rate = 0;    ///< either way
  double growth = 0;  ///< not below 0
  Point location{};   ///< of that growth
};

/// Measures what the reactions do to a solution and to its errors.
class ReactionMonitor {
 public:
  /// `weights` are those of the problem's Units.
  explicit ReactionMonitor(const PointState& weights) : weights_(weights) {}

  /// At the start of the step that the slabs hold.
  [[nodiscard]] Reactivity reactivity(Solved solved);
  /// Over that step, and sets the reactivity `at_end`. An error that shifts the solution in time is a
  /// multiple of u_t, and grows as that does.
  [[nodiscard]] Growth growth(Solved solved, Reactivity& at_end);
  /// The same for each element, once the slabs hold a first guess of the step: sets each mesh's
  /// `magnification` until the end of the run, over the factor that the `aim` has `foreseen`. The tip of a
  /// front that runs into an unstable state is tiny, and yet decides where the front will be.
  void magnify(Solved solved, double remaining, double aim, double foreseen);
  [[nodiscard]] double norm_at_end(Solved solved) const;
  /// Of the initial state u on a uniform grid of one rank, whose errors are taken to grow with it.
  [[nodiscard]] Growth initial_growth(const Grid& grid, LevelOperator& dg, const Field& u,
                                      double diffusivity);

 private:
  /// Raises `worst`, and writes the growth at each node.
  static void include(const Grid& grid, const Field& slopes, Reactivity& worst, Field& growth);
  /// The largest difference of that growth between a state with these slopes and one with the growth
  /// `before`.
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
