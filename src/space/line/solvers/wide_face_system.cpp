#include "space/line/solvers/wide_face_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "coppice/detail/equation_interface.hpp"
#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

constexpr int kMaxTraces = 2 * kMaxComponents;

constexpr int packs_for(int numbers) { return (numbers + kLanes - 1) / kLanes; }

/// Square matrices of size k, stored column by column, with each column in whole packs.
template <class Size>
struct Columns {
  using Vector = std::array<Pack, packs_for(Size::kCapacity)>;
  using Square = std::array<Pack, Size::kCapacity * packs_for(Size::kCapacity)>;

  Size k;

  [[nodiscard]] int height() const { return packs_for(k); }
  [[nodiscard]] int packs() const { return k * height(); }
  [[nodiscard]] double& at(Pack* a, int i, int j) const { return lanes(a + j * height())[i]; }

  void set_identity(Pack* a) const {
    for (int j = 0; j < k; ++j) {
      for (int p = 0; p < height(); ++p)
        a[j * height() + p] = keep(lane_numbers() == Pack(j - p * kLanes), Pack(1));
    }
  }

  /// y = start + a x, where `start` may be null or y itself.
  [[gnu::always_inline]] void apply(const Pack* a, const Pack* x, const Pack* start, Pack* y) const {
    for (int p = 0; p < height(); ++p) {
      // Two partial sums shorten the latency, which matters because each element waits for the one before.
      std::array sums{start != nullptr ? start[p] : Pack(0), Pack(0)};
      for (int j = 0; j < k; ++j) sums[j % 2] += a[j * height() + p] * lanes(x)[j];
      y[p] = sums[0] + sums[1];
    }
  }

  /// c = start + a b
  void multiply(const Pack* a, const Pack* b, const Pack* start, Pack* c) const {
    for (int first = 0; first < packs(); first += height())
      apply(a, b + first, start != nullptr ? start + first : nullptr, c + first);
  }

  /// Gauss-Jordan elimination on the columns, with pivoting. Destroys a.
  void invert(Pack* a, Pack* result) const {
    const int h = height();
    set_identity(result);
    for (int i = 0; i < k; ++i) {
      int best = i;
      for (int j = 0; j < k; ++j) best = j > i && std::abs(at(a, i, j)) > std::abs(at(a, i, best)) ? j : best;
      const double scale = 1 / at(a, i, best);
      for (Pack* matrix : {a, result}) {
        for (int p = 0; p < h; ++p)
          matrix[i * h + p] = scale * std::exchange(matrix[best * h + p], matrix[i * h + p]);
      }
      for (int j = 0; j < k; ++j) {
        const double factor = j == i ? 0 : at(a, i, j);
        for (Pack* matrix : {a, result}) {
          for (int p = 0; p < h; ++p) matrix[j * h + p] -= factor * matrix[i * h + p];
        }
      }
    }
  }
};

/// The matrix of the periodic seam acts on the traces at both ends of the chain.
using SeamColumns = Columns<Variable<2 * kMaxTraces>>;

/// The stored matrices of element e, with N = (I - a Γ_{e-1})⁻¹.
enum Factor : int {
  kGamma,     // Γ_{e-1}
  kInverse,   // N
  kInverseA,  // N a
  kBackward,  // N b
  kTransfer,  // c Γ_{e-1} N
  kForward,   // c + c Γ_{e-1} N a
  kFactors
};

/// Calls `kernel` with a Fixed number of traces for the common systems: a gas has 3, or 6 with diffusion, and
/// two components with diffusion have 4.
template <class Kernel>
void with_traces(int traces, Kernel kernel) {
  if (traces == 3) return kernel(Fixed<3>{});
  if (traces == 4) return kernel(Fixed<4>{});
  if (traces == 6) return kernel(Fixed<6>{});
  kernel(Variable<kMaxTraces>{traces});
}

}  // namespace

void WideFaceSystem::factor(int traces, int elements, bool cyclic, const PackArray& responses) {
  traces_ = traces;
  elements_ = elements;
  cyclic_ = cyclic;
  factors_.resize(elements + 1, kFactors * traces * packs_for(traces));
  work_.resize(elements + 1, kFromRight * packs_for(traces));
  work_.fill(0);
  with_traces(traces, [&](auto k) {
    eliminate(k, responses);
    if (cyclic) factor_seam(k);
  });
}

template <class Size>
void WideFaceSystem::eliminate(Size k, const PackArray& responses) {
  const Columns<Size> square{k};
  const int size = square.packs();
  std::array<typename Columns<Size>::Square, 4> response;
  typename Columns<Size>::Square gamma, identity, product;
  for (auto& block : response) std::fill_n(block.begin(), size, Pack(0));
  std::fill_n(gamma.begin(), size, Pack(0));
  square.set_identity(identity.data());
  const auto& [a, b, c, d] = response;
  for (int e = 0; e < elements_; ++e) {
    const Pack* given = responses[e / kLanes];
    for (auto& block : response) {
      for (int i = 0; i < k; ++i) {
        for (int j = 0; j < k; ++j) square.at(block.data(), i, j) = lane(*given++, e % kLanes);
      }
    }
    const auto factor = [&](Factor which) { return factors_[e] + which * size; };
    std::copy_n(gamma.begin(), size, factor(kGamma));
    square.multiply(a.data(), gamma.data(), nullptr, product.data());
    for (int p = 0; p < size; ++p) product[p] = identity[p] - product[p];
    square.invert(product.data(), factor(kInverse));
    square.multiply(c.data(), gamma.data(), nullptr, product.data());
    square.multiply(factor(kInverse), b.data(), nullptr, factor(kBackward));
    square.multiply(product.data(), factor(kBackward), d.data(), gamma.data());
    square.multiply(factor(kInverse), a.data(), nullptr, factor(kInverseA));
    square.multiply(product.data(), factor(kInverse), nullptr, factor(kTransfer));
    square.multiply(product.data(), factor(kInverseA), c.data(), factor(kForward));
  }
  std::copy_n(gamma.begin(), size, factors_[elements_] + kGamma * size);
}

