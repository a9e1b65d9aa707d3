#pragma once

#include <vector>

#include "space/grid.hpp"
#include "space/options.hpp"

namespace coppice {

/// How each element integrates the flux over its volume, as a mask for each batch. An element in neither set
/// takes the weak form on its nodes, which is the cheapest.
struct VolumeForms {
  std::vector<Mask> over_integrated;
  std::vector<Mask> split;  ///< by differences of the law's two-point flux

  /// Sets r of one batch by the three kernels, each of which sets an array of `entries`. No element's result
  /// may depend on which others share its batch, so a batch whose active elements differ goes through several
  /// kernels.
  template <class Collocate, class OverIntegrate, class Split>
  void apply(int batch, const Mask& active, int entries, Collocate collocate, OverIntegrate over_integrate,
             Split by_differences, Pack* r, Pack* scratch) const {
    bool is_first = true;
    const auto on = [&](const Mask& wanted, auto kernel) {
      if (!xsimd::any(active & wanted)) return;
      kernel(is_first ? r : scratch);
      for (int k = 0; !is_first && k < entries; ++k) r[k] = select(wanted, scratch[k], r[k]);
      is_first = false;
    };
    on(over_integrated[batch], over_integrate);
    on(split[batch], by_differences);
    if (is_first) return collocate(r);
    on(~(over_integrated[batch] | split[batch]), collocate);
  }
  [[nodiscard]] bool all_split(int batch, const Mask& active) const {
    return !xsimd::any(active & ~split[batch]);
  }
  [[nodiscard]] bool all_collocate(int batch, const Mask& active) const {
    return !xsimd::any(active & (over_integrated[batch] | split[batch]));
  }
};

/// What the choice of the forms knows of a step.
struct StepToChooseFor {
  const Field& u;  ///< its initial value
  double time;
  bool is_explicit;
  /// Shock capturing acts. For an implicit step, whose viscosity is not yet known, it is enough that
  /// capturing may act.
  bool at_shock;
};

/// All ranks call it together.
void choose_volume_forms(const Equation& equation, const Grid& grid, const SpaceOptions& options,
                         const StepToChooseFor& step, VolumeForms& forms);

/// The reference coordinates on a line of nodes, other than the nodes, at which the flux may be evaluated.
[[nodiscard]] std::vector<double> flux_points(const Equation& equation, int degree,
                                              const SpaceOptions& options);

/// The lines of nodes along one axis of an element, for Equation::add_flux_differences(). They point into the
/// grid.
[[nodiscard]] NodeLines lines_along(const Grid& grid, int axis);

}  // namespace coppice
