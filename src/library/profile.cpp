#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "library/data.hpp"
#include "results/sampler.hpp"

namespace coppice {
namespace {

/// The columns of these names, by their index.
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

/// `y` is null on a line.
Columns sample(const detail::ProfileData& data, std::span<const double> x, const std::span<const double>* y) {
  const Box& hull = data.hull;
  if ((y != nullptr) != (hull.dimension() == 2))
    throw std::invalid_argument(y == nullptr ? "the solution has two dimensions. Give both x and y."
                                             : "the solution has one dimension. Give x alone.");
  if (y != nullptr && y->size() != x.size())
    throw std::invalid_argument("x and y differ in length. Give one y for each x.");
  const double slack = hull.resolution();
  const auto within = [&](const char* name, double value, double low, double high) {
    if (low - slack <= value && value <= high + slack) return value;
    throw std::out_of_range(fmt::format("{} = {} is outside the domain [{}, {}].", name, value, low, high));
  };
  Sampler sampler(data.leaves, data.naming.variables(), data.index);
  Columns columns;
  const auto opened = open_columns(columns, data.naming.names, x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    Point place{within("x", x[k], hull.low.x, hull.high.x)};
    if (y != nullptr) place = {place.x, within("y", (*y)[k], hull.low.y, hull.high.y)};
    add_row(opened, sampler.at(place));
  }
  return columns;
}

}  // namespace

detail::Naming detail::Naming::of_gas(double gamma, int dimension) {
  const std::shared_ptr<const Equation> gas = dimension == 1 ? make_euler(gamma) : make_plane_gas(gamma);
  return {variable_names(*gas), gas, gamma};
}

Profile detail::profile_of(Snapshot snapshot, Naming naming) {
  return Profile(std::make_shared<ProfileData>(std::move(snapshot), std::move(naming)));
}

double Profile::time() const { return data_->snapshot.time; }

const std::vector<std::string>& Profile::variables() const { return data_->naming.names; }

int Profile::dimension() const { return data_->hull.dimension(); }

Values Profile::operator()(double x) const { return first_row((*this)(std::span(&x, 1))); }
Values Profile::operator()(double x, double y) const {
  return first_row((*this)(std::span(&x, 1), std::span(&y, 1)));
}
Columns Profile::operator()(std::span<const double> x) const { return sample(*data_, x, nullptr); }
Columns Profile::operator()(std::span<const double> x, std::span<const double> y) const {
  return sample(*data_, x, &y);
}

Columns Profile::nodes() const {
  Columns columns;
  const auto opened = open_columns(columns, variables(), 0);
  const auto places = open_columns(columns, coordinate_names(dimension()), 0);
  for_each_node(data_->leaves, data_->naming.variables(),
                [&](Point place, const std::vector<double>& values) {
                  places[0]->push_back(place.x);
                  if (place.dimension > 1) places[1]->push_back(place.y);
                  add_row(opened, values);
                });
  return columns;
}

std::vector<Profile::Element> Profile::elements() const {
  std::vector<Element> elements;
  for (const ElementSnapshot& e : data_->snapshot.elements) {
    const Element::State state = e.state == ElementState::frozen ? Element::State::frozen
                                 : e.state == ElementState::twig ? Element::State::twig
                                                                 : Element::State::leaf;
    elements.push_back({e.level + 1, e.left, e.right, state, e.degree, e.nodes, e.estimate_space,
                        e.estimate_time, e.bottom, e.top});
  }
  return elements;
}

}  // namespace coppice
