#include "formula/derivative.hpp"

#include <cmath>
#include <numbers>

namespace coppice::formula {
namespace {

using Op = Operation;

/// Applies the rules of differentiation, and drops the terms 0 and the factors 1 that they produce.
class Differentiator {
 public:
  Differentiator(Graph& graph, int variable) : graph_(graph), variable_(variable) {}

  /// Operands come before their node, so one pass in order finds every derivative that a rule asks for.
  Term differentiate(Term result) {
    const std::vector<bool> needed = graph_.needed_by({result});
    slopes_.assign(needed.size(), zero_);
    for (Term term = 0; term <= result; ++term) {
      if (needed[term]) slopes_[term] = slope(term);
    }
    return slopes_[result];
  }

 private:
  Term slope(Term f) {
    const auto [operation, operands, index] = graph_[f];
    if (operation == Op::variable) return index == variable_ ? one_ : zero_;
    const auto [a, b, c] = operands;
    const auto slope_of = [&](Term operand) { return operand == kNoTerm ? zero_ : slopes_[operand]; };
    const Term da = slope_of(a);
    const Term db = slope_of(b);
    const Term dc = slope_of(c);
    if (da == zero_ && db == zero_ && dc == zero_) return zero_;
    switch (operation) {
      case Op::negate:
        return minus(zero_, da);
      case Op::add:
        return plus(da, db);
      case Op::subtract:
        return minus(da, db);
      case Op::multiply:
      case Op::chain:
        return plus(times(da, b), times(a, db));
      case Op::divide:
        return over(minus(da, times(f, db)), b);
      case Op::power:
        return plus(times(times(b, graph_.apply(Op::power, a, minus(b, one_))), da),
                    times(times(f, graph_.apply(Op::log, a)), db));
      case Op::atan2:
        return over(minus(times(b, da), times(a, db)), plus(square(a), square(b)));
      case Op::min:
        return graph_.apply(Op::choose, graph_.apply(Op::less, b, a), db, da);
      case Op::max:
        return graph_.apply(Op::choose, graph_.apply(Op::less, a, b), db, da);
      case Op::choose:
        return db == dc ? db : graph_.apply(Op::choose, a, db, dc);
      default:
        return times(outer_slope(operation, a, f), da);
    }
  }

  /// g'(a) for the function f = g(a).
  Term outer_slope(Operation operation, Term a, Term f) {
    const auto of = [&](Operation function, Term argument) { return graph_.apply(function, argument); };
    // Unlike 1 - a², this keeps its digits near a = ±1.
    const auto one_less_square = [&] { return times(minus(one_, a), plus(one_, a)); };
    switch (operation) {
      case Op::table:
        return graph_.look_up(graph_.table(f)->derivative(), a);
      case Op::abs:
        return of(Op::sign, a);
      case Op::sqrt:
        return over(graph_.constant(0.5), f);
      case Op::exp:
        return f;
      case Op::log:
        return over(one_, a);
      case Op::log2:
        return over(graph_.constant(std::numbers::log2e), a);
      case Op::log10:
        return over(graph_.constant(std::numbers::log10e), a);
      case Op::sin:
        return of(Op::cos, a);
      case Op::cos:
        return minus(zero_, of(Op::sin, a));
      case Op::tan:
        return plus(one_, square(f));
      case Op::asin:
      case Op::acos:
        return over(graph_.constant(operation == Op::asin ? 1 : -1), of(Op::sqrt, one_less_square()));
      case Op::atan:
        return over(one_, plus(one_, square(a)));
      case Op::sinh:
        return of(Op::cosh, a);
      case Op::cosh:
        return of(Op::sinh, a);
      case Op::tanh:
        return over(one_, square(of(Op::cosh, a)));  // 1 - f² would lose the tails
      case Op::asinh:
        return over(one_, of(Op::cosh, f));
      case Op::acosh:
        return over(one_, of(Op::sinh, f));
      case Op::atanh:
        return over(one_, one_less_square());
      case Op::erf:
      case Op::erfc:
        return times(graph_.constant((operation == Op::erf ? 2 : -2) * std::numbers::inv_sqrtpi),
                     of(Op::exp, minus(zero_, square(a))));
      default:
        return zero_;  // constant between its jumps
    }
  }

  Term plus(Term a, Term b) {
    if (a == zero_ || b == zero_) return a == zero_ ? b : a;
    return graph_.apply(Op::add, a, b);
  }
  Term minus(Term a, Term b) {
    if (b == zero_) return a;
    return a == zero_ ? graph_.apply(Op::negate, b) : graph_.apply(Op::subtract, a, b);
  }
  Term times(Term a, Term b) {
    if (a == zero_ || b == zero_) return zero_;
    if (a == one_ || b == one_) return a == one_ ? b : a;
    const bool plain =
        std::isnormal(graph_.value(a).value_or(0)) || std::isnormal(graph_.value(b).value_or(0));
    return graph_.apply(plain ? Op::multiply : Op::chain, a, b);
  }
  Term over(Term a, Term b) { return a == zero_ ? zero_ : graph_.apply(Op::divide, a, b); }
  Term square(Term a) { return graph_.apply(Op::multiply, a, a); }

  Graph& graph_;
  int variable_;
  Term zero_ = graph_.constant(0);
  Term one_ = graph_.constant(1);
  std::vector<Term> slopes_;
};

}  // namespace

Term derivative(Graph& graph, Term term, int variable) {
  return Differentiator(graph, variable).differentiate(term);
}

}  // namespace coppice::formula
