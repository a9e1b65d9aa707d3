#include <algorithm>
#include <utility>

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {
namespace {

/// Offers an element as a ghost to the rank that owns the position beyond one of its sides.
struct GhostRequest {
  Element element;
  Side side = kLeft;
  Position beyond = 0;
  Side facing = kLeft;  ///< the side of the element at `beyond`
  int rank = 0;         ///< the other rank: the receiver before sending, and the sender afterwards

  /// Sorting by this key puts the faces between two ranks in the same order on both.
  [[nodiscard]] auto key() const {
    return std::pair(rank, std::min(std::pair(element.position, side), std::pair(beyond, facing)));
  }
};

/// Links the neighbours on this rank, and returns a request for each face that may lead to another rank.
std::vector<GhostRequest> link_own_elements(TensorLevel& level) {
  std::vector<GhostRequest> requests;
  level.neighbours.assign(level.size(), {});
  for (int slot = 0; slot < level.size(); ++slot) {
    const Element& element = level.elements[slot];
    for (const Side side : level.sides()) {
      int& next = level.neighbours[slot].slots[side];
      if (element.active() && level.faces_sibling(element.position, side)) {
        next = slot + (is_upper(side) ? 1 : -1) * (1 << axis_of(side));
        continue;
      }
      const auto [beyond, orientation] = level.beyond(element.position, side);
      if (beyond < 0) continue;
      level.neighbours[slot].orientations[side] = static_cast<std::uint8_t>(orientation);
      next = level.slot_of(beyond);
      if (next != kNoElement || !level.ranks.are_several()) continue;
      if (const int owner = level.owner(beyond); owner != level.ranks.rank())
        requests.push_back({element, side, beyond, level.orientation(slot, side).facing(side), owner});
    }
  }
  return requests;
}

/// Ghost requests are symmetric: if both elements at a face exist, each has sent one to the other's rank.
void add_ghosts(TensorLevel& level, const std::vector<GhostRequest>& own) {
  std::vector<int> partners(own.size());
  std::ranges::transform(own, partners.begin(), &GhostRequest::rank);
  const Route route(level.ranks, partners);
  std::vector<GhostRequest> requests = route.carry(own);
  for (int item = 0; item < route.arrivals(); ++item) requests[item].rank = route.source(item);
  std::ranges::sort(requests, {}, &GhostRequest::key);

  partners.clear();
  level.to_ghosts.clear();
  for (const auto& [element, side, beyond, facing, rank] : requests) {
    const int host = level.slot_of(beyond);
    if (host == kNoElement) continue;
    level.neighbours[host].slots[facing] = static_cast<int>(level.elements.size());
    level.neighbours.emplace_back().slots[side] = host;
    level.elements.push_back({element.position, element.state});
    level.hosts.push_back(host);
    level.to_ghosts.push_back(facing);
    partners.push_back(rank);
  }
  level.halo = Route::between(level.ranks, partners);
}

void find_frozen_neighbours(TensorLevel& level) {
  level.frozen_layer.clear();
  std::vector<int> last_patch(level.size(), -1);
  for (Patch& patch : level.patches) {
    patch.frozen_begin = static_cast<int>(level.frozen_layer.size());
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (const int next : level.neighbours[slot].slots) {
        if (next != kNoElement && next < level.size() && !level.elements[next].active() &&
            std::exchange(last_patch[next], patch.number) != patch.number)
          level.frozen_layer.push_back(next);
      }
    }
    patch.frozen_end = static_cast<int>(level.frozen_layer.size());
  }
  level.frozen_for_other_ranks = 0;
  for (int slot = level.active_count(); slot < level.size(); ++slot) {
    if (last_patch[slot] < 0) level.frozen_layer.push_back(slot), ++level.frozen_for_other_ranks;
  }
}

}  // namespace

void find_neighbours(TensorLevel& level) {
  add_ghosts(level, link_own_elements(level));
  find_frozen_neighbours(level);
}

}  // namespace coppice::tensor
