#pragma once

#include "basis/kernel_matrix.hpp"
#include "basis/quadrature.hpp"
#include "space/options.hpp"

namespace coppice::line {

/// Between a parent and its left or only child, each transposed.
struct TransferMatrices {
  /// The parent has `ratio` children.
  TransferMatrices(const Rule& parent, const Rule& child, int ratio, const TransferOptions& options);

  KernelMatrix interpolation;
  KernelMatrix projection;
  KernelMatrix restriction;
  KernelMatrix adjoint;  ///< of the interpolation
};

}  // namespace coppice::line
