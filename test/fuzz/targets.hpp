#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace coppice::test {

// What the fuzzers feed their inputs to. Each returns whether the input was accepted. Bad input must end in
// the program's own errors, so any exception that leaves them is a finding.

bool try_case(std::string_view bytes);
/// A formula in x and t. Its value and its derivative must not depend on the other lanes.
bool try_formula(std::string_view bytes);
/// A table that is accepted must rise, and must read back from its copy in an output folder.
bool try_table(std::string_view bytes);
/// In a mesh that is accepted, each link between two blocks must lead back.
bool try_mesh(std::string_view bytes);
/// A checkpoint, or one piece of a checkpoint, which is resumed with the sample case that it belongs to. The
/// checksums are mended first, or no mutation would get past them.
bool try_checkpoint(std::string_view bytes);

/// The folders test/data/format_*, in order.
std::vector<std::filesystem::path> checkpoint_samples();

}  // namespace coppice::test
