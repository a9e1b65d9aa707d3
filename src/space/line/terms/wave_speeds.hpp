#pragma once

#include "coppice/detail/equation_interface.hpp"
#include "fields/kernel.hpp"
#include "space/line/grid.hpp"

namespace coppice {

/// The extreme characteristic speeds at every node of a level.
struct WaveSpeeds {
  Field slowest;
  Field fastest;
  Field magnitude;  ///< max|λ|

  void evaluate(const Equation& equation, const Grid& grid, const Field& u) {
    const int n = grid.points;
    for (Field* field : {&slowest, &fastest, &magnitude}) field->resize(grid.batches, n);
    for (int b = 0; b < grid.batches; ++b) {
      Pack* low = slowest[b];
      Pack* high = fastest[b];
      Pack* larger = magnitude[b];
      equation.speeds(n, u[b], low, high);
      for (int i = 0; i < n; ++i) larger[i] = max(-low[i], high[i]);
    }
  }
};

/// max|λ| over the active elements
inline double greatest_wave_speed(const Equation& equation, const Grid& grid, const Field& u) {
  PointValues<Variable<>> low;
  PointValues<Variable<>> high;
  Pack overall(0);
  for (int b = 0; b < grid.batches; ++b) {
    equation.speeds(grid.points, u[b], low.data(), high.data());
    Pack largest(0);
    for (int i = 0; i < grid.points; ++i) largest = max(largest, max(-low[i], high[i]));
    overall = max(overall, keep(grid.active[b], largest));
  }
  return greatest(overall);
}

}  // namespace coppice
