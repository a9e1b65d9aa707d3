#pragma once

#include <vector>

#include "basis/quadrature.hpp"
#include "space/level_operator.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice {

/// The data of a problem on one level, and estimates of the errors that come from sampling them at the nodes.
///
/// `missed` has one entry for each element: an L2 error in the Units of the problem, from whichever
/// component is worst. Every member throws Breakdown where the data are not finite or not physical.
class LevelData {
 public:
  virtual ~LevelData() = default;

  /// Takes the initial state at the nodes. At a face each element takes the limit from its own side. With a
  /// `shift`, each element takes the data from that fraction of its width further along each axis, as far as
  /// the domain extends. The elements of a mesh meet the data at all phases anyway, and take no shift.
  virtual void interpolate_initial(Field& u, double shift) const = 0;
  /// Takes the initial state at the nodes, but gives an element with a jump inside a monotone polynomial with
  /// the exact mean. `jumps` is set to the largest jump of each element, at its faces too, in the Units of
  /// the problem.
  void sample_initial(Field& u, Field& jumps);
  /// Raises `jumps` to the scale of the data on the elements across which the pressure of a gas falls
  /// tenfold, or the shock sensor of another law that forms shocks. Such a blast breaks at once, however
  /// smooth it is. Its L2 norm is no measure of it, since all its energy may lie in a tiny volume.
  void count_blasts_as_jumps(const Field& u, Field& jumps) const;
  /// Raises `missed` to the error that u shows against the initial state at `count` points across the domain.
  /// This finds features between the nodes. Elements that are already above `enough` are skipped.
  virtual void probe_initial(const Field& u, double count, double enough, Field& missed) const = 0;
  /// Sets `missed` to what the polynomials leave out of the sources of the current step. Diffusion and waves
  /// of this `speed` smooth that remainder out within a time that falls with the node spacing.
  void missed_in_space(double step, double speed, Field& missed) const;

  /// Raises `missed` where the nodes may overlook a peak of a coefficient or of a reaction, to about the
  /// error that this gives u. Only a line knows where its coefficients have peaks.
  virtual void missed_of_coefficients(const Field& /*u*/, Field& /*missed*/) {}
  /// Raises `missed` where the nodes of a side overlook or misplace a feature of its data, to about the error
  /// that this gives u within a `duration`. The ends of a line have no such features.
  virtual void missed_along_sides(const Field& /*u*/, double /*time*/, double /*speed*/, double /*duration*/,
                                  Field& /*missed*/) {}
  /// About the L2 error on the leaves that the current step makes by integrating the sources and the boundary
  /// data with one rule rather than another. `difference` is the difference of the two rules, whose nodes are
  /// times, and `speed` is max|λ|. Only the leaves in `watched` count.
  [[nodiscard]] double missed_in_time(const Rule& difference, double step, double speed,
                                      const std::vector<Mask>& watched);

  /// max|λ| of the Dirichlet data at one time
  [[nodiscard]] double boundary_speed(double time);
  /// The maximum of `values`, which has one entry for each element, over the leaves at a boundary with data.
  [[nodiscard]] double max_at_boundary_data(const Field& values) const;

 protected:
  LevelData(const InitialState& state, const Grid& grid, const LevelOperator& dg)
      : state_(state), grid_(grid), dg_(dg), boundary_(state.problem, grid) {}

  /// Does the work of sample_initial(), apart from the jumps at the boundary.
  virtual void sample_inside(Field& u, Field& jumps) const = 0;

 private:
  // The two parts of missed_in_time(). Each returns the square of an L2 norm.
  [[nodiscard]] double missed_of_sources(const Rule& difference, const std::vector<Mask>& watched);
  [[nodiscard]] double missed_at_boundary(const Rule& difference, double step, double speed,
                                          const std::vector<Mask>& watched);
  /// Applies a rule in time to the boundary data, and returns the results by point and component.
  [[nodiscard]] std::vector<double> integrate_boundary_data(const Rule& rule);

  const InitialState& state_;
  const Grid& grid_;
  const LevelOperator& dg_;
  BoundaryData boundary_;  // at other times than those of the step
  Field integral_;         // scratch
};

}  // namespace coppice
