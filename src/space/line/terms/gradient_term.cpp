#include "space/line/terms/gradient_term.hpp"

#include <algorithm>
#include <vector>

#include "fields/kernel.hpp"

namespace coppice::line {

GradientTerm::GradientTerm(const Equation& equation, const LineGrid& grid)
    : equation_(equation), grid_(grid) {
  const EquationTraits& traits = equation.traits();
  if (traits.advective) component_ = 0;
  if (traits.has_pressure && grid.material.section) component_ = traits.reflected[0];  // the momentum
}

void GradientTerm::update_factor(double time) {
  const bool advective = equation_.traits().advective;
  if (version_ == grid_.version && (time == time_ || !advective || !equation_.traits().uses_time)) return;
  version_ = grid_.version, time_ = time;
  const std::optional<CrossSection>& section = grid_.material.section;
  ones_.resize(1, grid_.face_batches);
  ones_.fill(1);
  faces_.assign(ones_);
  if (advective)
    equation_.face_flux(grid_.face_batches, ones_.data(), ones_.data(), grid_.material.at_faces(time),
                        faces_.data());
  if (section) scale_rows(faces_, 1, section->open_area);
  // No velocity carries anything across the axis of a radial geometry.
  for (const Face& face : grid_.axis_faces) {
    if (advective) faces_.at(grid_.end_face(face.side), 0) = 0;
  }

  const Variable<> n{grid_.points};
  factor_.resize(grid_.batches, n);
  for (int b = 0; b < grid_.batches; ++b) {
    PointValues<Variable<>> flux;
    std::fill_n(flux.begin(), n.value, Pack(1));
    if (advective) equation_.flux(n, flux.data(), grid_.material.at_nodes(b, time), flux.data());
    Pack* r = factor_[b];
    if (section) {
      section->divergence(b, Parity::odd, flux.data(), r);
    } else {
      multiply(grid_.element.weak_derivative, n, n, flux.data(), r);
    }
    r[0] += faces_(0, b);
    r[n - 1] -= right_of(faces_, b, 0);
    for (int i = 0; i < n; ++i) r[i] = -r[i];
  }
}

void GradientTerm::add(double time, const Field& u, Rate& rate) {
  update_factor(time);
  const int n = grid_.points;
  PointValues<Variable<>> pressure;
  for (int b = 0; b < grid_.batches; ++b) {
    equation_.pressure(n, u[b], pressure.data());
    const Pack* values = equation_.traits().advective ? u[b] : pressure.data();
    Pack produced(0);
    for (int i = 0; i < n; ++i) {
      const Pack term = factor_(b, i) * values[i];
      rate.values(b, component_ * n + i) += term;
      produced += term;
    }
    // The conservation budget counts what this term produces.
    rate.flux(grid_.production_row(component_), b) += produced;
  }
}

void GradientTerm::add_jacobian(double time, const Field& u, Differences& differences, Field& jacobian) {
  update_factor(time);
  const int n = grid_.points;
  std::vector<Pack> slopes(jacobian.entries(), Pack(1));  // ∂p/∂u for each component and node, or 1
  for (int b = 0; b < grid_.batches; ++b) {
    if (!equation_.traits().advective)
      differences(n, u[b], [&](const Pack* v, Pack* p) { equation_.pressure(n, v, p); }, slopes.data());
    for (int k = 0; k < grid_.entries(); ++k)
      jacobian(b, component_ * grid_.entries() + k) += factor_(b, k % n) * slopes[k];
  }
}

}  // namespace coppice::line
