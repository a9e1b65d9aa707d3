#pragma once

#include "fields/field.hpp"

namespace coppice {

/// A diagonal mass matrix 𝓜, with a weight of its own for every entry of every element. All products with it
/// are formed here.
class Mass {
 public:
  /// The rows of 𝓜 that belong to one batch.
  class OfBatch {
   public:
    /// 𝓜 u at one entry
    [[nodiscard]] Pack times(int entry, const Pack& u) const { return weights_[entry] * u; }
    /// 𝓜⁻¹ r at one entry
    [[nodiscard]] Pack solve(int entry, const Pack& r) const { return r / weights_[entry]; }

    /// Σ 𝓜 u over the n values of one component
    template <class Points>
    [[nodiscard]] Pack integral(int component, Points n, const Pack* u) const {
      Pack sum = times(component * n, u[0]);
      for (int i = 1; i < n; ++i) sum += times(component * n + i, u[i]);
      return sum;
    }
    /// The integral of 1.
    [[nodiscard]] Pack total(int component) const { return totals_[2 * component]; }
    /// The constant that has this integral.
    [[nodiscard]] Pack spread(int component, const Pack& integral) const {
      return totals_[2 * component + 1] * integral;
    }
    template <class Points>
    [[nodiscard]] Pack mean(int component, Points n, const Pack* u) const {
      return spread(component, integral(component, n, u));
    }

   private:
    friend Mass;
    OfBatch(const Pack* weights, const Pack* totals) : weights_(weights), totals_(totals) {}

    const Pack* weights_;
    const Pack* totals_;  // for each component, the total and its reciprocal
  };

  /// `weights` has the entries of a solution. If it has a single batch, that batch serves all elements, and
  /// so stays in the cache.
  void assign(const Field& weights, int components);

  [[nodiscard]] OfBatch operator[](int batch) const {
    const Pack* row = rows_.data() + batch * stride_;
    return {row, row + entries_};
  }

 private:
  PackArray rows_;
  int entries_ = 0;
  int stride_ = 0;
};

}  // namespace coppice
