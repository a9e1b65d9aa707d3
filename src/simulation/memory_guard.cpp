#include "simulation/memory_guard.hpp"

#include <numeric>

#include "runtime/memory.hpp"
#include "settings/footprint.hpp"

namespace coppice {
namespace {

/// A mesh that adapts takes this many times the memory of its active elements, since its levels have frozen
/// layers, its fields keep room to grow, and its ranks are not quite in balance.
constexpr double kRoomToAdapt = 1.5;
/// Implicit steps take more, since they may be solved both on the levels and on the leaves.
constexpr double kRoomToAdaptImplicitly = 2.5;
/// Each rank keeps this many bytes for what does not grow with the mesh, above all the pictures of the
/// report.
constexpr double kReserve = 1e8;

}  // namespace

MemoryGuard::MemoryGuard(const Settings& settings, const Plan& plan) : ranks_(settings.space.ranks) {
  for (const bool is_explicit : {false, true}) {
    for (const LevelShape& shape : plan.levels)
      bytes_of_element_[is_explicit ? 1 : 0].push_back(bytes_of_element(settings, shape, is_explicit));
  }
}

double MemoryGuard::needed(std::span<const double> active, bool is_explicit) const {
  const double bytes =
      std::inner_product(active.begin(), active.end(), bytes_of_element_[is_explicit ? 1 : 0].begin(), 0.0);
  return (active.size() == 1 ? 1 : is_explicit ? kRoomToAdapt : kRoomToAdaptImplicitly) * bytes;
}

bool MemoryGuard::fits(double bytes) { return bytes < kNegligibleMemory || bytes <= budget(); }

double MemoryGuard::budget() {
  if (!budget_)
    budget_ = ranks_.size() *
              ranks_.min(std::clamp(room_of_process() - kReserve, kNegligibleMemory, kMaxMemoryOfRank));
  return *budget_;
}

}  // namespace coppice
