#pragma once

#include <optional>

#include "physics/point_state.hpp"

namespace coppice {

/// How far waves carry the errors that are made in space.
struct ErrorTransport {
  double speed = 0;     ///< max|λ|
  double distance = 0;  ///< how far waves travel until the run ends, or until they leave the domain
  double diffusivity = 0;
  double duration = 0;  ///< the duration of the run
  /// The factors that take the conserved variables of a system to the units of the first. Without them, only
  /// the sensor counts.
  std::optional<PointState> weights{};

  /// The number of elements that a wave crosses before diffusion has removed it. The wave is the shortest
  /// that the elements carry well, with the wave number P / h.
  [[nodiscard]] Pack crossings(const Pack& width, int degree) const {
    const Pack undamped = distance / width;
    return diffusivity > 0 ? min(undamped, speed * width / (diffusivity * degree * degree)) : undamped;
  }
};

}  // namespace coppice
