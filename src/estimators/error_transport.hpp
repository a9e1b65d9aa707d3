#pragma once

#include <optional>

#include "physics/point_state.hpp"

namespace coppice {

/// How far waves carry the errors that are made in space.
struct ErrorTransport {
  double speed = 0;     ///< max|λ|
  double distance = 0;  ///< until the run ends, or they leave the domain
  double diffusivity = 0;
  double duration = 0;  ///< of the run
  /// Of the conserved variables of a system, to units of the first. Without any, only the sensor counts.
  std::optional<PointState> weights{};

  /// The elements that the shortest waves which they carry well cross, before diffusion has removed them.
  /// Those have the wave number P / h.
  [[nodiscard]] Pack crossings(const Pack& width, int degree) const {
    const Pack undamped = distance / width;
    return diffusivity > 0 ? min(undamped, speed * width / (diffusivity * degree * degree)) : undamped;
  }
};

}  // namespace coppice
