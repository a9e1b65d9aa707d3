#pragma once

#include <chrono>
#include <deque>
#include <map>
#include <set>
#include <vector>

#include "io/files/owned_folder.hpp"
#include "io/vtk/vtk_grid.hpp"
#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"
#include "results/variables.hpp"

namespace coppice {

/// solution.pvd and hierarchy.pvd. A frame is listed only once its files are whole. Several ranks each write
/// their own piece of it, and make all calls together.
class FrameSeries {
 public:
  /// Goes on after the frames at `times`, and removes any later ones.
  FrameSeries(const OwnedFolder& folder, const Equation& equation, std::vector<double> times, Ranks ranks);

  /// Frames that come in quick succession wait for each other: writing between all steps would empty the
  /// solver's caches. The clocks of several ranks would not agree on that, so theirs never wait.
  void add(Snapshot snapshot);
  /// Writes the waiting frames if the last write is a moment ago.
  void flush_if_due();
  void flush();
  /// Of the frames that are written.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// Whether the files of an earlier frame are gone. Only the first rank knows.
  [[nodiscard]] bool lacks_frames() const { return lacks_frames_; }

 private:
  void write(const char* series, const VtkGrid& grid) const;
  void write_lists() const;

  const OwnedFolder& folder_;
  Variables variables_;
  Ranks ranks_;
  std::vector<double> times_;
  std::map<std::string, std::vector<PvdEntry>> listed_;  // for each series, the frames whose files exist
  bool lacks_frames_ = false;
  std::deque<Snapshot> waiting_;
  std::chrono::steady_clock::time_point last_write_ = std::chrono::steady_clock::now();
};

/// space_time.pvd: each leaf over each of its steps as Lagrange quadrilaterals in the x-t plane, in parts of
/// bounded size.
class SpaceTimeMesh {
 public:
  /// Goes on after `parts` parts, and removes any later ones.
  SpaceTimeMesh(const OwnedFolder& folder, const Equation& equation, std::size_t parts);

  void add(const std::vector<Strip>& strips);
  /// Writes what has been added, and returns the number of parts.
  std::size_t flush();
  [[nodiscard]] bool lacks_parts() const { return !missing_.empty(); }

 private:
  void write_list() const;

  const OwnedFolder& folder_;
  Variables variables_;
  std::size_t parts_;
  std::set<std::size_t> missing_;  // the earlier parts whose files are gone
  VtkGrid grid_;
};

}  // namespace coppice
