#pragma once

#include "coppice/detail/equation_interface.hpp"
#include "fields/launch.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// The extreme characteristic speeds at every node of a level.
struct WaveSpeeds {
  Field slowest;
  Field fastest;
  Field magnitude;  ///< max|λ|

  void evaluate(const Equation& equation, const LineGrid& grid, const Field& u, double time) {
    const int n = grid.points;
    for (Field* field : {&slowest, &fastest, &magnitude}) field->resize(grid.batches, n);
    for_each_batch("wave_speeds", grid.batches, [&](int b) {
      Pack* low = slowest[b];
      Pack* high = fastest[b];
      Pack* larger = magnitude[b];
      equation.speeds(n, u[b], grid.material.at_nodes(b, time), low, high);
      for (int i = 0; i < n; ++i) larger[i] = max(-low[i], high[i]);
    });
  }
};

}  // namespace coppice::line
