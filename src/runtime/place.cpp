#include "runtime/place.hpp"

#include <fmt/format.h>

namespace coppice {

std::string to_string(Point place) {
  return place.y ? fmt::format("x = {:.6g}, y = {:.6g}", place.x, *place.y)
                 : fmt::format("x = {:.6g}", place.x);
}

}  // namespace coppice
