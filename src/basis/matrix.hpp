#pragma once

// Only source files that set up matrices include this header. Eigen takes seconds to compile, so other
// headers hold a KernelMatrix.

#include <Eigen/Core>

#include "basis/kernel_matrix.hpp"

namespace coppice {

/// Extended precision leaves products and inverses correct to the last digit or two of a double.
using Matrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

/// The matrix with entries `entry(row, column)`.
template <class Entry>
Matrix tabulate(Eigen::Index rows, Eigen::Index columns, Entry entry) {
  return Matrix::NullaryExpr(rows, columns, [&](Eigen::Index i, Eigen::Index j) -> long double {
    return entry(static_cast<int>(i), static_cast<int>(j));
  });
}

inline KernelMatrix for_kernels(const Matrix& a) {
  KernelMatrix result{static_cast<int>(a.rows()), static_cast<int>(a.cols()), std::vector<double>(a.size())};
  Eigen::Map<Eigen::MatrixXd>(result.entries.data(), a.cols(), a.rows()) = a.transpose().cast<double>();
  return result;
}

/// The first rows of a matrix, with left columns that act on the even part of a vector and right ones that
/// act on its odd part.
inline KernelMatrix mirror_halves(const Matrix& a, Eigen::Index rows) {
  return for_kernels(tabulate(rows, a.cols(), [&](int i, int j) {
    const Eigen::Index mirror = a.cols() - 1 - j;
    if (j == mirror) return a(i, j);
    return j < mirror ? (a(i, j) + a(i, mirror)) / 2 : (a(i, mirror) - a(i, j)) / 2;
  }));
}

template <int Parity>
MirrorMatrix<Parity> mirror_matrix(const Matrix& a) {
  return {mirror_halves(a, (a.rows() + 1) / 2)};
}

}  // namespace coppice
