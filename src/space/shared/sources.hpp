#pragma once

#include <span>
#include <utility>
#include <vector>

#include "physics/problem.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The sources f_s that do not depend on the state, on one level. They are evaluated once for each node of a
/// step. A space derives from this class, and says how a function gets onto its nodes.
class Sources {
 public:
  Sources(const Sources&) = delete;
  Sources& operator=(const Sources&) = delete;
  virtual ~Sources() = default;

  /// Evaluates the sources at the times of a step. All ranks call it together. Throws Breakdown if a source
  /// is not finite.
  void set_times(std::span<const double> times);

  /// r += 𝓜 f_s / c
  void add(int node, Field& r) const {
    if (!functions_.empty()) r.add_scaled(1, weighted(node));
  }
  /// Adds to the r of one batch, with these weights of the times of the step.
  void add(std::span<const double> weights, int batch, Pack* r) const;
  /// ∫ f_s over this rank's leaves
  [[nodiscard]] double integral(int node, int component) const;
  /// max|f_s / c| over this step and all ranks
  [[nodiscard]] double max_value() const { return maximum_; }
  /// The minimum and the maximum of f_s / c over this step on each element.
  [[nodiscard]] std::pair<Pack, Pack> range(int batch, int component) const;

  /// The source of a component at the nodes of the active batches, at any time of this step. The component
  /// must have a source. Valid until the next call.
  virtual const Field& at(int component, double time) = 0;
  /// About the largest L2 norm, in this step, of what the polynomials leave out of the source of a component.
  [[nodiscard]] virtual Pack left_out(int batch, int component) const = 0;

 protected:
  Sources(const StateFunction& functions, const Grid& grid) : functions_(functions), grid_(grid) {}

  /// Prepares at() for the times of a new step, or for a new mesh.
  virtual void begin_step(formula::Interval times) = 0;

  const StateFunction& functions_;
  std::vector<Field> weighted_;  ///< 𝓜 f_s / c at each node, or just once if no source depends on the time

 private:
  [[nodiscard]] const Field& weighted(int node) const {
    return weighted_[std::min<std::size_t>(node, weighted_.size() - 1)];
  }
  void weigh(int component, const Field& values, Field& weighted);

  const Grid& grid_;
  int version_ = -1;  // the Grid::version that the values belong to
  double maximum_ = 0;
};

}  // namespace coppice
