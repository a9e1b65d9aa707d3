#include <fmt/core.h>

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

}  // namespace

detail::Naming detail::Naming::of_gas(double gamma) {
  const std::shared_ptr<const Equation> gas = make_euler(gamma);
  return {variable_names(*gas), gas, gamma};
}

Profile detail::profile_of(Snapshot snapshot, Naming naming) {
  return Profile(std::make_shared<ProfileData>(std::move(snapshot), std::move(naming)));
}

double Profile::time() const { return data_->snapshot.time; }

const std::vector<std::string>& Profile::variables() const { return data_->naming.names; }

Values Profile::operator()(double x) const {
  Values values;
  for (const auto& [name, column] : (*this)(std::span(&x, 1))) values[name] = column[0];
  return values;
}

Columns Profile::operator()(std::span<const double> x) const {
  const Problem domain{.left = data_->leaves.front()->left, .right = data_->leaves.back()->right};
  const double slack = domain.resolution();
  Sampler sampler(data_->leaves, data_->naming.variables());
  Columns columns;
  const auto opened = open_columns(columns, variables(), x.size());
  for (const double place : x) {
    if (!(domain.left - slack <= place && place <= domain.right + slack))
      throw std::out_of_range(
          fmt::format("x = {} is outside the domain [{}, {}].", place, domain.left, domain.right));
    add_row(opened, sampler.at(place));
  }
  return columns;
}

Columns Profile::nodes() const {
  Columns columns;
  const auto opened = open_columns(columns, variables(), 0);
  std::vector<double>& places = columns["x"];
  for_each_node(data_->leaves, data_->naming.variables(), [&](double x, const std::vector<double>& values) {
    places.push_back(x);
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
    elements.push_back(
        {e.level + 1, e.left, e.right, state, e.degree, e.nodes, e.estimate_space, e.estimate_time});
  }
  return elements;
}

}  // namespace coppice
