#pragma once

#include "coppice/detail/equation_interface.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The extreme characteristic speeds at every node of a level.
struct WaveSpeeds {
  Field slowest;
  Field fastest;
  Field magnitude;     ///< max|λ|
  double maximum = 0;  ///< of `magnitude`, over the active elements

  void evaluate(const Equation& equation, const Grid& grid, const Field& u) {
    const int n = grid.points;
    for (Field* field : {&slowest, &fastest, &magnitude}) field->resize(grid.batches, n);
    Pack overall(0);
    for (int b = 0; b < grid.batches; ++b) {
      Pack* low = slowest[b];
      Pack* high = fastest[b];
      Pack* larger = magnitude[b];
      equation.speeds(n, u[b], low, high);
      Pack largest(0);
      for (int i = 0; i < n; ++i) {
        larger[i] = max(-low[i], high[i]);
        largest = max(largest, larger[i]);
      }
      overall = max(overall, keep(grid.active[b], largest));
    }
    maximum = greatest(overall);
  }
};

}  // namespace coppice
