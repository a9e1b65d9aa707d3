#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "library/data.hpp"
#include "results/sampler.hpp"

namespace coppice {
namespace {

/// Creates the columns with these names, and returns them in the same order.
std::vector<std::vector<double>*> open_columns(Columns& columns, const std::vector<std::string>& names,
                                               std::size_t rows) {
  std::vector<std::vector<double>*> opened;
  for (const std::string& name : names) opened.emplace_back(&columns[name])->reserve(rows);
  return opened;
}

void add_row(const std::vector<std::vector<double>*>& columns, const std::vector<double>& values) {
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k]->push_back(values[k]);
}

Values first_row(const Columns& columns) {
  Values values;
  for (const auto& [name, column] : columns) values[name] = column[0];
  return values;
}

/// `coordinates` has one list for each axis.
Columns sample(const detail::ProfileData& data, const std::vector<std::span<const double>>& coordinates) {
  constexpr std::array kWrongDimension{"the solution has one dimension. Give x alone.",
                                       "the solution has two dimensions. Give both x and y.",
                                       "the solution has three dimensions. Give x, y and z."};
  const Box& domain = data.snapshot.domain;
  if (std::ssize(coordinates) != domain.dimension())
    throw std::invalid_argument(kWrongDimension.at(domain.dimension() - 1));
  const std::size_t count = coordinates[0].size();
  if (std::ranges::any_of(coordinates, [&](const auto& list) { return list.size() != count; }))
    throw std::invalid_argument(domain.dimension() == 2
                                    ? "x and y differ in length. Give one y for each x."
                                    : "x, y and z differ in length. Give one y and one z for each x.");
  const double slack = domain.resolution();
  Sampler sampler(data.index, data.naming.variables());
  Columns columns;
  const auto opened = open_columns(columns, data.naming.names, count);
  for (std::size_t k = 0; k < count; ++k) {
    Point point = domain.low;
    for (int axis = 0; axis < domain.dimension(); ++axis) {
      point[axis] = coordinates[axis][k];
      if (!data.snapshot.mappings &&
          !(domain.low[axis] - slack <= point[axis] && point[axis] <= domain.high[axis] + slack))
        throw std::out_of_range(fmt::format("{} = {} is outside the domain [{}, {}].", kAxisNames[axis],
                                            point[axis], domain.low[axis], domain.high[axis]));
    }
    add_row(opened, sampler.at(point));
  }
  return columns;
}

}  // namespace

detail::Naming detail::Naming::of_gas(double gamma, int dimension) {
  const std::shared_ptr<const Equation> gas = make_gas(dimension, gamma);
  return {variable_names(*gas), gas, gamma};
}

std::vector<std::string> detail::Naming::probe_columns(int dimension) const {
  std::vector<std::string> columns = columns_at_points(dimension, names);
  columns.insert(columns.begin(), "t");
  return columns;
}

Profile detail::profile_of(Snapshot snapshot, Naming naming) {
  return Profile(std::make_shared<ProfileData>(std::move(snapshot), std::move(naming)));
}

double Profile::time() const { return data_->snapshot.time; }

const std::vector<std::string>& Profile::variables() const { return data_->naming.names; }

int Profile::dimension() const { return data_->snapshot.dimension(); }

Values Profile::operator()(double x) const { return first_row((*this)(std::span(&x, 1))); }
Values Profile::operator()(double x, double y) const {
  return first_row((*this)(std::span(&x, 1), std::span(&y, 1)));
}
Values Profile::operator()(double x, double y, double z) const {
  return first_row((*this)(std::span(&x, 1), std::span(&y, 1), std::span(&z, 1)));
}
Columns Profile::operator()(std::span<const double> x) const { return sample(*data_, {x}); }
Columns Profile::operator()(std::span<const double> x, std::span<const double> y) const {
  return sample(*data_, {x, y});
}
Columns Profile::operator()(std::span<const double> x, std::span<const double> y,
                            std::span<const double> z) const {
  return sample(*data_, {x, y, z});
}

Columns Profile::nodes() const {
  Columns columns;
  const auto opened = open_columns(columns, columns_at_points(dimension(), variables()), 0);
  Variables evaluated = data_->naming.variables();
  const auto add_node = [&](const Point& point, const auto& values) {
    add_row(opened, row_at(point, values));
  };
  for (const ElementSnapshot* leaf : data_->snapshot.leaves())
    for_each_point(*leaf, leaf->reference_nodes(), evaluated, add_node);
  return columns;
}

std::vector<Profile::Element> Profile::elements() const {
  std::vector<Element> elements;
  for (const ElementSnapshot& e : data_->snapshot.elements) {
    const auto state = static_cast<Element::State>(e.state);  // both enumerations have the same order
    const auto [low, high] = e.hull();
    elements.push_back({e.level + 1, low.x, high.x, state, e.degree, e.nodes, e.estimate_space,
                        e.estimate_time, low.y, high.y, low.z, high.z});
  }
  return elements;
}

}  // namespace coppice
