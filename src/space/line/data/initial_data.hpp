#pragma once

#include <vector>

#include "space/line/terms/boundaries.hpp"

namespace coppice {

/// Puts the initial state of a problem on grids, and tells what their nodes miss of it.
class InitialData {
 public:
  /// Throws Breakdown, as every member does, where the data are not finite or not physical.
  explicit InitialData(const Problem& problem);

  /// A typical magnitude of each conserved variable.
  [[nodiscard]] const PointState& scales() const { return scales_; }

  /// Takes the data at the nodes. At a face each element takes the limit from its own side.
  void interpolate(const Grid& grid, Field& u) const;

  /// The same, but an element with a jump inside gets a monotone polynomial with the exact mean.
  ///
  /// `missed` gets one entry: the L2 error, in units of the first variable, that the jumps of any component
  /// stand for, those against a boundary included. Returns whether there are jumps.
  bool sample(const Grid& grid, Field& u, Field& missed) const;

  /// Raises `missed` to the error that u shows at `count` points across the domain. This finds features that
  /// lie between the nodes. Elements that are already above `enough` are skipped.
  void probe(const Grid& grid, const Field& u, double count, double enough, Field& missed) const;
  /// The same for the source, acting for `duration`.
  void probe_source(const Grid& grid, double duration, double enough, Field& missed) const;

 private:
  struct Integral {
    PointState value{};
    double jump = 0;  ///< the greatest one met, in units of the first variable
    int evaluations = 0;
  };

  [[nodiscard]] PointState at(double x) const;
  /// The limit at `x` from the side to which `direction` points.
  [[nodiscard]] PointState limit_at(double x, double direction) const;
  /// max_c |a_c - b_c|, in units of the first variable
  [[nodiscard]] double distance(const PointState& a, const PointState& b) const;
  void nodal_values(const Grid& grid, int slot, std::vector<PointState>& values) const;
  [[nodiscard]] double entering_jump(const Grid& grid, Side side, const PointState& inner) const;
  [[nodiscard]] bool looks_smooth(const Grid& grid, const std::vector<PointState>& values) const;
  void integrate(double from, double to, Integral& integral) const;
  /// If the element holds a jump, replaces its values and returns the size of the jump.
  double resolve_jump(const Grid& grid, int slot, std::vector<PointState>& values) const;
  [[nodiscard]] double source_error(const Grid& grid, int slot, double time) const;

  const Problem& problem_;
  int components_;
  double resolution_;  // a distance that rounding errors in x cannot bridge
  PointState scales_{};
  PointState weights_{};  // to units of the first variable
};

}  // namespace coppice
