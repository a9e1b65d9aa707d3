#include "io/tables/stored_leaves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "basis/reference_element.hpp"
#include "io/tables/stored_run.hpp"

namespace coppice {
namespace {

/// The leaves that keep their values, as rows of a square mesh. Boundary data ask for those along the sides
/// in every step, so there is room for them several times.
constexpr double kRowsKept = 32;

}  // namespace

StoredLeaves::StoredLeaves(std::filesystem::path path, std::vector<std::string> variables,
                           const std::function<void(const ElementSnapshot&)>& visit)
    : path_(std::move(path)), variables_(std::move(variables)), file_(path_, std::ios::binary) {
  std::getline(file_, header_);
  double volume = 0;
  do {
    ElementSnapshot& leaf = leaves_.emplace_back(read_leaf());
    visit(leaf);
    volume += leaf.box().volume();
    leaf.values = std::vector<double>();
  } while (file_.peek() != std::ifstream::traits_type::eof());
  std::vector<const ElementSnapshot*> pointers(leaves_.size());
  for (std::size_t k = 0; k < leaves_.size(); ++k) pointers[k] = &leaves_[k];
  index_.emplace(pointers);
  if (!(std::abs(volume / hull().volume() - 1) < kRoundingOfVolumes)) refuse_damaged(path_);
}

/// The nodes that share the y of the first tell the degree.
ElementSnapshot StoredLeaves::read_leaf() {
  ElementSnapshot leaf{.position = static_cast<Position>(file_.tellg())};
  std::string text = header_ + '\n';
  const auto read_y = [&] {
    std::string line;
    if (std::getline(file_, line).eof() || !file_) refuse_damaged(path_);
    text += line + '\n';
    const std::size_t begin = line.find(',') + 1;
    return line.substr(begin, line.find(',', begin) - begin);
  };
  for (const std::string bottom = read_y(); read_y() == bottom && leaf.degree <= kMaxDegree;) ++leaf.degree;
  if (leaf.degree < 1 || leaf.degree > kMaxDegree) refuse_damaged(path_);
  for (int row = leaf.degree + 2; row < (leaf.degree + 1) * (leaf.degree + 1); ++row) read_y();

  const RunTable rows(path_, text);
  if (rows.size() == 0) rows.refuse();
  leaf.left = rows.column("x").front(), leaf.right = rows.column("x").back();
  leaf.bottom = rows.column("y").front(), leaf.top = rows.column("y").back();
  if (!(leaf.bottom < leaf.top)) rows.refuse();
  fill_leaf(leaf, rows, 0, variables_);
  return leaf;
}

void StoredLeaves::load(ElementSnapshot& leaf) {
  if (static_cast<double>(loaded_.size()) > kRowsKept * std::sqrt(static_cast<double>(leaves_.size()))) {
    for (ElementSnapshot* old : std::exchange(loaded_, {})) old->values = std::vector<double>();
  }
  file_.clear();
  file_.seekg(leaf.position);
  ElementSnapshot stored = read_leaf();
  if (stored.degree != leaf.degree) refuse_damaged(path_);
  leaf.values = std::move(stored.values);
  loaded_.push_back(&leaf);
}

const std::vector<double>& StoredLeaves::at(double x, double y) {
  x = std::clamp(x, hull().low.x, hull().high.x), y = std::clamp(y, hull().low.y, hull().high.y);
  index_->find({{x, y}, {x, y}}, found_);
  values_.clear();
  if (found_.empty()) return values_;
  ElementSnapshot& leaf = leaves_[found_[0] - leaves_.data()];
  if (leaf.values.empty()) load(leaf);
  leaf.evaluate(std::array{leaf.xi(x)}, std::array{leaf.eta(y)}, values_);
  return values_;
}

}  // namespace coppice
