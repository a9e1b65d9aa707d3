#pragma once

#include <memory>

#include "physics/problem.hpp"
#include "space/domain.hpp"

namespace coppice::line {

/// The domain of a problem in one dimension. The problem must outlive it and its spaces. Throws Breakdown.
std::unique_ptr<Domain> make_interval(const Problem& problem);

}  // namespace coppice::line
