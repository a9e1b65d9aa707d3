#include "space/line/terms/boundary_data.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/breakdown.hpp"
#include "space/shared/boundary_rule.hpp"

namespace coppice::line {
namespace {

/// The derivative at one end of an element, from the polynomial through that element's Lobatto nodes.
void differentiate_at_end(const Function& function, const LineGrid& grid, Side side,
                          std::span<const double> times, double* slopes) {
  const ReferenceElement& fine = reference_element(std::min(grid.degree + 4, 20));
  const double* row = fine.derivative.row(side == kLeft ? 0 : fine.rule.size() - 1);
  std::array<double, kMaxDegree> x{};
  std::array<double, kMaxDegree> values{};
  for (int i = 0; i < fine.rule.size(); ++i) x[i] = grid.x(grid.end_slot(side), fine.rule.nodes[i]);
  const double metric = 2 / grid.width_of(grid.end_slot(side));
  for (const double time : times) {
    function(std::span(x).first(fine.rule.size()), time, values.data());
    *slopes++ = metric * std::inner_product(row, row + fine.rule.size(), values.begin(), 0.0);
  }
}

}  // namespace

void BoundaryData::evaluate_variable(Side side, int variable, std::span<const double> times,
                                     double* values) const {
  const BoundaryKind kind = (*this)[side].kind_of(variable);
  const bool dirichlet = kind == BoundaryKind::dirichlet;
  const StateFunction& own = (*this)[side].data;
  if (!dirichlet && kind != BoundaryKind::neumann) {
    std::fill_n(values, times.size(), 0);
  } else if (!own.empty() && own[variable]) {
    own[variable](Point{x(side)}, times, values);
  } else if (problem_.exact.empty()) {
    const Function& initial = problem_.initial[variable];
    double value = 0;
    if (dirichlet) {
      value = initial(x(side), 0);
    } else {
      differentiate_at_end(initial, grid_, side, std::array{0.0}, &value);
    }
    std::fill_n(values, times.size(), value);
  } else if (dirichlet) {
    problem_.exact[variable](Point{x(side)}, times, values);
  } else {
    differentiate_at_end(problem_.exact[variable], grid_, side, times, values);
  }
}

void BoundaryData::evaluate(Side side, std::span<const double> times, std::vector<PointState>& data) const {
  const std::vector<int>& positive = problem_.equation->traits().positive;
  data.resize(times.size());
  values_.resize(times.size());
  for (int v = 0; v < grid_.components; ++v) {
    evaluate_variable(side, v, times, values_.data());
    const bool dirichlet = (*this)[side].kind_of(v) == BoundaryKind::dirichlet;
    const double minimum = dirichlet && std::count(positive.begin(), positive.end(), v) > 0 ? 0 : -HUGE_VAL;
    for (std::size_t k = 0; k < times.size(); ++k) {
      data[k][v] = values_[k];
      if (minimum < values_[k] && values_[k] < HUGE_VAL) continue;
      throw Breakdown(Breakdown::Cause::bad_data, "the boundary data are not finite or not physical",
                      {x(side)});
    }
  }
  if ((*this)[side].kind != BoundaryKind::dirichlet) return;
  for (PointState& state : data) to_conserved(*problem_.equation, state.data(), state.data());
}

void BoundaryData::set_times(std::span<const double> times) {
  times_.assign(times.begin(), times.end());
  for (const Side side : kSides) {
    if (takes_data(side)) {
      evaluate(side, times, data_[side]);
    } else {
      data_[side].clear();
    }
  }
}

PointState BoundaryData::imposed(Side side, const PointState& data, const PointState& other) const {
  return BoundaryRule((*this)[side], *problem_.equation, side).imposed(data, other);
}

template <class Measure>
double BoundaryData::max_of(Measure measure) const {
  double result = 0;
  for (const Side side : kSides) {
    if (!(*this)[side].has(BoundaryKind::dirichlet)) continue;
    PointState initial{};
    if ((*this)[side].kind == BoundaryKind::mixed) {
      for (int v = 0; v < grid_.components; ++v) initial[v] = problem_.initial[v](x(side), 0);
      to_conserved(*problem_.equation, initial.data(), initial.data());
    }
    for (int node = 0; node < std::ssize(data_[side]); ++node)
      result = std::max(result, measure(side, node, imposed(side, at(side, node), initial)));
  }
  return result;
}

double BoundaryData::max_value() const {
  return max_of([](Side /*side*/, int /*node*/, const PointState& state) {
    return std::max(*std::max_element(state.begin(), state.end()),
                    -*std::min_element(state.begin(), state.end()));
  });
}

double BoundaryData::max_speed() const {
  return max_of([&](Side side, int node, const PointState& state) {
    return wave_speed(*problem_.equation, state.data(), grid_.material.at_end(side, time(node)));
  });
}

}  // namespace coppice::line
