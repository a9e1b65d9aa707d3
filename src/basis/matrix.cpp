#include "basis/matrix.hpp"

#include <Eigen/Core>
#include <Eigen/LU>

namespace coppice {
namespace {

// Extended precision leaves the results correct to the last digit or two of a double.
using Extended = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Extended extend(const Matrix& a) {
  return Eigen::Map<const Rows>(a.data(), a.rows(), a.columns()).cast<long double>();
}

Matrix round(const Extended& a) {
  return tabulate(static_cast<int>(a.rows()), static_cast<int>(a.cols()),
                  [&](int i, int j) { return static_cast<double>(a(i, j)); });
}

}  // namespace

Matrix operator*(const Matrix& a, const Matrix& b) { return round(extend(a).lazyProduct(extend(b))); }

Matrix transpose(const Matrix& a) {
  return tabulate(a.columns(), a.rows(), [&](int i, int j) { return a(j, i); });
}

Matrix inverse(const Matrix& a) { return round(extend(a).partialPivLu().inverse()); }

}  // namespace coppice
