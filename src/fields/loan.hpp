#pragma once

#include <span>
#include <utility>

#include "fields/field.hpp"

namespace coppice {

/// Fields whose contents nobody needs for the moment, such as the stages of a step that has not begun.
using IdleFields = std::span<Field>;

/// While this object lives, a scratch field has the memory of an idle field, and so needs none of its own.
/// The idle field keeps its shape, but loses its contents.
class Loan {
 public:
  /// Takes the first of the `idle` fields from that list. If the list is empty, `scratch` stays as it is.
  Loan(Field& scratch, IdleFields& idle) : scratch_(scratch) {
    if (idle.empty()) return;
    lender_ = &idle.front();
    idle = idle.subspan(1);
    batches_ = lender_->batches(), entries_ = lender_->entries();
    std::swap(scratch_, *lender_);
  }
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() {
    if (lender_ == nullptr) return;
    std::swap(scratch_, *lender_);
    lender_->resize(batches_, entries_);
  }

 private:
  Field& scratch_;
  Field* lender_ = nullptr;
  int batches_ = 0;
  int entries_ = 0;
};

}  // namespace coppice
