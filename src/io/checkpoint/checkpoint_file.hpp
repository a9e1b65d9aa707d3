#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/checkpoint/checkpoint.hpp"
#include "io/files/array_file.hpp"
#include "results/snapshot.hpp"

namespace coppice {

// One file of a checkpoint: the main file, or a piece. From format 8 on it is an HDF5 file, whose array
// "record" is the encode() of all but the bulk arrays. A file of an older format is such a record with those
// arrays in it. docs/output.md lists the arrays.

/// The solution at the end of a finished run, as its output shows it. Unlike the state of the solver, it is
/// admissible between the nodes too, and it can be read without the case.
struct FinalSolution {
  const Snapshot& snapshot;
  const Equation& equation;
};

/// The arrays of a FinalSolution. They have a part for each of the leaves.
inline constexpr const char* kSolutionBoxes = "solution_boxes";
inline constexpr const char* kSolutionValues = "solution_values";
/// The names of the variables in those values, with commas between them.
inline constexpr const char* kSolutionVariables = "solution_variables";

/// Lists the levels of the run, and then the levels of the finer solution of `verify`.
[[nodiscard]] std::vector<SavedLevel*> levels_in(Checkpoint& checkpoint);

/// Returns a checksum that tells this file from those of other checkpoints. Throws OutputError.
std::uint32_t write_checkpoint_file(const std::filesystem::path& path, Checkpoint checkpoint,
                                    const FinalSolution* solution, bool durable);

/// All members throw InputError.
class CheckpointFile {
 public:
  /// The `index`-th of `count` readers, who divide the elements of a file among themselves.
  struct Reader {
    int index = 0;
    int count = 1;
  };

  explicit CheckpointFile(const std::filesystem::path& path);

  /// All that the file holds apart from the elements of its levels.
  [[nodiscard]] Checkpoint without_elements();
  /// Returns the levels_in() the file, with a reader's part of their elements. In a file of an older format,
  /// the first reader gets all elements.
  [[nodiscard]] std::vector<SavedLevel> levels(Reader reader);
  /// What write_checkpoint_file() has returned.
  [[nodiscard]] std::uint32_t checksum() const { return checksum_; }
  /// Null in a file of an older format.
  [[nodiscard]] ArrayReader* arrays() const { return arrays_.get(); }

 private:
  [[nodiscard]] Checkpoint record();
  /// Calls `read`, and refuses the file if that finds its arrays damaged.
  template <class Read>
  auto checking(Read read) const;

  std::filesystem::path path_;
  std::uint32_t checksum_ = 0;
  std::unique_ptr<ArrayReader> arrays_;
};

}  // namespace coppice
