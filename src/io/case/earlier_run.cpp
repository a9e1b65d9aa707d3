#include "io/case/earlier_run.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <span>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "physics/point_state.hpp"
#include "results/snapshot.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxRunBytes = std::size_t{1} << 30U;
/// An element whose last modes have this share of a variable's range holds a jump. Those of a smooth solution
/// are about as small as its error.
constexpr double kShareOfJump = 5e-3;

/// A CSV file as a run writes it.
class RunTable {
 public:
  explicit RunTable(std::filesystem::path path) : path_(std::move(path)) {
    const std::string text = decode(read_file(path_, kMaxRunBytes));
    for (const std::string& line : split(text, '\n')) {
      if (!line.empty()) rows_.push_back(split(line, ','));
      if (!rows_.empty() && rows_.back().size() != rows_[0].size()) refuse();
    }
    if (rows_.size() < 2) refuse();
  }

  [[nodiscard]] std::size_t size() const { return rows_.size() - 1; }

  [[nodiscard]] const std::string& text(std::size_t row, const std::string& column) const {
    const auto found = std::ranges::find(rows_[0], column);
    if (found == rows_[0].end())
      throw BadValue(
          fmt::format("names a run that has no {}: {} has {}. Start from a run with the same variables.",
                      in_quotes(column), path_.string(), printable(join(rows_[0]))));
    if (row >= size()) refuse();
    return rows_[row + 1][found - rows_[0].begin()];
  }

  [[nodiscard]] double number(std::size_t row, const std::string& column) const {
    const std::string& cell = text(row, column);
    double value = NAN;
    std::from_chars(cell.data(), cell.data() + cell.size(), value);
    if (!std::isfinite(value)) refuse();
    return value;
  }

  [[noreturn]] void refuse() const {
    throw BadValue(fmt::format("names a run whose {} is damaged. Run its case again.", path_.string()));
  }

 private:
  std::filesystem::path path_;
  std::vector<std::vector<std::string>> rows_;
};

void require_finished(const std::filesystem::path& folder) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / "summary.json", ignored))
    throw BadValue(fmt::format(
        "is {}, which holds no finished run. Name the output folder of one, relative to the case.",
        folder.string()));
  const auto summary =
      nlohmann::json::parse(read_file(folder / "summary.json", kMaxInputBytes), nullptr, false);
  if (!summary.is_object() || !summary.contains("status") || summary["status"] != "finished")
    throw BadValue(
        fmt::format("is {}, whose run has not finished. Resume it, or run it again.", folder.string()));
}

std::vector<ElementSnapshot> read_leaves(const std::filesystem::path& folder,
                                         const std::vector<std::string>& variables) {
  const RunTable elements(folder / "elements.csv");
  std::vector<ElementSnapshot> leaves;
  for (std::size_t row = 0; row < elements.size(); ++row) {
    const double degree = elements.number(row, "degree");
    if (degree < 1 || degree > kMaxDegree) elements.refuse();
    if (elements.text(row, "state") == "leaf")
      leaves.push_back({.left = elements.number(row, "left"),
                        .right = elements.number(row, "right"),
                        .degree = static_cast<int>(degree)});
  }
  std::ranges::sort(leaves, {}, &ElementSnapshot::left);
  const RunTable solution(folder / "solution.csv");
  std::size_t first = 0;
  for (ElementSnapshot& leaf : leaves) {
    if (!(leaf.left < leaf.right) || solution.number(first, "x") != leaf.left) solution.refuse();
    for (const std::string& name : variables) {
      for (int i = 0; i <= leaf.degree; ++i) leaf.values.push_back(solution.number(first + i, name));
    }
    first += leaf.degree + 1;
  }
  if (first != solution.size()) solution.refuse();
  return leaves;
}

/// The range of each variable on each leaf that does not resolve it.
void find_jumps(const std::vector<ElementSnapshot>& leaves, int component, std::vector<StoredPiece>& pieces) {
  const auto values_of = [&](const ElementSnapshot& leaf) {
    return std::span(leaf.values).subspan(component * (leaf.degree + 1), leaf.degree + 1);
  };
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const ElementSnapshot& leaf : leaves)
    low = std::min(low, std::ranges::min(values_of(leaf))),
    high = std::max(high, std::ranges::max(values_of(leaf)));
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    const std::span<const double> values = values_of(leaves[k]);
    const int degree = leaves[k].degree;
    const double at_face =
        k + 1 < leaves.size() ? std::abs(values_of(leaves[k + 1]).front() - values.back()) : 0;
    double rough = at_face;
    for (int mode = std::max(degree - 1, 2); mode <= degree; ++mode)
      rough = std::max(rough, std::abs(std::inner_product(values.begin(), values.end(),
                                                          reference_element(degree).modal.row(mode), 0.0)));
    pieces[k].jumps.push_back(rough > kShareOfJump * (high - low)
                                  ? std::max(at_face, std::ranges::max(values) - std::ranges::min(values))
                                  : 0);
  }
}

}  // namespace

std::vector<double> start_from(const std::filesystem::path& folder, Problem& problem) {
  const std::shared_ptr<const Equation> equation = problem.equation;
  auto leaves = std::make_shared<std::vector<ElementSnapshot>>();
  try {
    require_finished(folder);
    *leaves = read_leaves(folder, conserved_names(*equation));
  } catch (const InputError& error) {
    throw BadValue(error.what());
  }
  if (leaves->front().left > problem.left + problem.resolution() ||
      leaves->back().right < problem.right - problem.resolution()) {
    throw BadValue(fmt::format(
        "names a run on [{}, {}], which does not cover problem.domain. Keep the domain within that.",
        leaves->front().left, leaves->back().right));
  }

  std::vector<double> numbers;
  for (const ElementSnapshot& leaf : *leaves) {
    problem.stored_pieces.push_back({leaf.left, leaf.right, leaf.degree});
    numbers.push_back(leaf.right);
    numbers.insert(numbers.end(), leaf.values.begin(), leaf.values.end());
  }
  for (int v = 0; v < equation->components(); ++v) {
    find_jumps(*leaves, v, problem.stored_pieces);
    problem.initial.emplace_back([leaves, equation, v](double x, double /*t*/) {
      const ElementSnapshot& leaf =
          *std::ranges::upper_bound(leaves->begin(), leaves->end() - 1, x, {}, &ElementSnapshot::right);
      PointState state{};
      leaf.evaluate(leaf.xi(x), state.data());
      to_primitive(*equation, state.data(), state.data());
      return state[v];
    });
  }
  return numbers;
}

}  // namespace coppice
