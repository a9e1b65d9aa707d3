#pragma once

#include <span>
#include <vector>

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

    /// The diagonal of 𝓜⁻¹ for the values of one component. Components with the same mass share it.
    [[nodiscard]] const Pack* inverse(int component) const { return inverses_ + component * inverse_stride_; }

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
    OfBatch(const Pack* weights, const Pack* totals, const Pack* inverses, int inverse_stride)
        : weights_(weights), totals_(totals), inverses_(inverses), inverse_stride_(inverse_stride) {}

    const Pack* weights_;
    const Pack* totals_;  // for each component, the total and its reciprocal
    const Pack* inverses_;
    int inverse_stride_;
  };

  /// `weights` has the entries of a solution. If it has a single batch, that batch serves all elements.
  /// Otherwise `shared` may tell which batch of the weights serves each batch of elements. Shared weights
  /// stay in the cache.
  void assign(const Field& weights, int components, std::span<const int> shared = {});

  /// Takes the weights of another mass without a copy. They are valid until that mass changes.
  void refer_to(const Mass& other);

  [[nodiscard]] OfBatch operator[](int batch) const {
    const Pack* row = first_row_ + (shared_.empty() ? batch : shared_[batch]) * stride_;
    return {row, row + entries_, row + first_inverse_, inverse_stride_};
  }

 private:
  PackArray rows_;
  const Pack* first_row_ = nullptr;
  std::vector<int> shared_;
  int entries_ = 0;
  int stride_ = 0;
  int first_inverse_ = 0;
  int inverse_stride_ = 0;
};

}  // namespace coppice
