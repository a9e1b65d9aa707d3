#pragma once

#include <array>
#include <vector>

#include "space/line/terms/diffusivity.hpp"
#include "space/line/terms/transport.hpp"

namespace coppice::line {

/// The fluxes of a linear operator through the faces, as B x B blocks: component r B + c is the entry (r, c).
///
///     flux = values.minus δ_left + values.plus δ_right - slopes.minus (D δ)_left - slopes.plus (D δ)_right
class FaceFluxes {
 public:
  void set(const LineGrid& grid, int size, const Diffusivity* diffusion, const Transport* convection);
  void assign(const FaceFluxes& other);

  /// Adds `step` times the flux of each boundary's outer state, which depends on δ in the last element.
  void add_outer_fluxes(const LineGrid& grid, double step, const Field& delta, FaceField& flux) const;

  Traces values;
  Traces slopes;
  std::array<std::vector<double>, 2> outer_weights;  ///< see Transport::outer_weights

 private:
  void set_diffusion(const LineGrid& grid, int size, const Diffusivity& a);

  Traces ends_;  // scratch
};

/// The matrix of a linear operator J on each element, with its coupling to the neighbours.
///
/// A batch has n rows of n + 2 `traces` blocks of B x B packs. The first n blocks of a row are those of -J.
/// The others are those of +J for the traces of the left neighbour, and then of the right one. The traces of
/// an element at one end are the value δ and, if there are two, the slope D δ.
struct BlockOperator {
  /// Assembles J for blocks of B = `size` components, with at least `min_traces` traces. The diffusion or the
  /// convection may be null.
  void assemble(const LineGrid& grid, int size, const Diffusivity* diffusion, const Transport* convection,
                int min_traces);

  int traces = 1;
  Field matrix;
  FaceFluxes faces;
  /// Set only if Layout::produces holds. Entry (r B + c) n + j is what δ_c at node j adds to the total of
  /// component r, apart from the fluxes.
  Field gain;
};

}  // namespace coppice::line
