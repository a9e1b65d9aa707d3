#pragma once

#include "basis/kernel_matrix.hpp"
#include "basis/quadrature.hpp"
#include "space/options.hpp"

namespace coppice {

/// The one-dimensional transfer matrices between a parent and its left or only child. Each is stored
/// transposed.
struct TransferMatrices {
  /// The parent has `ratio` children along the line.
  TransferMatrices(const Rule& parent, const Rule& child, int ratio, const TransferOptions& options);

  KernelMatrix interpolation;
  KernelMatrix projection;
  KernelMatrix restriction;
  KernelMatrix adjoint;  ///< the adjoint of the interpolation
};

}  // namespace coppice
