#pragma once

#include <string_view>

namespace coppice::test {

// What the fuzzers feed their inputs to. Each returns whether the input was accepted. Bad input must end in
// the program's own errors, so any exception that leaves them is a finding.

bool try_case(std::string_view bytes);
/// A formula in x and t. Its value and its derivative must not depend on the other lanes.
bool try_formula(std::string_view bytes);
/// The checksum is mended first, or no mutation would get past it.
bool try_checkpoint(std::string_view bytes);

}  // namespace coppice::test
