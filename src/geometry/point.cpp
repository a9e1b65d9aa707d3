#include "geometry/point.hpp"

#include <fmt/format.h>

namespace coppice {

std::string to_string(const Point& point) {
  std::string text;
  for (int axis = 0; axis < point.dimension; ++axis)
    text += fmt::format("{}{} = {:.6g}", axis > 0 ? ", " : "", kAxisNames[axis], point[axis]);
  return text;
}

}  // namespace coppice
