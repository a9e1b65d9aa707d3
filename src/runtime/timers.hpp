#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/profiler.hpp"

namespace Teuchos {
class Time;
}

namespace coppice {

/// The wall time of each phase, on Teuchos timers. They need no MPI.
class Timers final : public Profiler {
 public:
  struct Reading {
    std::string name;
    double seconds;
  };

  Timers();
  Timers(const Timers&) = delete;
  Timers& operator=(const Timers&) = delete;
  ~Timers() override;

  void start(Phase phase) override;
  void stop(Phase phase) override;
  [[nodiscard]] std::vector<Reading> readings() const;

 private:
  std::vector<std::unique_ptr<Teuchos::Time>> timers_;
};

}  // namespace coppice
