#pragma once

#include <cstddef>
#include <vector>

namespace coppice {

/// A small dense matrix, row by row.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns) {}

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] double& operator()(int row, int column) { return values_[row * columns_ + column]; }
  [[nodiscard]] double operator()(int row, int column) const { return values_[row * columns_ + column]; }
  [[nodiscard]] const double* row(int row) const { return &values_[row * columns_]; }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] double* data() { return values_.data(); }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

/// The matrix with entries `entry(row, column)`.
template <class Entry>
Matrix tabulate(int rows, int columns, Entry entry) {
  Matrix matrix(rows, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) matrix(i, j) = entry(i, j);
  }
  return matrix;
}

Matrix operator*(const Matrix& a, const Matrix& b);
Matrix transpose(const Matrix& a);
Matrix inverse(const Matrix& a);

}  // namespace coppice
