#pragma once

#include <array>

#include "coppice/pack.hpp"
#include "formula/operation.hpp"

namespace coppice::formula {

/// Value i is `values[i * stride]`. A constant has the stride 0.
struct Operand {
  const Pack* values = nullptr;
  int stride = 0;

  const Pack& operator[](int i) const { return values[i * stride]; }
};

using Operands = std::array<Operand, 3>;

/// Applies one operation at n places. The result may overwrite an operand. No lane depends on the others.
using Kernel = void (*)(int n, const Operands& operands, Pack* result);

/// A table has none.
Kernel kernel_of(Operation operation);

/// The same bits as the kernel gives.
double apply_to_numbers(Operation operation, const std::array<double, 3>& operands);

}  // namespace coppice::formula
