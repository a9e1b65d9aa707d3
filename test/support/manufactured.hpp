#pragma once

#include <string>

#include "support/runs.hpp"

namespace coppice::test {

/// A case of a law by formulas, with the further source that makes its `problem.exact` the solution. That
/// source is worked out from the texts of the case and the law as docs/equations.md states it.
Case manufactured(const std::string& problem, const Changes& changes);

}  // namespace coppice::test
