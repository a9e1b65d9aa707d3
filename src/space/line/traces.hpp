#pragma once

#include "space/line/line_grid.hpp"

namespace coppice::line {

/// One component on the right faces of a batch. Those on its left faces are `field[component][batch]`.
inline Pack right_of(const FaceField& field, int batch, int component) {
  return Pack::load_unaligned(lanes(field[component] + batch) + 1);
}

inline void set_right_of(FaceField& field, int batch, int component, const Pack& value) {
  value.store_unaligned(lanes(field[component] + batch) + 1);
}

/// The values of a field on both sides of every face. The periodic seam is joined; at other ends of the level
/// the outer side is left to the caller.
struct Traces {
  FaceField minus;  ///< from the element on the left
  FaceField plus;   ///< from the element on the right

  void resize(const LineGrid& grid, int components);
  /// Takes the first and the last of the n values of each component of `field`.
  void gather(const LineGrid& grid, const Field& field, int n);
  void gather(const LineGrid& grid, const Field& field) { gather(grid, field, grid.points); }
  void join_seam(const LineGrid& grid);

  [[nodiscard]] FaceField& inner(Side side) { return side == kLeft ? plus : minus; }
  [[nodiscard]] FaceField& outer(Side side) { return side == kLeft ? minus : plus; }
  [[nodiscard]] const FaceField& outer(Side side) const { return side == kLeft ? minus : plus; }
};

}  // namespace coppice::line
