#pragma once

#include <stdexcept>
#include <string>

#include "runtime/breakdown.hpp"

namespace coppice {

/// The solution is not finite, not physical or not converging. The message says when and where.
class SolutionFailure : public std::runtime_error {
 public:
  SolutionFailure(const std::string& what, Breakdown::Cause cause, bool retried)
      : std::runtime_error(what), cause(cause), retried(retried) {}

  Breakdown::Cause cause;
  bool retried;  ///< shorter steps did not help
};

/// The initial data or the coefficients are not finite or not physical. The message says where.
class InvalidData : public std::runtime_error {
 public:
  InvalidData(const std::string& what, Breakdown::Cause cause) : std::runtime_error(what), cause(cause) {}

  Breakdown::Cause cause;
};

/// A saved state does not fit the settings, or contradicts itself.
class InvalidState : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coppice
