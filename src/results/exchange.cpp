#include "results/exchange.hpp"

#include <algorithm>
#include <string>

#include "ranks/route.hpp"

namespace coppice {
namespace {

/// Calls `visit(member)` for each member of an element except its values.
template <class AnyElement, class Visit>
void for_each_member(AnyElement& e, Visit visit) {
  [&](auto&... members) { (visit(members), ...); }(e.level, e.box, e.state, e.degree, e.nodes,
                                                   e.estimate_space, e.estimate_time, e.position, e.cell);
}

}  // namespace

Snapshot send_leaves(const Ranks& ranks, int destination, const Snapshot& snapshot,
                     std::span<const Box> regions) {
  std::string bytes;
  const auto write = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
  };
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    if (std::ranges::none_of(regions, [&](const Box& region) { return region.touches(leaf->box); })) continue;
    for_each_member(*leaf, write);
    write(leaf->values.size());
    for (const double value : leaf->values) write(value);
  }
  bytes = send_bytes(ranks, destination, bytes);

  Snapshot arrived = snapshot.empty_at(snapshot.time);
  std::size_t at = 0;
  const auto read = [&](auto& value) {
    at += bytes.copy(reinterpret_cast<char*>(&value), sizeof(value), at);
  };
  for (std::size_t count = 0; at < bytes.size();) {
    ElementSnapshot& element = arrived.elements.emplace_back();
    for_each_member(element, read);
    element.mappings = snapshot.mappings.get();
    read(count);
    element.values.resize(count);
    for (double& value : element.values) read(value);
  }
  return arrived;
}

}  // namespace coppice
