#include "formula/parser.hpp"

#include <algorithm>
#include <numbers>

#include "formula/functions.hpp"
#include "formula/tokens.hpp"

namespace coppice::formula {
namespace {

using Fault = SyntaxError::Fault;

/// Operator precedence, from the loosest to the tightest. `parenthesis` waits for a `)`, and `question` for a
/// `:`.
enum class Binding { parenthesis, question, choice, either, both, comparison, sum, product, negation, power };

/// Successive comparisons of one kind form a chain: a < b <= c means a < b && b <= c.
enum class Chain { none, order, equality };

struct Infix {
  std::string_view sign;
  Binding binding;
  Operation operation;
  Chain chain = Chain::none;
  bool swapped = false;  // a > b is b < a
};

constexpr auto kInfixes = std::to_array<Infix>({
    {"||", Binding::either, Operation::either},
    {"&&", Binding::both, Operation::both},
    {"<", Binding::comparison, Operation::less, Chain::order},
    {"<=", Binding::comparison, Operation::less_or_equal, Chain::order},
    {">", Binding::comparison, Operation::less, Chain::order, true},
    {">=", Binding::comparison, Operation::less_or_equal, Chain::order, true},
    {"==", Binding::comparison, Operation::equal, Chain::equality},
    {"!=", Binding::comparison, Operation::unequal},
    {"+", Binding::sum, Operation::add},
    {"-", Binding::sum, Operation::subtract},
    {"*", Binding::product, Operation::multiply},
    {"/", Binding::product, Operation::divide},
    {"^", Binding::power, Operation::power},
});

constexpr Builtin kLookUp{"", 1, Operation::table};

/// Dijkstra's shunting yard. It does not recurse, so no nesting can exhaust the stack.
class Parser {
 public:
  Parser(std::string_view text, const Symbols& symbols, Graph& graph, const Tables& tables)
      : tokens_(tokenize(text)), symbols_(symbols), graph_(graph), tables_(tables) {}

  Term parse() {
    read_value();
    while (next_ < tokens_.size()) {
      if (take().is(")")) {
        close_parenthesis();
      } else {
        read_operator(tokens_[next_ - 1]);
        read_value();
      }
    }
    reduce_group();
    if (!waiting_.empty()) refuse(Fault::parentheses);
    return values_.back().term;
  }

 private:
  struct Value {
    Term term;
    Chain chain = Chain::none;
    Term last_compared = kNoTerm;
  };

  /// An operator or a parenthesis whose right side is still being read.
  struct Waiting {
    Binding binding;
    const Infix* infix = nullptr;
    const Builtin* function = nullptr;
    int arguments = 1;
    std::shared_ptr<const Table> table{};
  };

  [[noreturn]] void refuse(Fault fault) const {
    throw SyntaxError(fault, next_ == 0 ? "" : std::string(tokens_[next_ - 1].text));
  }

  [[nodiscard]] bool is_in_call() const { return !waiting_.empty() && waiting_.back().function != nullptr; }

  const Token& take() {
    if (next_ == tokens_.size()) refuse(Fault::early_end);
    return tokens_[next_++];
  }

  /// Reads tokens up to and including the next number, or the next name that stands for a value.
  void read_value() {
    for (const std::size_t count = values_.size(); values_.size() == count;) {
      const Token& token = take();
      if (token.kind == Token::Kind::number) {
        values_.push_back({graph_.constant(token.number)});
      } else if (token.kind == Token::Kind::name) {
        read_name(std::string(token.text));
      } else if (token.is("(") || token.is("-")) {
        waiting_.push_back({token.is("(") ? Binding::parenthesis : Binding::negation});
      } else if (token.is(")")) {
        refuse(is_in_call() ? Fault::too_few_arguments : Fault::parentheses);
      } else if (!token.is("+")) {
        refuse(Fault::misplaced_word);
      }
    }
  }

