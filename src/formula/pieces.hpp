#pragma once

#include <functional>
#include <vector>

#include "formula/bounds.hpp"

namespace coppice::formula {

struct Piece {
  Interval span;
  bool is_switch = false;      ///< the piece is still rough at the minimum width: a jump or a kink
  bool is_unexamined = false;  ///< the search gave up here, so the piece may be rough
};

struct Splitting {
  /// A piece is not halved if it is no wider than `min_width`, or than `min_relative_width` times its
  /// distance from 0.
  double min_width = 0;
  double min_relative_width = 0;
  /// The search gives up once more than this many pieces of one size are rough. That ends the work on a
  /// formula whose bounds are too wide, or that is rough everywhere.
  int max_rough = 0;
};

/// Halves an interval wherever it is rough. Returns the pieces from left to right.
[[nodiscard]] std::vector<Piece> split(Interval whole, const Splitting& splitting,
                                       const std::function<bool(Interval)>& is_rough);

/// Where split() gives up, this tries again with far more pieces, for a limited amount of work. If the second
/// search gives up too, it returns the pieces of the first.
[[nodiscard]] std::vector<Piece> split_thoroughly(Interval whole, Splitting splitting,
                                                  const std::function<bool(Interval)>& is_rough);

/// Whether the search has examined all of these pieces.
[[nodiscard]] bool is_complete(const std::vector<Piece>& pieces);

}  // namespace coppice::formula
