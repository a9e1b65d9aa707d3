#pragma once

#include "fields/field.hpp"
#include "geometry/side.hpp"

namespace coppice::line {

class LineGrid;

/// One component on the right faces of the elements of a batch. The values on their left faces are
/// `field[component][batch]`.
inline Pack right_of(const FaceField& field, int batch, int component) {
  return Pack::load_unaligned(lanes(field[component] + batch) + 1);
}

inline void set_right_of(FaceField& field, int batch, int component, const Pack& value) {
  value.store_unaligned(lanes(field[component] + batch) + 1);
}

/// Multiplies the first `rows` rows of a field by the single row of `factors`, such as the areas of the
/// faces.
inline void scale_rows(FaceField& field, int rows, const FaceField& factors) {
  for (int k = 0; k < rows; ++k) {
    for (int b = 0; b < field.columns(); ++b) field(k, b) *= factors(0, b);
  }
}

/// The values of a field on both sides of every face. The periodic seam is joined; at other ends of the level
/// the outer side is left to the caller.
struct Traces {
  FaceField minus;  ///< from the element on the left
  FaceField plus;   ///< from the element on the right

  void resize(const LineGrid& grid, int components);
  /// Resizes both sides and fills them with zeros.
  void reset(const LineGrid& grid, int components);
  /// Takes the first and the last of the n values of each component of `field`.
  void gather(const LineGrid& grid, const Field& field, int n);
  /// Gathers a coefficient that is given at the nodes, with the inner value on both sides of a boundary.
  void gather_coefficient(const LineGrid& grid, const Field& field);
  /// On a periodic domain, completes the first and the last face from each other, since they are one face.
  void join_seam(const LineGrid& grid);

  [[nodiscard]] FaceField& inner(Side side) { return side == kLeft ? plus : minus; }
  [[nodiscard]] FaceField& outer(Side side) { return side == kLeft ? minus : plus; }
  [[nodiscard]] const FaceField& outer(Side side) const { return side == kLeft ? minus : plus; }
};

}  // namespace coppice::line
