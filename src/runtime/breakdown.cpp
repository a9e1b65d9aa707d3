#include "runtime/breakdown.hpp"

#include <fmt/core.h>

namespace coppice {

std::string to_string(Place place) { return fmt::format("x = {:.6g}", place.x); }

}  // namespace coppice
