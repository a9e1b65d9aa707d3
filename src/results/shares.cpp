#include "results/shares.hpp"

#include <array>
#include <cmath>
#include <string>

#include "ranks/route.hpp"

namespace coppice {
namespace {

/// Calls `visit(member)` for all members but the values.
template <class AnyElement, class Visit>
void for_each_member(AnyElement& e, Visit visit) {
  [&](auto&... members) { (visit(members), ...); }(e.level, e.left, e.right, e.state, e.degree, e.nodes,
                                                   e.estimate_space, e.estimate_time, e.bottom, e.top,
                                                   e.position);
}

}  // namespace

Snapshot send_elements(const Ranks& ranks, int destination,
                       std::span<const ElementSnapshot* const> elements) {
  std::string bytes;
  const auto write = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
  };
  for (const ElementSnapshot* element : elements) {
    for_each_member(*element, write);
    write(element->values.size());
    for (const double value : element->values) write(value);
  }
  bytes = send_bytes(ranks, destination, bytes);

  Snapshot arrived;
  std::size_t at = 0;
  const auto read = [&](auto& value) {
    at += bytes.copy(reinterpret_cast<char*>(&value), sizeof(value), at);
  };
  for (std::size_t count = 0; at < bytes.size();) {
    ElementSnapshot& element = arrived.elements.emplace_back();
    for_each_member(element, read);
    read(count);
    element.values.resize(count);
    for (double& value : element.values) read(value);
  }
  return arrived;
}

Box hull_of(const Ranks& ranks, std::span<const ElementSnapshot* const> elements) {
  const Box own = elements.empty() ? Box{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}} : hull_of(elements);
  std::array ends{-own.low.x, own.high.x, -own.low.y, own.high.y};
  ranks.max(ends);
  return own.dimension() == 1 ? own : Box{{-ends[0], -ends[2]}, {ends[1], ends[3]}};
}

}  // namespace coppice
