#include "formula/program.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "fields/lanes.hpp"

namespace coppice::formula {
namespace {

/// The intermediate values of an evaluation take this many packs, which the first-level cache holds.
constexpr int kScratchPacks = 256;

/// For each node, the last node that reads it. Results are read after all nodes.
std::vector<Term> last_readers(const Graph& graph, const std::vector<bool>& needed,
                               const std::vector<Term>& results) {
  std::vector<Term> readers(graph.size(), kNoTerm);
  for (Term term = 0; term < graph.size(); ++term) {
    for (const Term operand : graph[term].operands) {
      if (needed[term] && operand != kNoTerm) readers[operand] = term;
    }
  }
  for (const Term term : results) readers[term] = graph.size();
  return readers;
}

void look_up(const Table& table, int n, Operand argument, Pack* result) {
  double last = NAN;  // the last argument, which repeats in a table of the time
  double value = NAN;
  for (int i = 0; i < n; ++i) {
    for (int l = 0; l < kLanes; ++l) {
      if (lane(argument[i], l) != last) value = table(last = lane(argument[i], l));
      lane(result[i], l) = value;
    }
  }
}

}  // namespace

Program::Program(const Graph& graph, const std::vector<Term>& results, VariableSet uniform)
    : used_(graph.variables(results)), uniform_(uniform) {
  const std::vector<bool> needed = graph.needed_by(results);
  std::vector<Term> readers = last_readers(graph, needed, results);
  std::vector<Address> addresses(graph.size());
  std::vector<int> free_rows;

  for (Term term = 0; term < graph.size(); ++term) {
    if (!needed[term]) continue;
    const Graph::Node node = graph[term];
    if (node.operation == Operation::constant) {
      addresses[term] = {Address::kConstants, static_cast<int>(constants_.size())};
      constants_.emplace_back(node.number);
      continue;
    }
    Instruction instruction{kernel_of(node.operation), {}, {}, graph.table(term)};
    if (node.operation == Operation::variable) {
      addresses[term] = instruction.operands[0] = {Address::kFirstVariable + static_cast<int>(node.number)};
      if (readers[term] < graph.size()) continue;  // only a result needs a copy, before another overwrites it
    }
    for (int k = 0; k < operand_count(node.operation); ++k) {
      const Term operand = node.operands[k];
      instruction.operands[k] = addresses[operand];
      if (addresses[operand].store != Address::kScratch || readers[operand] != term) continue;
      free_rows.push_back(addresses[operand].row);
      readers[operand] = kNoTerm;  // frees the row only once, even if the node reads it twice
    }
    if (free_rows.empty()) free_rows.push_back(scratch_rows_++);
    addresses[term] = instruction.target = {Address::kScratch, free_rows.back()};
    free_rows.pop_back();
    instructions_.push_back(instruction);
    work_per_pack_ += kLanes * work_of(node.operation);
  }

  if (results.size() == 1 && !instructions_.empty()) {
    instructions_.back().target = {Address::kResults, 0};
    return;
  }
  for (int k = 0; k < std::ssize(results); ++k)
    instructions_.push_back(
        {kernel_of(Operation::variable), {addresses[results[k]]}, {Address::kResults, k}});
}

void Program::evaluate(int n, std::span<const Pack* const> variables, std::span<Pack* const> results) const {
  count_work(n * work_per_pack_);
  if (scratch_rows_ > kScratchPacks) {
    std::vector<Pack> scratch(scratch_rows_);
    for (int first = 0; first < n; ++first) evaluate_part(first, 1, variables, results, scratch.data());
    return;
  }
  std::array<Pack, kScratchPacks> scratch;
  const int part = scratch_rows_ * std::int64_t{n} <= kScratchPacks ? n : kScratchPacks / scratch_rows_;
  for (int first = 0; first < n; first += part)
    evaluate_part(first, std::min(part, n - first), variables, results, scratch.data());
}

void Program::evaluate_part(int first, int count, std::span<const Pack* const> variables,
                            std::span<Pack* const> results, Pack* scratch) const {
  // Kernels are short, so their operands are found without a branch.
  struct Store {
    const Pack* first;
    int row_length;
    int stride;
  };
  std::array<Store, Address::kFirstVariable + std::numeric_limits<VariableSet>::digits> stores;
  stores[Address::kConstants] = {constants_.data(), 1, 0};
  stores[Address::kScratch] = {scratch, count, 1};
  for (VariableSet left = used_; left != 0; left &= left - 1) {
    const int k = std::countr_zero(left);
    const int stride = contains(uniform_, k) ? 0 : 1;
    stores[Address::kFirstVariable + k] = {variables[k] + stride * first, 0, stride};
  }
  const auto operand = [&](const Address& address) -> Operand {
    const Store& store = stores[address.store];
    return {store.first + address.row * store.row_length, store.stride};
  };
  for (const auto& [kernel, operands, target, table] : instructions_) {
    Pack* result =
        target.store == Address::kResults ? results[target.row] + first : scratch + target.row * count;
    if (table) {
      look_up(*table, count, operand(operands[0]), result);
    } else {
      kernel(count, {operand(operands[0]), operand(operands[1]), operand(operands[2])}, result);
    }
  }
}

}  // namespace coppice::formula
