#include "physics/function.hpp"

#include <algorithm>
#include <array>
#include <memory>

#include "fields/lanes.hpp"
#include "formula/program.hpp"

namespace coppice {
namespace {

/// Enough to hide the cost of interpreting a formula, and few enough for the stack.
constexpr int kPacksAtOnce = 32;

void evaluate(const formula::Program& program, std::span<const double> x, double t, double* values) {
  std::array<Pack, kPacksAtOnce> packs;
  std::array<Pack, kPacksAtOnce> times;
  while (!x.empty()) {
    const int count = static_cast<int>(std::min<std::size_t>(x.size(), kPacksAtOnce * kLanes));
    const int n = (count + kLanes - 1) / kLanes;
    packs[n - 1] = Pack(x[count - 1]);
    if (count > 1) std::copy_n(x.data(), count, lanes(packs.data()));
    std::fill_n(times.data(), n, Pack(t));
    program.evaluate(n, std::array<const Pack*, 2>{packs.data(), times.data()}, std::array{packs.data()});
    values = std::copy_n(lanes(packs.data()), count, values);
    x = x.subspan(count);
  }
}

}  // namespace

Function::Function(const formula::Expression& expression)
    : evaluate_(
          [program =
               std::make_shared<const formula::Program>(expression.graph, std::vector{expression.term})](
              std::span<const double> x, double t, double* values) { evaluate(*program, x, t, values); }) {}

}  // namespace coppice
