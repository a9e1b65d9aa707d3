#pragma once

// GCC 12 takes the "undefined" operands of its own AVX-512 intrinsics for mistakes (GCC bug 105593).
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include <array>
#include <cstddef>

#include "coppice/detail/mixed_arguments.hpp"

namespace coppice {

/// One real number for each of several elements: the SIMD vector on which all formulas act.
/// It has the arithmetic of `double`, and a number may stand in for it, as in `max(u, 0)`. Write
/// `select(a > b, x, y)` for `a > b ? x : y`.
using Pack = xsimd::batch<double>;
using Mask = xsimd::batch_bool<double>;
inline constexpr int kLanes = static_cast<int>(Pack::size);

using xsimd::abs;
using xsimd::exp;
using xsimd::log;
using xsimd::max;
using xsimd::min;
using xsimd::pow;
using xsimd::select;
using xsimd::sqrt;

/// The N variables at a point.
template <std::size_t N>
using State = std::array<Pack, N>;

/// An N x N matrix at a point, row by row.
template <std::size_t N>
using StateMatrix = std::array<State<N>, N>;

/// A vector for each variable at a point in two or three dimensions: all parts along x, all along y, and all
/// along z. `vectors[axis]` gives the same parts by the number of their axis.
template <std::size_t N, std::size_t Dimension = 2>
struct Vectors {
  static_assert(Dimension == 2, "vectors have two or three dimensions");
  State<N> x;
  State<N> y;

  State<N>& operator[](std::size_t axis) { return axis == 0 ? x : y; }
  const State<N>& operator[](std::size_t axis) const { return axis == 0 ? x : y; }
};

template <std::size_t N>
struct Vectors<N, 3> {
  State<N> x;
  State<N> y;
  State<N> z;

  State<N>& operator[](std::size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  const State<N>& operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

/// The coordinates and the time of a point.
struct Where {
  Pack x;
  Pack t;
  Pack y = Pack(0);  ///< 0 on a line
  Pack z = Pack(0);  ///< 0 on a line and in a plane
};

/// The smallest and the largest eigenvalue of the flux Jacobian.
struct Speeds {
  Pack slowest;
  Pack fastest;
};

}  // namespace coppice
