#pragma once

#include <array>
#include <span>
#include <vector>

#include "formula/graph.hpp"
#include "formula/kernels.hpp"
#include "formula/work.hpp"

namespace coppice::formula {

/// Terms of a graph, compiled to a list of kernels. Each kernel passes over many packs before the next
/// begins, so that interpreting the list costs little. Evaluating changes nothing, so threads may share a
/// program.
class Program {
 public:
  /// Compiles the terms `results`. A variable in `uniform` is given as a single pack, valid at all points.
  Program(const Graph& graph, const std::vector<Term>& results, VariableSet uniform = 0);

  /// Each result, and each variable that is not uniform, is an array of n packs. A result may overwrite a
  /// variable.
  void evaluate(int n, std::span<const Pack* const> variables, std::span<Pack* const> results) const;

  /// The variables on which the results depend.
  [[nodiscard]] VariableSet variables() const { return used_; }
  /// The number of kernels that one evaluation calls.
  [[nodiscard]] int length() const { return static_cast<int>(instructions_.size()); }

 private:
  /// A row of the constants, of the scratch or of the results, or a variable.
  struct Address {
    static constexpr int kConstants = 0;
    static constexpr int kScratch = 1;
    static constexpr int kResults = 2;
    static constexpr int kFirstVariable = 3;

    int store = kConstants;
    int row = 0;
  };

  struct Instruction {
    Kernel kernel;
    std::array<Address, 3> operands;
    Address target;
    std::shared_ptr<const Table> table{};  // for a look-up, which has no kernel
  };

  /// Evaluates the `count` packs from `first` on. `scratch` has `count` packs for each row.
  void evaluate_part(int first, int count, std::span<const Pack* const> variables,
                     std::span<Pack* const> results, Pack* scratch) const;

  std::vector<Instruction> instructions_;
  std::vector<Pack> constants_{Pack(0)};  // the first stands in for the operands that a kernel does not have
  int scratch_rows_ = 0;
  Work work_per_pack_ = 0;
  VariableSet used_;
  VariableSet uniform_;
};

}  // namespace coppice::formula
