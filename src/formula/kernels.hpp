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

/// Applies one operation to n packs. The result may overwrite an operand. No lane depends on the others.
using Kernel = void (*)(int n, const Operands& operands, Pack* result);

/// Returns null for Operation::table, which Program evaluates itself.
Kernel kernel_of(Operation operation);

/// Applies an operation to plain numbers. The result has the same bits as that of its kernel.
double apply_to_numbers(Operation operation, const std::array<double, 3>& operands);

}  // namespace coppice::formula
