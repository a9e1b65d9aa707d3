#pragma once

#include <filesystem>
#include <vector>

#include "geometry/box.hpp"

namespace coppice {

/// Reads the cell means of the first variable from a file in the form of cells.csv. Throws InputError.
std::vector<double> read_cells(const std::filesystem::path& path, int dimension = 1);

/// Returns the number of cells along x for which Box::cells() divides a domain into this many cells in all,
/// or 0 if there is no such number.
int columns_for(const Box& domain, std::size_t cells);

/// Returns the mean of |a - b|.
double mean_difference(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace coppice
