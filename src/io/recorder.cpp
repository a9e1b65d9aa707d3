#include "io/recorder.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/case/table_reader.hpp"
#include "io/checkpoint/checkpoint_files.hpp"
#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/output_size.hpp"
#include "io/report/report.hpp"
#include "io/tables/stored_run.hpp"
#include "io/tables/tables.hpp"
#include "io/text/text.hpp"
#include "io/together.hpp"

namespace coppice {
namespace {

constexpr std::chrono::seconds kCheckpointInterval{10};
/// After a large checkpoint, the run works for this many times as long as the writing took.
constexpr int kWorkPerCheckpoint = 20;

/// A frame counts as at the end of a step if it is later by less than this fraction of the time between
/// frames.
constexpr double kFrameSlack = 1e-9;

constexpr std::array kFinalFiles{"summary.json", "report.html", kSolutionTable, "cells.csv", "elements.csv"};

/// The tables that grow during a run, and the members of a checkpoint that hold their sizes.
enum GrowingTable : std::uint8_t { kStepRows, kProbeRows, kProfileRows };
constexpr std::array kGrowingTables{std::pair{"steps.csv", &Checkpoint::step_table_bytes},
                                    std::pair{kProbeTable, &Checkpoint::probe_table_bytes},
                                    std::pair{kProfileTable, &Checkpoint::profile_table_bytes}};

/// steps.csv is written only every so many steps, because the ranks must then agree on whether that failed.
constexpr std::int64_t kStepsPerWrite = 512;

double frame_time(const CheckedCase& input, int frame) {
  const double end = input.settings.time.end;
  return frame == input.output.frames ? end : end * frame / input.output.frames;
}

/// The .pvd files are removed before the frames that they list, so that they never name a missing file.
std::vector<std::string> files_to_replace(const CheckedCase& input, const std::filesystem::path& folder,
                                          bool resumed) {
  std::vector<std::string> names(kFinalFiles.begin(), kFinalFiles.end());
  if (!resumed) {
    names.insert(names.end(), {kCheckpoint, "solution.pvd", "hierarchy.pvd", "space_time.pvd", "steps.csv",
                               "view.py", "case.yaml"});
    const RecordedCase earlier(folder);
    if (!input.output.times.empty() || earlier.has_entries("output.times")) names.emplace_back(kProfileTable);
    if (!input.output.probes.empty() || earlier.has_entries("output.probes")) names.emplace_back(kProbeTable);
    if (input.mesh || earlier.has_entries("problem.mesh")) names.emplace_back(kMeshCopy);
    names.insert(names.end(), kPieceFolders.begin(), kPieceFolders.end());
    for (const auto& enclosure : input.effective.enclosures()) names.push_back(enclosure.first);
  }
  return names;
}

OwnedFolder own(const CheckedCase& input, const std::filesystem::path& path, std::optional<FolderLock> lock,
                bool resumed) {
  std::optional<OwnedFolder> folder;
  on_first(input.ranks(),
           [&] { folder.emplace(std::move(*lock), files_to_replace(input, path, resumed), resumed); });
  on_each(input.ranks(), [&] {
    if (std::error_code ignored; !folder && !std::filesystem::exists(path / Recorder::kMarker, ignored))
      throw OutputError(path.string() +
                        " is not the folder that the first rank writes to. Choose one that all ranks share "
                        "with --output. To give each rank a run of its own, set COPPICE_MPI=off.");
  });
  return folder ? std::move(*folder) : OwnedFolder(path);
}

}  // namespace

OutputSchedule Recorder::output_schedule(const CheckedCase& input) {
  OutputSchedule schedule = input.settings.output_schedule;
  schedule.strips = input.output.space_time;
  for (int frame = 1; frame <= input.output.frames; ++frame)
    schedule.times.push_back(frame_time(input, frame));
  return schedule;
}

Recorder::Recorder(const CheckedCase& input, const Job& job, const std::filesystem::path& folder,
                   std::optional<FolderLock> lock, const Checkpoint* resumed)
    : input_(input), job_(job), folder_(own(input, folder, std::move(lock), resumed != nullptr)) {
  if (input_.ranks().rank() == 0) notes_ = OutputSize(input_, job_.run()).forecast(folder);
  begin(resumed);
}

void Recorder::begin(const Checkpoint* resumed) {
  const Checkpoint fresh;
  const Checkpoint& from = resumed != nullptr ? *resumed : fresh;
  const Equation& equation = *input_.settings.problem.equation;
  tables_ = {};
  on_first(input_.ranks(), [&] {
    std::vector<std::string> names = files_to_replace(input_, folder_.path(), resumed != nullptr);
    if (input_.mesh)
      std::erase(names, kMeshCopy);  // it may be the case's own mesh, and is replaced in one go
    folder_.remove(names, input_.file);
  });
  frames_ = std::make_unique<FrameSeries>(folder_, equation, from.frame_times, input_.ranks());
  on_first(input_.ranks(), [&] {
    space_time_ = std::make_unique<SpaceTimeMesh>(folder_, equation, from.space_time_parts);
    write_case();
    const std::array wanted{true, !input_.output.probes.empty(), !input_.output.times.empty()};
    for (std::size_t k = 0; k < tables_.size(); ++k) {
      const auto [name, bytes] = kGrowingTables[k];
      if (!wanted[k] && from.*bytes == 0) continue;
      tables_[k].emplace(folder_ / name, from.*bytes,
                         k == kStepRows    ? step_table_header(job_.run().max_levels())
                         : k == kProbeRows ? probe_table_header(input_.settings.problem)
                                           : profile_table_header(input_.settings.problem));
    }
  });
  history_ = from.history;
  piece_folder_ = from.shelf;
  const double intervals = job_.run().time() / input_.settings.time.end * input_.output.frames;
  next_frame_ = resumed != nullptr ? 1 + static_cast<int>(intervals + kFrameSlack) : 0;
  if (resumed != nullptr && input_.ranks().rank() == 0) note_missing_output(*resumed);
  add_due_frames();
  has_checkpoint_ = false;
}

void Recorder::note_missing_output(const Checkpoint& resumed) {
  std::vector<std::string> lacking;
  for (const auto& [name, bytes] : kGrowingTables) {
    if (GrowingFile::is_cut_short(folder_ / name, resumed.*bytes)) lacking.emplace_back(name);
  }
  if (frames_->lacks_frames()) lacking.emplace_back("the frames");
  if (space_time_->lacks_parts()) lacking.emplace_back("space_time.pvd");
  if (lacking.empty()) return;
  notes_.push_back(
      fmt::format("{}: output from before the checkpoint at t = {:.6g} is missing from {}, and the resumed "
                  "run cannot write it again. To keep all output, resume from a copy of the whole folder.",
                  folder_.path().string(), job_.run().time(), join(lacking)));
}

void Recorder::write_case() const {
  for (const auto& [file, table] : input_.effective.enclosures()) write_file(folder_ / file, to_csv(*table));
  if (input_.mesh) write_file(folder_ / kMeshCopy, input_.mesh->bytes());
  write_file(folder_ / "case.yaml", input_.effective.to_yaml({{"problem.mesh", kMeshCopy}}));
  if (input_.output.frames > 0)
    write_file(folder_ / "view.py", paraview_script(folder_.path(), input_.settings.problem));
}

void Recorder::note(Job::Event event) {
  if (event == Job::Event::repeat) return begin(nullptr);
  if (event == Job::Event::step) add_step(job_.step());
  frames_->flush_if_due();
}

void Recorder::add_profile(const Snapshot& snapshot) {
  write_profile(snapshot, *input_.settings.problem.equation, input_.ranks(),
                [&](std::string_view rows) { tables_[kProfileRows]->add(rows); });
}

void Recorder::add_probe(const std::vector<double>& row) { tables_[kProbeRows]->add(csv_line(row)); }

bool Recorder::wants_checkpoint() const {
  if (!has_checkpoint_) return true;
  const std::int64_t interval = input_.output.checkpoint_steps;
  if (interval > 0) return job_.step().step % interval == 0;
  return std::chrono::steady_clock::now() > next_checkpoint_;
}

void Recorder::add_step(const StepRecord& step) {
  add_due_frames();
  if (input_.output.space_time) space_time_->add(job_.run().strips());
  history_.offer(job_.run(), step);
  if (tables_[kStepRows]) tables_[kStepRows]->hold(step_table_row(step, job_.run().max_levels()));
  if (step.step % kStepsPerWrite == 0) on_first(input_.ranks(), [&] { tables_[kStepRows]->flush(); });
}

void Recorder::add_due_frames() {
  const int count = input_.output.frames;
  const double end = input_.settings.time.end;
  for (; count > 0 && next_frame_ <= count; ++next_frame_) {
    const double time = frame_time(input_, next_frame_);
    if (time > job_.run().time() + kFrameSlack * end / count) break;
    if (!input_.ranks().any(!OutputSize(input_, job_.run()).has_room_for_frame(folder_.path()))) {
      frames_->add(job_.run().snapshot(time));
    } else if (!std::exchange(skips_frames_, true) && input_.ranks().rank() == 0) {
      notes_.push_back(
          fmt::format("{}: the disk is nearly full, so frames from t = {:.6g} on are left out to keep "
                      "room for the checkpoint. Free some space.",
                      folder_.path().string(), time));
    }
  }
}

Checkpoint Recorder::flush_tables() {
  Checkpoint checkpoint;
  on_first(input_.ranks(), [&] {
    for (std::size_t k = 0; k < tables_.size(); ++k) {
      if (tables_[k]) checkpoint.*kGrowingTables[k].second = tables_[k]->flush();
    }
  });
  return checkpoint;
}

void Recorder::save(const Snapshot* end) {
  const auto start = std::chrono::steady_clock::now();
  frames_->flush();
  Checkpoint checkpoint = flush_tables();
  checkpoint.identity = identity_of(input_);
  checkpoint.state = job_.run().save();
  checkpoint.frame_times = frames_->times();
  if (space_time_) checkpoint.space_time_parts = space_time_->flush();
  checkpoint.history = history_;
  checkpoint.job = job_.save();
  checkpoint.shelf = 1 - piece_folder_;
  const bool durable = job_.statistics().solve_seconds > 1;  // a shorter run is not worth an fsync
  std::optional<FinalSolution> solution;
  if (end != nullptr) solution.emplace(FinalSolution{*end, *input_.settings.problem.equation});
  write_checkpoint(folder_, std::move(checkpoint), durable, input_.ranks(), solution ? &*solution : nullptr);
  piece_folder_ = 1 - piece_folder_;
  has_checkpoint_ = true;
  const auto now = std::chrono::steady_clock::now();
  next_checkpoint_ =
      now + std::max<std::chrono::nanoseconds>(kCheckpointInterval, kWorkPerCheckpoint * (now - start));
}

void Recorder::abandon(const Outcome& outcome, const Timers& timers) {
  flush_tables();
  write_file(folder_ / "summary.json", summary_json(job_, outcome, timers));
  frames_->flush();
}

void Recorder::secure(const Outcome& outcome) {
  if (outcome.status == Outcome::Status::finished) return;
  if (outcome.status == Outcome::Status::interrupted) return save();
  flush_tables();
  if (space_time_) space_time_->flush();
  frames_->flush();
  if (!frames_->times().empty() && frames_->times().back() < job_.run().time())
    frames_->add(job_.run().snapshot());
  frames_->flush();
}

void Recorder::finish(const Snapshot& end, const Outcome& outcome, const Timers& timers) {
  const Problem& problem = input_.settings.problem;
  if (outcome.status == Outcome::Status::finished) save(&end);
  if (OutputSize(input_, job_.run()).writes_solution_table) {
    write_solution_table(folder_ / kSolutionTable, end, *problem.equation, input_.ranks());
  } else if (!input_.output.solution_table && input_.ranks().rank() == 0) {
    notes_.emplace_back(
        "The mesh is too large for solution.csv, so the values at its nodes are only in the checkpoint, "
        "where load() and problem.initial.from read them. output.solution_table: true writes the table.");
  }
  if (input_.output.cells > 0)
    write_cell_table(folder_ / "cells.csv", end, *problem.equation, input_.output.cells, input_.ranks());
  write_element_table(folder_ / "elements.csv", end, problem, input_.ranks());
  const std::string report = report_html(input_, job_, end, outcome, history_, timers);
  on_first(input_.ranks(), [&] {
    write_file(folder_ / "report.html", report);
    write_file(folder_ / "summary.json", summary_json(job_, outcome, timers));
  });
}

}  // namespace coppice
