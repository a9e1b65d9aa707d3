#pragma once

#include <chrono>
#include <vector>

namespace coppice {

/// What one rank has sent, and how long it has waited, for one level or for the run as a whole.
struct Traffic {
  double messages = 0;
  double bytes = 0;
  double reductions = 0;  ///< including broadcasts and gathers
  double routes = 0;      ///< the routes whose set-up involved all ranks
  double partitions = 0;
  double waiting = 0;  ///< in seconds
  // Summed over the steps of a level.
  double steps = 0;
  double elements = 0;    ///< the active elements of all ranks
  double max_active = 0;  ///< the active elements of the rank that had the most

  void add_step(double of_all, double of_busiest) { ++steps, elements += of_all, max_active += of_busiest; }
  [[nodiscard]] double mean_elements() const { return steps > 0 ? elements / steps : 0; }
  /// The work of the busiest rank divided by the mean work of `ranks` ranks.
  [[nodiscard]] double imbalance(int ranks) const { return elements > 0 ? max_active * ranks / elements : 1; }
};

/// The Traffic of all ranks. Entry 0 belongs to no level, and entry l + 1 to level l.
struct TrafficReport {
  /// The mean waiting time of a rank in seconds, summed over all entries.
  [[nodiscard]] double mean_waiting() const {
    double seconds = 0;
    for (const Traffic& traffic : mean) seconds += traffic.waiting;
    return seconds;
  }

  int ranks = 1;
  std::vector<Traffic> mean{};
  std::vector<Traffic> maximum{};
};

/// Counts the time of a scope as waiting.
class Waiting {
 public:
  explicit Waiting(Traffic& traffic) : traffic_(traffic) {}
  Waiting(const Waiting&) = delete;
  Waiting& operator=(const Waiting&) = delete;
  ~Waiting() { traffic_.waiting += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Traffic& traffic_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace coppice
