#pragma once

#include <filesystem>
#include <vector>

#include "geometry/box.hpp"

namespace coppice {

/// The means of the first variable from a file like cells.csv. Throws InputError.
std::vector<double> read_cells(const std::filesystem::path& path, int dimension = 1);

/// The columns of a file like cells.csv that has this many cells on a domain, or 0 if none has.
int columns_for(const Box& domain, std::size_t cells);

/// The mean of |a - b|.
double mean_difference(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace coppice
