#pragma once

#include <string>

#include "support/runs.hpp"

namespace coppice::test {

/// A case of a law by formulas, with the further source that makes its `problem.exact` the solution. That
/// source is worked out from the texts of the case and the law as docs/equations.md states it.
CheckedCase manufactured(const std::string& problem, const Changes& changes);

/// Hides the formulas of a source, which are otherwise searched for jumps and peaks. That takes long where
/// they divide by the area on an axis, and its outcome depends on the step.
void sample_source_at_nodes(CheckedCase& input);

}  // namespace coppice::test
