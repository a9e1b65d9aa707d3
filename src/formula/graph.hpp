#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "formula/operation.hpp"
#include "formula/table.hpp"

namespace coppice::formula {

/// A node of a Graph, by its index.
using Term = int;
inline constexpr Term kNoTerm = -1;

/// A set of variables, with bit k for variable k.
using VariableSet = unsigned;
constexpr bool contains(VariableSet set, int variable) { return (set >> variable & 1U) != 0; }

/// Formulas in the same variables, in which every distinct part exists once. A node comes after its operands.
///
/// The arithmetic stays as it is written. Parts without variables are worked out at once, and the only
/// rewrites are a division by a power of two, which becomes an exact product, and the powers -1 and 1 to 4.
class Graph {
 public:
  struct Node {
    Operation operation;
    std::array<Term, 3> operands;
    double number;  ///< the value of a constant, or the index of a variable or a table
  };

  Term constant(double value) { return intern({Operation::constant, kNoOperands, value}); }
  Term variable(int index) { return intern({Operation::variable, kNoOperands, static_cast<double>(index)}); }
  Term apply(Operation operation, Term a, Term b = kNoTerm, Term c = kNoTerm);
  Term look_up(const std::shared_ptr<const Table>& table, Term argument);

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] Node operator[](Term term) const { return nodes_[term]; }
  /// The value of a term that depends on no variable.
  [[nodiscard]] std::optional<double> value(Term term) const;
  /// The variables on which a term depends.
  [[nodiscard]] VariableSet variables(Term term) const { return variables_[term]; }
  [[nodiscard]] VariableSet variables(const std::vector<Term>& terms) const;
  /// The table that a node looks up, or null if the node is not a look-up.
  [[nodiscard]] std::shared_ptr<const Table> table(Term term) const;
  /// For each node, whether one of `results` needs it.
  [[nodiscard]] std::vector<bool> needed_by(const std::vector<Term>& results) const;

 private:
  static constexpr std::array<Term, 3> kNoOperands{kNoTerm, kNoTerm, kNoTerm};

  Term intern(const Node& node);
  /// Writes a power as products or a quotient, which are faster. Returns kNoTerm unless the exponent is -1 or
  /// one of 1 to 4.
  Term small_power(Term base, double exponent);

  std::vector<Node> nodes_;
  std::vector<VariableSet> variables_;  // the variables on which each node depends
  std::vector<std::shared_ptr<const Table>> tables_;
  std::map<std::tuple<Operation, std::array<Term, 3>, std::uint64_t>, Term> known_;
};

/// One formula, with the graph that holds it.
struct Expression {
  Graph graph{};
  Term term = kNoTerm;
};

}  // namespace coppice::formula
