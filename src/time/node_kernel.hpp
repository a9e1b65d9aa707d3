#pragma once

// Matrices that act across the nodes in time.

#include <array>
#include <span>

#include "fields/field.hpp"
#include "fields/kernel.hpp"
#include "time/options.hpp"

namespace coppice {

/// The data of one field for each node, where a loop can reach them without indirection.
template <class PackType>
using NodeData = std::array<PackType*, kMaxNodes + 1>;

/// Pointers to the start of one batch in each field. On a rank without elements the fields may be empty.
inline NodeData<Pack> node_data(std::span<Field> fields, int batch = 0) {
  NodeData<Pack> data;
  for (std::size_t m = 0; m < fields.size(); ++m) data[m] = fields[m].data() + batch * fields[m].entries();
  return data;
}

/// Entry j points to the values of the right-hand side at node j + 1, for the first `nodes` of them.
inline NodeData<Pack> rate_data(std::span<Rate> rates, int nodes) {
  NodeData<Pack> data{};
  for (int j = 0; j < nodes; ++j) data[j] = rates[j + 1].values.data();
  return data;
}

/// For each of `size` positions k, and each row m of the matrix, calls
/// `emit(m, k, Σ_j matrix(m, j) in[j][k])`.
template <class Emit>
void across_nodes(const KernelMatrix& matrix, const NodeData<Pack>& in, int size, Emit emit) {
  with_size<2, 9>(matrix.columns, [&](auto columns) {
    const int rows = matrix.rows;
    const double* first_row = matrix.row(0);
    PointValues<decltype(columns)> values;
    for (int k = 0; k < size; ++k) {
      for (int j = 0; j < columns; ++j) values[j] = in[j][k];
      for (int m = 0; m < rows; ++m) emit(m, k, dot(first_row + m * columns, values.data(), columns));
    }
  });
}

}  // namespace coppice
