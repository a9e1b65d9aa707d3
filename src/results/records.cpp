#include "results/records.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {

std::vector<double> Statistics::mean_active() const {
  std::vector<double> means = active_sum;
  for (double& mean : means) mean /= static_cast<double>(std::max<std::int64_t>(steps, 1));
  return means;
}

std::vector<double> Statistics::imbalance() const {
  std::vector<double> result = totals_final;
  for (std::size_t c = 0; c < result.size(); ++c)
    result[c] = result[c] - totals_initial[c] - inflow[c] - produced[c];
  return result;
}

std::vector<double> Statistics::relative_imbalance() const {
  std::vector<double> result = imbalance();
  for (std::size_t c = 0; c < result.size(); ++c)
    result[c] = magnitude[c] > 0 ? std::abs(result[c]) / magnitude[c] : 0;
  return result;
}

}  // namespace coppice
