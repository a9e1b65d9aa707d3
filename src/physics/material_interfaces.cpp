#include "physics/material_interfaces.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// The maximum number of jumps and peaks that the search finds in one profile.
constexpr int kMaxFeatures = 1024;
/// A material interface is located to this fraction of the problem's resolution, so that a node one
/// resolution away from it lies on the correct side.
constexpr double kPrecisionOfInterfaces = 0.125;
/// Switches that are closer than this many times the resolution are one material interface, or lie on an end.
constexpr double kSameInterface = 1000;

formula::Splitting splitting_of(const Problem& problem) {
  return {.min_width = kPrecisionOfInterfaces * problem.resolution(), .max_rough = kMaxFeatures};
}

/// Only parts that depend on x alone count, because a front that moves is rough everywhere at some time.
std::vector<formula::Piece> all_pieces(const Problem& problem, const Function& function,
                                       formula::Interval times) {
  return formula::split_thoroughly(
      {problem.domain.low.x, problem.domain.high.x}, splitting_of(problem), [&](formula::Interval x) {
        return formula::Roughness{function.roughness(x, times).alone}.in(Function::kX);
      });
}

}  // namespace

std::vector<formula::Piece> smooth_pieces(const Problem& problem, const Function& profile) {
  return formula::split({problem.domain.low.x, problem.domain.high.x}, splitting_of(problem),
                        [&](formula::Interval x) { return profile.roughness(x, {}).in(Function::kX); });
}

void limit_analysis(Problem& problem, double end) {
  for (StateFunction* functions : {&problem.profiles, &problem.source}) {
    for (Function& function : *functions) {
      std::vector<formula::Piece> pieces = all_pieces(problem, function, {0, end});
      problem.has_unanalysed_data = problem.has_unanalysed_data || !is_complete(pieces);
      while (!is_complete(pieces) && function.ignore_parts_rough_in(pieces, {0, end}))
        pieces = all_pieces(problem, function, {0, end});
    }
  }
}

std::vector<double> find_interfaces(const Problem& problem) {
  const double gap = kSameInterface * problem.resolution();
  std::vector<double> interfaces;
  for (const Function& profile : problem.profiles) {
    for (const formula::Piece& piece : smooth_pieces(problem, profile)) {
      if (piece.is_switch && problem.domain.low.x + gap < piece.span.low &&
          piece.span.high < problem.domain.high.x - gap)
        interfaces.push_back(piece.span.middle());
    }
  }
  std::ranges::sort(interfaces);
  const auto coincide = [&](double a, double b) { return b - a < gap; };
  interfaces.erase(std::unique(interfaces.begin(), interfaces.end(), coincide), interfaces.end());
  return interfaces;
}

}  // namespace coppice
