#pragma once

// Counting the work that formulas cause, so that no input keeps their analysis busy for ever. A count, unlike
// a clock, gives the same verdict on every machine and on every rank.

#include <cstdint>
#include <stdexcept>

#include "formula/operation.hpp"

namespace coppice::formula {

/// The unit is one arithmetic operation on one number. A core does about 3e9 of these in a second.
using Work = std::int64_t;

/// Functions such as exp and pow take about as long as 40 additions.
constexpr Work work_of(Operation operation) {
  const bool is_function = (Operation::floor <= operation && operation <= Operation::table) ||
                           operation == Operation::power || operation == Operation::atan2;
  return is_function ? 40 : 1;
}

class TooMuchWork : public std::runtime_error {
 public:
  TooMuchWork() : std::runtime_error("the formulas take too much work") {}
};

/// Adds to the work of this thread. Throws TooMuchWork once that passes a WorkLimit.
void count_work(Work work);
/// All work that this thread has counted.
[[nodiscard]] Work work_so_far();

/// Limits the further work that this thread may do on formulas, for as long as the object lives.
class WorkLimit {
 public:
  explicit WorkLimit(Work allowed);
  WorkLimit(const WorkLimit&) = delete;
  WorkLimit& operator=(const WorkLimit&) = delete;
  ~WorkLimit();

 private:
  Work outer_limit_;
};

}  // namespace coppice::formula
