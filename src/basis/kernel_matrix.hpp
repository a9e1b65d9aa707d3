#pragma once

#include <vector>

namespace coppice {

/// A finished Matrix as the kernels read it: in double precision, row by row.
struct KernelMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<double> entries{};

  [[nodiscard]] double operator()(int i, int j) const { return entries[i * columns + j]; }
  [[nodiscard]] const double* row(int i) const { return &entries[i * columns]; }
};

/// A matrix that reversing both its rows and its columns multiplies by `Parity`, as all matrices between
/// symmetric nodes do. It acts on the even and the odd part of a vector separately, at half the cost.
template <int Parity>
struct MirrorMatrix {
  KernelMatrix halves;
};

}  // namespace coppice
