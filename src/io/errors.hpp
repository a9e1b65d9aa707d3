#pragma once

#include <stdexcept>
#include <string>

#include "coppice/errors.hpp"

namespace coppice {

/// A CaseError that is put together from its parts.
class InputError : public CaseError {
 public:
  using CaseError::CaseError;
  /// `origin` is a file, with the line if there is one.
  InputError(const std::string& origin, const std::string& key, const std::string& complaint)
      : CaseError(origin + ": " + (key.empty() ? "" : key + ": ") + complaint) {}
};

/// A value is wrong. Whoever knows its file and key turns this into an InputError.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The message for std::bad_alloc.
inline constexpr const char* kOutOfMemory =
    "the run ran out of memory. Use fewer levels or elements, or a larger tolerance or adaptivity.refine.";

}  // namespace coppice
