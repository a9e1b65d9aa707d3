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

/// Writes the frames of a run, and lists them in solution.pvd and hierarchy.pvd once their files are
/// complete. Each rank writes its own piece of a frame, and all ranks must make each call together.
class FrameSeries {
 public:
  /// Continues a series that has frames at `times`, and removes any later frames.
  FrameSeries(const OwnedFolder& folder, const Equation& equation, std::vector<double> times, Ranks ranks);

  /// Frames that come in quick succession are buffered, because writing between all steps would empty the
  /// processor's caches. On several ranks a frame is written at once, because their clocks would not agree.
  void add(Snapshot snapshot);
  /// Writes the buffered frames, unless the last write was very recent.
  void flush_if_due();
  void flush();
  /// The times of the frames that have been written.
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

/// Writes space_time.pvd, which shows each step of each leaf as a Lagrange quadrilateral in the x-t plane.
/// The mesh is split into files of bounded size, which are its parts.
class SpaceTimeMesh {
 public:
  /// Continues a mesh that has `parts` parts, and removes any later parts.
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
