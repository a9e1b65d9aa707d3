#include "physics/joints.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// The jumps and peaks that may be found in one profile.
constexpr int kMostFeatures = 1024;
/// Of the problem's resolution. A joint is found well within it, so that a node that far away is on its own
/// side.
constexpr double kPrecisionOfJoints = 0.125;
/// Switches that are closer than this many times the resolution are one joint, or lie on an end.
constexpr double kSameJoint = 1000;

}  // namespace

std::vector<formula::Piece> smooth_pieces(const Problem& problem, const Function& profile) {
  return formula::split(
      {problem.left, problem.right},
      {.least_width = kPrecisionOfJoints * problem.resolution(), .most_rough = kMostFeatures},
      [&](formula::Interval x) { return profile.roughness(x, {}).in(Function::kPlace); });
}

std::vector<double> find_joints(const Problem& problem) {
  const double gap = kSameJoint * problem.resolution();
  std::vector<double> joints;
  for (const Function& profile : problem.profiles) {
    for (const auto& [span, is_switch] : smooth_pieces(problem, profile)) {
      if (is_switch && problem.left + gap < span.low && span.high < problem.right - gap)
        joints.push_back(span.middle());
    }
  }
  std::sort(joints.begin(), joints.end());
  joints.erase(std::unique(joints.begin(), joints.end(), [&](double a, double b) { return b - a < gap; }),
               joints.end());
  return joints;
}

}  // namespace coppice
