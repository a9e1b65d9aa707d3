#include "physics/reaction_terms.hpp"

#include "physics/formulas/state_formulas.hpp"

namespace coppice {

void ReactionTerms::add_law_terms(Pack* to) const {
  for (std::size_t k = 0; k < of_law_.size(); ++k)
    to[k] = formulas_ != nullptr ? to[k] + of_law_[k] : of_law_[k];
}

void ReactionTerms::evaluate(int n, const Pack* u, PointPacks at, Pack* values) {
  if (formulas_ != nullptr) formulas_->evaluate(equation_, n, u, at, values);
  if (!equation_.traits().has_source) return;
  of_law_.resize(static_cast<std::size_t>(equation_.components()) * n);
  equation_.source(n, u, at, of_law_.data());
  add_law_terms(values);
}

void ReactionTerms::differentiate(int n, const Pack* u, PointPacks at, Differences& differences,
                                  Pack* slopes) {
  if (formulas_ != nullptr) formulas_->jacobian(equation_, n, u, at, slopes);
  if (!equation_.traits().has_source) return;
  of_law_.resize(static_cast<std::size_t>(equation_.components()) * equation_.components() * n);
  if (equation_.traits().has_source_jacobian) {
    equation_.source_jacobian(n, u, at, of_law_.data());
  } else {
    differences(n, u, [&](const Pack* v, Pack* s) { equation_.source(n, v, at, s); }, of_law_.data());
  }
  add_law_terms(slopes);
}

}  // namespace coppice
