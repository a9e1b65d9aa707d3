#pragma once

#include <functional>
#include <optional>
#include <stdexcept>

#include "ranks/ranks.hpp"

namespace coppice {

/// The processes that a launcher has started cannot work together. The message names the mend.
class LaunchError : public std::runtime_error {
 public:
  LaunchError(const std::string& message, bool in_first)
      : std::runtime_error(message), is_in_first(in_first) {}

  bool is_in_first;  ///< of those processes, which alone should tell it
};

/// The processes that mpirun or srun has started, or else this one alone. It starts MPI only under such a
/// launcher, and unless the program has. MPI can start only once, so it then ends at exit.
class Launch {
 public:
  /// Throws LaunchError.
  Launch();

  [[nodiscard]] const Ranks& ranks() const { return ranks_; }

  /// Waits, without using the processor, until all ranks have ended their work. They may have left it at
  /// different points. Returns them, or nothing if some have not come within a few seconds of `trouble()`.
  [[nodiscard]] std::optional<Ranks> meet(const std::function<bool()>& trouble) const;
  /// Ends all ranks at once, with this status.
  [[noreturn]] void abort(int status) const;

 private:
  Ranks ranks_;
  Ranks at_end_;  // the same, on a communicator in which no message is left over
};

}  // namespace coppice
