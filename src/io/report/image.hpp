#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace coppice {

using Colour = std::array<std::uint8_t, 3>;

/// From dark violet at 0 to yellow at 1, after Smith and van der Walt's viridis. What is not a number is
/// white.
[[nodiscard]] Colour colour_at(double fraction);

/// Pixels, row by row from the top.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Colour> pixels{};

  /// As a PNG file within a URI, so that a page needs no further files.
  [[nodiscard]] std::string to_uri() const;
};

}  // namespace coppice
