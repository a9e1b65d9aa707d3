#pragma once

#include <filesystem>
#include <vector>

namespace coppice {

/// The means of the first variable from a file like cells.csv. Throws InputError.
std::vector<double> read_cells(const std::filesystem::path& path);

/// The mean of |a - b|.
double mean_difference(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace coppice
