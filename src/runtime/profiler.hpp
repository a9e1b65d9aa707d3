#pragma once

namespace coppice {

enum class Phase { set_up, adapt, prepare, start, iterate, finish, estimate, output };

/// Is told when each phase of a run starts and stops. Phases do not nest.
class Profiler {
 public:
  virtual ~Profiler() = default;
  virtual void start(Phase phase) = 0;
  virtual void stop(Phase phase) = 0;
};

/// Times a scope, if there is a profiler.
class PhaseScope {
 public:
  PhaseScope(Profiler* profiler, Phase phase) : profiler_(profiler), phase_(phase) {
    if (profiler_ != nullptr) profiler_->start(phase_);
  }
  PhaseScope(const PhaseScope&) = delete;
  PhaseScope& operator=(const PhaseScope&) = delete;
  ~PhaseScope() {
    if (profiler_ != nullptr) profiler_->stop(phase_);
  }

 private:
  Profiler* profiler_;
  Phase phase_;
};

template <class Work>
auto timed(Profiler* profiler, Phase phase, Work work) {
  const PhaseScope scope(profiler, phase);
  return work();
}

}  // namespace coppice
