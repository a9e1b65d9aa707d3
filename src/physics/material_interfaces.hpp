#pragma once

#include <vector>

#include "formula/pieces.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Splits the domain into pieces on each of which a few samples resolve a function of x.
[[nodiscard]] std::vector<formula::Piece> smooth_pieces(const Problem& problem, const Function& profile);

/// Stops the analysis of those parts of the profiles and the sources that have too many jumps, kinks and
/// peaks in x to find them all. Such a part is then only sampled, and the problem records that. The sources
/// act up to the time `end`.
void limit_analysis(Problem& problem, double end);

/// The material interfaces, from left to right: the points within the domain at which one of the problem's
/// profiles has a jump or a kink.
[[nodiscard]] std::vector<double> find_interfaces(const Problem& problem);

}  // namespace coppice
