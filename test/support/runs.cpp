#include "support/runs.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "io/case/advice.hpp"
#include "io/case/case_tree.hpp"
#include "io/files/files.hpp"
#include "results/exact_error.hpp"
#include "simulation/simulation.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

constexpr int kCells = 2000;

}  // namespace

std::filesystem::path source(const std::string& path) {
  return std::filesystem::path(COPPICE_SOURCE_DIR) / path;
}

ScratchFolder::ScratchFolder(const std::string& purpose)
    : path(std::filesystem::temp_directory_path() / ("coppice_" + purpose + "_" + std::to_string(getpid()))) {
  std::filesystem::create_directories(path);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

Changes GridMesh::in_case(Changes further) const {
  static const ScratchFolder folder("meshes");
  const std::string text = to_msh();
  const std::filesystem::path path = folder.path / fmt::format("{:x}.msh", std::hash<std::string>{}(text));
  write_file(path, text);
  further.insert(further.begin(), {"problem.domain=null", "problem.mesh=" + path.string()});
  return further;
}

CheckedCase shipped(const std::string& name, const Changes& changes) {
  return load_case(source("cases/" + name + ".yaml"), changes);
}

CheckedCase from_text(const std::string& bytes, const Changes& changes) {
  Node tree = normalise_case(parse_document(bytes, "case.yaml"));
  for (const std::string& change : changes) apply_assignment(tree, change, "case.yaml");
  return make_case(tree, "case.yaml");
}

double Result::imbalance() const {
  const std::vector<double> each = statistics.relative_imbalance();
  return *std::max_element(each.begin(), each.end());
}

std::vector<double> Result::cells(int component) const { return cell_means(snapshot, kCells)[component]; }

Result solve(const CheckedCase& input) {
  Simulation simulation(input.settings);
  std::vector<StepRecord> steps;
  while (!simulation.finished()) steps.push_back(simulation.advance());
  const Problem& problem = input.settings.problem;
  const Snapshot snapshot = simulation.snapshot();
  std::vector<double> errors(problem.exact.size());
  for (int c = 0; c < std::ssize(errors); ++c) errors[c] = error_l2(snapshot, problem, c);
  return {snapshot, simulation.statistics(),
          steps,    explain_warnings(simulation),
          errors,   errors.empty() ? NAN : *std::max_element(errors.begin(), errors.end())};
}

double lowest_order(const Result& coarse, const Result& fine) {
  double order = std::log2(coarse.errors.at(0) / fine.errors.at(0));
  for (std::size_t c = 1; c < fine.errors.size(); ++c)
    order = std::min(std::log2(coarse.errors[c] / fine.errors[c]), order);
  return order;
}

double max_difference(const Snapshot& a, const Snapshot& b) {
  double result = 0;
  for (int c = 0; c < a.elements[0].components(); ++c) result = std::max(difference_l2(a, b, c), result);
  return result;
}

std::vector<double> reference_cells(const std::string& name) {
  return read_cells(source("reference/" + name + ".csv"));
}

std::vector<double> cells_of(const std::function<double(double)>& function, double left, double right) {
  constexpr int kPoints = 16;
  std::vector<double> means(kCells);
  for (int k = 0; k < kCells * kPoints; ++k) {
    means[k / kPoints] += function(std::lerp(left, right, (k + 0.5) / (kCells * kPoints))) / kPoints;
  }
  return means;
}

}  // namespace coppice::test
