#include "space/line/traces.hpp"

#include "space/line/line_grid.hpp"

namespace coppice::line {

void Traces::resize(const LineGrid& grid, int components) {
  minus.resize(components, grid.face_batches);
  plus.resize(components, grid.face_batches);
}

void Traces::reset(const LineGrid& grid, int components) {
  resize(grid, components);
  minus.fill(0);
  plus.fill(0);
}

void Traces::gather(const LineGrid& grid, const Field& field, int n) {
  const int batches = grid.batches;
  const int entries = field.entries();
  resize(grid, entries / n);
  for (int c = 0; c < minus.rows(); ++c) {
    const Pack* values = field.data() + c * n;
    Pack* from_left = minus[c];
    Pack* from_right = plus[c];
    Pack previous(0);
    for (int b = 0; b < batches; ++b, values += entries) {
      from_right[b] = values[0];
      from_left[b] = window<kLanes - 1>(previous, values[n - 1]);
      previous = values[n - 1];
    }
    if (grid.face_batches > batches) from_left[batches] = from_right[batches] = spread<kLanes - 1>(previous);
  }
  join_seam(grid);
}

void Traces::gather_coefficient(const LineGrid& grid, const Field& field) {
  gather(grid, field, grid.points);
  for (const Side side : grid.boundary_sides) {
    const int face = grid.end_face(side);
    for (int k = 0; k < minus.rows(); ++k) outer(side).at(face, k) = inner(side).at(face, k);
  }
}

void Traces::join_seam(const LineGrid& grid) {
  if (!grid.periodic()) return;
  for (int c = 0; c < minus.rows(); ++c) {
    minus.at(0, c) = minus.at(grid.size(), c);
    plus.at(grid.size(), c) = plus.at(0, c);
  }
}

}  // namespace coppice::line
