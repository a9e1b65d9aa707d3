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

/// A matrix with A(m - i, n - j) = Parity A(i, j), where m and n are its last indices. All matrices between
/// symmetric nodes have this form. It acts on the even and the odd part of a vector separately, at half the
/// cost.
template <int Parity>
struct MirrorMatrix {
  KernelMatrix halves;
};

}  // namespace coppice
