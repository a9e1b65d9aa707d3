#include "mesh/plane/neighbours.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace coppice::plane {
namespace {

/// An element that may have a neighbour on another rank.
struct GhostRequest {
  Element element;
  Side side = kLeft;
  Position beyond = 0;
  int rank = 0;  ///< the other one

  /// Both ranks at a face sort it to the same place.
  [[nodiscard]] auto order() const {
    return std::tuple(rank, is_upper(side) ? element.position : beyond, axis_of(side));
  }
};

/// Returns the faces that may lead to other ranks.
std::vector<GhostRequest> link_own_elements(PlaneLevel& level) {
  std::vector<GhostRequest> requests;
  level.neighbours.resize(level.size());
  for (int slot = 0; slot < level.size(); ++slot) {
    const Element& element = level.elements[slot];
    for (const Side side : kSides) {
      int& next = level.neighbours[slot][side] = kNoElement;
      const int bit = 1 << axis_of(side);
      if (element.active() && level.ratio > 1 && ((element.position & bit) == 0) == is_upper(side)) {
        next = is_upper(side) ? slot + bit : slot - bit;
      } else if (const std::optional<Cell> cell = level.beyond(level.cells[slot], side)) {
        const Position beyond = level.position_of(*cell);
        next = level.slot_of(beyond);
        if (next != kNoElement || !level.ranks.are_several()) continue;
        if (const int owner = level.owner(beyond); owner != level.ranks.rank())
          requests.push_back({element, side, beyond, owner});
      }
    }
  }
  return requests;
}

/// Two elements that both exist have each knocked at the other's rank.
void add_ghosts(PlaneLevel& level, const std::vector<GhostRequest>& own) {
  std::vector<int> partners(own.size());
  std::ranges::transform(own, partners.begin(), &GhostRequest::rank);
  const Route route(level.ranks, partners);
  std::vector<GhostRequest> requests = route.carry(own);
  for (int item = 0; item < route.arrivals(); ++item) requests[item].rank = route.source(item);
  std::ranges::sort(requests, {}, &GhostRequest::order);

  partners.clear();
  level.to_ghosts.clear();
  for (const auto& [element, side, beyond, rank] : requests) {
    const int host = level.slot_of(beyond);
    if (host == kNoElement) continue;
    level.neighbours[host][opposite(side)] = static_cast<int>(level.elements.size());
    level.neighbours.push_back({kNoElement, kNoElement, kNoElement, kNoElement});
    level.neighbours.back()[side] = host;
    level.elements.push_back({element.position, element.state});
    level.cells.push_back(level.cell_of(element.position));
    level.hosts.push_back(host);
    level.to_ghosts.push_back(opposite(side));
    partners.push_back(rank);
  }
  level.halo = Route::between(level.ranks, partners);
}

void find_frozen_neighbours(PlaneLevel& level) {
  level.frozen_layer.clear();
  std::vector<int> last_patch(level.size(), -1);
  for (Patch& patch : level.patches) {
    patch.frozen_begin = static_cast<int>(level.frozen_layer.size());
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (const int next : level.neighbours[slot]) {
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

void find_neighbours(PlaneLevel& level) {
  add_ghosts(level, link_own_elements(level));
  find_frozen_neighbours(level);
}

}  // namespace coppice::plane
