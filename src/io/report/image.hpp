#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace coppice {

using Colour = std::array<std::uint8_t, 3>;

/// Maps 0 to dark violet and 1 to yellow, after Smith and van der Walt's colour map viridis. NaN is white.
[[nodiscard]] Colour colour_at(double fraction);

/// An image whose pixels go row by row from the top.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Colour> pixels{};

  /// Encodes the image as a PNG file in a data URI, so that a page needs no further files.
  [[nodiscard]] std::string to_uri() const;
};

}  // namespace coppice
