#pragma once

#include <array>
#include <vector>

#include "control/state.hpp"
#include "mesh/element.hpp"
#include "results/records.hpp"

namespace coppice {

/// The elements of a level that one rank has saved. When the run is resumed, any rank may bring any of them.
struct SavedLevel {
  Position elements = 0;  ///< along x, if the level covered the domain
  int degree = 0;
  int nodes = 0;
  std::vector<Range> twigs{};
  // For each element that exists, in the order of their slots:
  std::vector<double> values{};
  std::vector<double> estimate_space{};
  std::vector<double> estimate_time{};
  std::vector<double> indicator{};
  std::vector<Position> positions{};  ///< none on a line, where the twigs tell them
};

inline constexpr std::array kNumbersOfElements{&SavedLevel::values, &SavedLevel::estimate_space,
                                               &SavedLevel::estimate_time, &SavedLevel::indicator};

/// The state and the step at which the leaves factored the linearised systems that they keep.
struct SavedLinearization {
  double time = 0;
  double step = 0;  ///< 0 if the leaves keep no factorisation
  int nodes = 0;
  std::vector<double> values{};  ///< the state on the leaves, from left to right
};

/// All that a run needs to go on, bit for bit.
struct SavedState {
  double time = 0;
  std::vector<SavedLevel> levels{};
  ControlState control{};
  Statistics statistics{};
  SavedLinearization linearization{};
  std::vector<double> shock_region{};
};

}  // namespace coppice
