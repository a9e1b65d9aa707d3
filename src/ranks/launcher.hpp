#pragma once

#include <functional>
#include <optional>
#include <stdexcept>

#include "ranks/placement.hpp"
#include "ranks/ranks.hpp"

namespace coppice {

/// The processes that a launcher has started cannot work together. The message says how to correct that.
class LaunchError : public std::runtime_error {
 public:
  LaunchError(const std::string& message, bool in_first)
      : std::runtime_error(message), is_in_first(in_first) {}

  bool is_in_first;  ///< whether this is the first of the processes, which alone should report the error
};

/// The processes that mpirun or srun has started, or else this one alone. It starts MPI only where several of
/// them can share the work, or where the variable COPPICE_MPI is `on`. MPI can start only once, so it then
/// ends at exit.
class Launch {
 public:
  /// `can_share` is asked only under a launcher, and tells whether the work could use several ranks. Throws
  /// LaunchError.
  explicit Launch(const std::function<bool()>& can_share);

  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  /// Set if the launcher has started several processes which MPI does not connect, so that each is alone.
  /// Either their work cannot be shared, or an earlier command of their script has used up the one start of
  /// MPI.
  [[nodiscard]] const std::optional<Placement>& unconnected() const { return unconnected_; }

  /// Waits, without using the processor, until all ranks have ended their work. They may have left it at
  /// different points. Returns the ranks, or nothing if `trouble()` has held for a few seconds and some ranks
  /// are still missing.
  [[nodiscard]] std::optional<Ranks> meet(const std::function<bool()>& trouble) const;
  /// Ends all ranks at once, with this status.
  [[noreturn]] void abort(int status) const;

 private:
  void connect();

  std::optional<Placement> unconnected_;
  Ranks ranks_;
  Ranks at_end_;  // the same ranks, on a communicator in which no message is left over
};

}  // namespace coppice
