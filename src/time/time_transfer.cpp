#include "time/time_transfer.hpp"

#include <map>
#include <mutex>

#include "basis/lagrange.hpp"

namespace coppice {

TimeTransfer::TimeTransfer(const Collocation& coarse, const Collocation& fine)
    : interpolation(for_kernels(interpolation_matrix(coarse.nodes, fine.nodes))),
      projection(for_kernels(interpolation_matrix(fine.nodes, coarse.nodes))),
      restriction(for_kernels(interpolation_matrix(coarse.nodes, fine.nodes).transpose())),
      fine_integrals(for_kernels(integration_matrix(fine.nodes, coarse.bounds))) {}

const TimeTransfer& time_transfer(int coarse_nodes, int fine_nodes) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, TimeTransfer> transfers;
  const std::scoped_lock lock(mutex);
  return transfers
      .try_emplace({coarse_nodes, fine_nodes}, radau_collocation(coarse_nodes), radau_collocation(fine_nodes))
      .first->second;
}

}  // namespace coppice