/// The traces that leave the open chain are linear in those that enter it. On a periodic domain the two must
/// be equal, and `seam_` solves for them.
template <class Size>
void WideFaceSystem::factor_seam(Size k) {
  const Columns<Size> square{k};
  const auto factor = [&](int e, Factor which) { return factors_[e] + which * square.packs(); };
  // The transmission through the elements so far in either direction, and their reflection back to the left.
  typename Columns<Size>::Square forward, backward, reflected, product;
  square.set_identity(forward.data());
  square.set_identity(backward.data());
  std::fill_n(reflected.begin(), square.packs(), Pack(0));
  for (int e = 0; e < elements_; ++e) {
    square.multiply(factor(e, kInverseA), forward.data(), nullptr, product.data());
    square.multiply(backward.data(), product.data(), reflected.data(), reflected.data());
    square.multiply(factor(e, kForward), forward.data(), nullptr, product.data());
    std::copy_n(product.begin(), square.packs(), forward.begin());
    square.multiply(backward.data(), factor(e, kBackward), nullptr, product.data());
    std::copy_n(product.begin(), square.packs(), backward.begin());
  }

  const SeamColumns both{{2 * k}};
  const std::array blocks{forward.data(), factor(elements_, kGamma), reflected.data(), backward.data()};
  std::vector<Pack> matrix(both.packs());
  both.set_identity(matrix.data());
  for (int i = 0; i < 2 * k; ++i) {
    for (int j = 0; j < 2 * k; ++j)
      both.at(matrix.data(), i, j) -= square.at(blocks[i / k * 2 + j / k], i % k, j % k);
  }
  seam_.resize(matrix.size());
  both.invert(matrix.data(), seam_.data());
}

template <class Size>
void WideFaceSystem::solve_open(Size k, double* ends) {
  const Columns<Size> square{k};
  const auto factor = [&](int e, Factor which) { return factors_[e] + which * square.packs(); };
  const auto work = [&](int e, Unknown which) { return work_[e] + which * square.height(); };
  typename Columns<Size>::Vector sum;
  std::copy_n(ends, static_cast<int>(k), lanes(work(0, kFromLeft)));
  std::copy_n(ends + k, static_cast<int>(k), lanes(work(elements_, kLeftTrace)));
  for (int e = 0; e < elements_; ++e) {
    square.apply(factor(e, kTransfer), work(e, kOwnLeft), work(e, kOwnRight), sum.data());
    square.apply(factor(e, kForward), work(e, kFromLeft), sum.data(), work(e + 1, kFromLeft));
  }
  square.apply(factor(elements_, kGamma), work(elements_, kLeftTrace), work(elements_, kFromLeft),
               work(elements_, kFromLeft));
  for (int e = elements_ - 1; e >= 0; --e) {
    square.apply(factor(e, kInverse), work(e, kOwnLeft), nullptr, sum.data());
    square.apply(factor(e, kInverseA), work(e, kFromLeft), sum.data(), sum.data());
    square.apply(factor(e, kBackward), work(e + 1, kLeftTrace), sum.data(), work(e, kLeftTrace));
    square.apply(factor(e, kGamma), work(e, kLeftTrace), work(e, kFromLeft), work(e, kFromLeft));
  }
  std::copy_n(lanes(work(elements_, kFromLeft)), static_cast<int>(k), ends);
  std::copy_n(lanes(work(0, kLeftTrace)), static_cast<int>(k), ends + k);
}

void WideFaceSystem::solve(Field& unknowns) {
  with_traces(traces_, [&](auto k) {
    const auto work = [&](int e, Unknown which) { return lanes(work_[e] + which * packs_for(k)); };
    for (int e = 0; e < elements_; ++e) {
      for (const Unknown which : {kOwnLeft, kOwnRight}) {
        for (int i = 0; i < k; ++i) work(e, which)[i] = unknowns.at(e, which * k + i);
      }
    }
    std::array<Pack, packs_for(2 * decltype(k)::kCapacity)> leaving, entering;
    leaving.fill(Pack(0));
    solve_open(k, lanes(leaving.data()));
    if (cyclic_) {
      SeamColumns{{2 * k}}.apply(seam_.data(), leaving.data(), nullptr, entering.data());
      solve_open(k, lanes(entering.data()));
    }
    for (int e = 0; e <= elements_; ++e) {
      for (int i = 0; i < k; ++i) {
        unknowns.at(e, kLeftTrace * k + i) = work(e, kLeftTrace)[i];
        unknowns.at(e, kFromLeft * k + i) = work(e, kFromLeft)[i];
        if (e > 0) unknowns.at(e - 1, kFromRight * k + i) = work(e, kLeftTrace)[i];
      }
    }
  });
}

}  // namespace coppice::line
