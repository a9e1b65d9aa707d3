#include "study/cells.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/case/formula.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxCellFileBytes = std::size_t{64} << 20U;

}  // namespace

std::vector<double> read_cells(const std::filesystem::path& path, int dimension) {
  const std::vector<std::string> lines =
      split(without_typography(decode(read_file(path, kMaxCellFileBytes))), '\n');
  std::vector<double> means;
  const std::vector<std::string> header = split(lines[0], ',');
  const std::size_t first = dimension;
  for (std::size_t k = 1; k < lines.size(); ++k) {
    if (trim(lines[k]).empty()) continue;
    const std::vector<std::string> fields = split(lines[k], ',');
    try {
      if (fields.size() != header.size() || fields.size() <= first) throw BadValue("");
      means.push_back(parse_real(fields[first], {}));
    } catch (const BadValue&) {
      throw InputError(
          fmt::format("{}:{}", path.string(), k + 1), "",
          "is not a row of numbers. Write the file as cells.csv: a header, then the place and the "
          "means, with commas between them.");
    }
  }
  if (means.empty()) throw InputError(path.string(), "", "has no cells. Write the file as cells.csv.");
  return means;
}

int columns_for(const Box& domain, std::size_t cells) {
  const auto count = static_cast<double>(cells);
  std::int64_t columns = 1;
  while (domain.cell_count(columns) < count) ++columns;
  return domain.cell_count(columns) == count ? static_cast<int>(columns) : 0;
}

double mean_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += std::abs(a[k] - b.at(k));
  return sum / static_cast<double>(a.size());
}

}  // namespace coppice
