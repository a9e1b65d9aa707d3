#pragma once

#include <vector>

#include "fields/field.hpp"

namespace coppice::line {

/// The members of FaceSystem::Unknowns, in their order.
enum Unknown : int { kOwnLeft, kOwnRight, kLeftTrace, kFromLeft, kFromRight, kUnknowns };

/// The block-tridiagonal system that FaceSystem describes, for any number K of traces on each side of a face.
///
/// With more than two traces, recursive doubling across the lanes would cost several times the arithmetic of
/// plain elimination. So this class goes from element to element, and its lanes run down the columns of a
/// block.
class WideFaceSystem {
 public:
  /// Each row of `responses` has the blocks a, b, c and d of a batch, each row by row.
  void factor(int traces, int elements, bool cyclic, const PackArray& responses);
  /// Each row of `unknowns` has the K packs of each member of FaceSystem::Unknowns, for a batch of faces.
  void solve(Field& unknowns);

 private:
  template <class Size>
  void eliminate(Size k, const PackArray& responses);
  template <class Size>
  void factor_seam(Size k);
  /// Solves the open chain for `work_`. `ends` holds the right and the left trace that enter it, and receives
  /// those that leave it.
  template <class Size>
  void solve_open(Size k, double* ends);

  int traces_ = 0;
  int elements_ = 0;
  bool cyclic_ = false;
  // A row for each element, and one more for the last face.
  PackArray factors_;
  PackArray work_;  // all Unknowns before kFromRight
  std::vector<Pack> seam_;
};

}  // namespace coppice::line
