#pragma once

#include <stdexcept>
#include <string>

namespace coppice {

/// What the user gave is wrong or ambiguous. The message says where, what, and how to mend it.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// `origin` is a file, with the line if there is one.
  InputError(const std::string& origin, const std::string& key, const std::string& complaint)
      : std::runtime_error(origin + ": " + (key.empty() ? "" : key + ": ") + complaint) {}
};

/// A value is wrong. Whoever knows its file and key turns this into an InputError.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The solution failed. The message says when, where and what to try.
class SolutionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The message for std::bad_alloc.
inline constexpr const char* kOutOfMemory =
    "the run ran out of memory. Use fewer levels or elements, or a larger tolerance or adaptivity.refine.";

class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coppice
