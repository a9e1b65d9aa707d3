#pragma once

#include <stdexcept>
#include <string>

namespace coppice {

/// A step cannot go on. `what()` completes the sentence "At this place ...".
class Breakdown : public std::runtime_error {
 public:
  Breakdown(const std::string& what, double x) : std::runtime_error(what), x_(x) {}
  [[nodiscard]] double x() const { return x_; }

 private:
  double x_;
};

}  // namespace coppice