  void read_name(std::string name) {
    // A single capital, such as T, is more likely a constant that was never defined than a way to write t.
    if (!symbols_.contains(name) && !tables_.contains(name) && name.size() > 1) {
      for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    if (const auto symbol = symbols_.find(name); symbol != symbols_.end()) {
      values_.push_back({symbol->second});
    } else if (const auto table = tables_.find(name); table != tables_.end()) {
      if (!take().is("(")) refuse(Fault::misplaced_word);
      waiting_.push_back({.binding = Binding::parenthesis, .function = &kLookUp, .table = table->second});
    } else if (name == "pi") {
      values_.push_back({graph_.constant(std::numbers::pi)});
    } else if (const Builtin* function = find_builtin(name)) {
      if (!take().is("(")) refuse(Fault::misplaced_word);
      waiting_.push_back({.binding = Binding::parenthesis, .function = function});
    } else {
      refuse(Fault::unknown_name);
    }
  }

  void read_operator(const Token& token) {
    if (token.is(",")) {
      reduce_group();
      if (!is_in_call()) refuse(Fault::stray_comma);
      ++waiting_.back().arguments;
    } else if (token.is("?")) {
      reduce_from(Binding::either);
      waiting_.push_back({Binding::question});
    } else if (token.is(":")) {
      reduce_from(Binding::choice);
      if (waiting_.empty() || waiting_.back().binding != Binding::question) refuse(Fault::incomplete_choice);
      waiting_.back().binding = Binding::choice;
    } else {
      const auto* infix = std::ranges::find(kInfixes, token.text, &Infix::sign);
      if (infix == kInfixes.end()) refuse(token.is("(") ? Fault::parentheses : Fault::misplaced_word);
      if (infix->binding != Binding::power) reduce_from(infix->binding);  // a^b^c is a^(b^c)
      waiting_.push_back({infix->binding, infix});
    }
  }

  void close_parenthesis() {
    reduce_group();
    if (waiting_.empty()) refuse(Fault::parentheses);
    const Waiting group = waiting_.back();
    waiting_.pop_back();
    std::vector<Term> arguments(group.arguments);
    std::generate(arguments.rbegin(), arguments.rend(), [this] { return pop().term; });
    if (group.function == nullptr) return values_.push_back({arguments[0]});
    const int wanted = group.function->arguments;
    if (wanted != Builtin::kAnyNumber && wanted != group.arguments)
      refuse(group.arguments > wanted ? Fault::too_many_arguments : Fault::too_few_arguments);
    values_.push_back(
        {group.table ? graph_.look_up(group.table, arguments[0]) : group.function->call(graph_, arguments)});
  }

  /// Applies all waiting operators within the innermost parenthesis.
  void reduce_group() {
    reduce_from(Binding::choice);
    if (!waiting_.empty() && waiting_.back().binding == Binding::question) refuse(Fault::incomplete_choice);
  }

  /// Applies the waiting operators that bind at least as tightly as `loosest`.
  void reduce_from(Binding loosest) {
    for (; !waiting_.empty() && waiting_.back().binding >= loosest; waiting_.pop_back()) {
      const Term right = pop().term;
      if (waiting_.back().binding == Binding::negation) {
        values_.push_back({graph_.apply(Operation::negate, right)});
      } else if (waiting_.back().binding == Binding::choice) {
        const Term middle = pop().term;
        values_.back() = {graph_.apply(Operation::choose, values_.back().term, middle, right)};
      } else {
        values_.back() = combine(*waiting_.back().infix, values_.back(), right);
      }
    }
  }

  Value combine(const Infix& infix, const Value& left, Term right) {
    const bool chained = infix.chain != Chain::none && infix.chain == left.chain;
    const Term first = chained ? left.last_compared : left.term;
    const Term term = infix.swapped ? graph_.apply(infix.operation, right, first)
                                    : graph_.apply(infix.operation, first, right);
    return {chained ? graph_.apply(Operation::both, left.term, term) : term, infix.chain, right};
  }

  Value pop() {
    const Value value = values_.back();
    values_.pop_back();
    return value;
  }

  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  const Symbols& symbols_;
  Graph& graph_;
  const Tables& tables_;
  std::vector<Value> values_;
  std::vector<Waiting> waiting_;
};

}  // namespace

Term parse(std::string_view text, const Symbols& symbols, Graph& graph, const Tables& tables) {
  return Parser(text, symbols, graph, tables).parse();
}

}  // namespace coppice::formula
