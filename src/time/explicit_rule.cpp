#include "time/explicit_rule.hpp"

namespace coppice {

std::span<const ExplicitRule> explicit_rules() {
  // clang-format off
  static const std::vector<ExplicitRule> rules{
      {3, 2, 4.67, 4.67, 5, {-0.5022070467, 1.5030991879}},
      {3, 3, 5.93, 5.93, 33, {-1.0820857942, -0.9294708508, 0.3128455493}},
      {4, 2, 5.73, 10.43, 19, {1.4126449475, 0.8748870444, -0.1383056796, -0.3376106010, 0.4659177702,
         0.5415376795}},
      {4, 3, 5.79, 14.48, 35, {-0.0255012081, 1.0590485387, -0.1500274967, 1.6292506585, 1.9928799798,
        -0.0620018686, -0.3265286800, 0.3138544328, 0.4938579924}},
      {4, 5, 10.72, 10.72, 85, {-0.0933912879, 1.1841465579, -0.2441093202, 1.3705258141, 1.1000127024,
        0.2447840839, -0.3630332333, -0.7051674140, -0.1231139780, 0.5437367817, 0.2833347850, -0.5934194299,
        -0.0743841954, 1.3142272785, 1.4191207325}},
      {5, 2, 8.16, 8.16, 6, {0.3727913535, 0.4306440864, 0.1788433886, -0.6078603400, 1.8362584035,
        0.4387106398, -0.0026356205, 0.1446309062, 0.7510255866, 0.1798383912, -0.2468609911, 0.6932059241}},
  };
  // clang-format on
  return rules;
}

const ExplicitRule* find_explicit_rule(int nodes, std::optional<int> sweeps) {
  const ExplicitRule* found = nullptr;
  for (const ExplicitRule& rule : explicit_rules()) {
    if (!rule.has(nodes, sweeps)) continue;
    if (found == nullptr || rule.order() > found->order()) found = &rule;
  }
  return found;
}

}  // namespace coppice
