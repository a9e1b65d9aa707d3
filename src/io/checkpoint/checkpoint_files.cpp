#include "io/checkpoint/checkpoint_files.hpp"

#include <utility>

#include "io/files/files.hpp"
#include "io/together.hpp"

namespace coppice {
namespace {

/// Moves the elements of a checkpoint into a piece, which is a checkpoint that has nothing but levels. The
/// time and the steps enter the piece's checksum.
Checkpoint cut_piece(Checkpoint& checkpoint) {
  Checkpoint piece;
  piece.state.time = checkpoint.state.time;
  piece.state.statistics.steps = checkpoint.state.statistics.steps;
  for (SavedLevel* level : levels_in(checkpoint))
    piece.state.levels.push_back(std::exchange(*level, {level->elements, level->degree, level->nodes}));
  return piece;
}

/// Adds a reader's part of the elements of a file to the levels of a checkpoint.
void add_elements(CheckpointFile file, CheckpointFile::Reader reader, const std::string& name,
                  Checkpoint& checkpoint) {
  std::vector<SavedLevel> levels = file.levels(reader);
  const std::vector<SavedLevel*> all = levels_in(checkpoint);
  if (!levels.empty() && levels.size() != all.size())
    refuse_checkpoint(name, "is a piece of another checkpoint.");
  const auto append = [](auto from, auto& to) {
    const std::size_t before = to.size();
    if (before == 0) return to.swap(from);
    to.resize(before + from.size());
    std::ranges::copy(from, to.data() + before);
  };
  for (std::size_t l = 0; l < levels.size(); ++l) {
    append(std::move(levels[l].twigs), all[l]->twigs);
    append(std::move(levels[l].positions), all[l]->positions);
    for (const auto numbers : kNumbersOfElements) append(std::move(levels[l].*numbers), all[l]->*numbers);
  }
}

/// Writes the piece of this rank, and returns the piece's checksum.
std::uint32_t write_piece(const std::filesystem::path& folder, Checkpoint piece,
                          const FinalSolution* solution, bool durable, const Ranks& ranks) {
  std::uint32_t checksum = 0;
  on_each(ranks, [&] {
    make_folder(folder);
    checksum =
        write_checkpoint_file(folder / OwnedFolder::piece(ranks.rank()), std::move(piece), solution, durable);
  });
  return checksum;
}

}  // namespace

void write_checkpoint(const OwnedFolder& folder, Checkpoint checkpoint, bool durable, const Ranks& ranks,
                      const FinalSolution* solution) {
  const char* pieces = kPieceFolders[checkpoint.shelf];
  const char* older_pieces = kPieceFolders[1 - checkpoint.shelf];
  on_first(ranks, [&] { folder.remove_pieces(pieces); });  // a killed run may have left pieces there
  if (ranks.are_several())
    checkpoint.pieces =
        ranks.gather(write_piece(folder / pieces, cut_piece(checkpoint), solution, durable, ranks));
  on_first(ranks, [&] {
    if (durable && ranks.are_several()) sync_folder(folder.path());  // the folder of the pieces may be new
    write_checkpoint_file(folder / kCheckpoint, std::move(checkpoint),
                          ranks.are_several() ? nullptr : solution, durable);
    folder.remove_pieces(older_pieces);
  });
}

std::size_t files_with_elements(const Checkpoint& checkpoint) {
  return std::max<std::size_t>(checkpoint.pieces.size(), 1);
}

CheckpointFile open_file_with_elements(const std::filesystem::path& folder, const Checkpoint& checkpoint,
                                       std::size_t number) {
  if (checkpoint.pieces.empty()) return CheckpointFile(folder / kCheckpoint);
  const std::filesystem::path path = folder / kPieceFolders[checkpoint.shelf] / OwnedFolder::piece(number);
  if (std::error_code ignored; !std::filesystem::exists(path, ignored))
    refuse_checkpoint(path.string(), "is a piece of the checkpoint, but does not exist.");
  CheckpointFile file(path);
  if (file.checksum() != checkpoint.pieces[number])
    refuse_checkpoint(path.string(), "is a piece of another checkpoint.");
  return file;
}

/// With more files than ranks, each rank reads several files. With fewer, several ranks divide each file.
Checkpoint read_checkpoint(const std::filesystem::path& folder, const CheckedCase& input) {
  const Ranks& ranks = input.ranks();
  const std::filesystem::path path = folder / kCheckpoint;
  Checkpoint checkpoint;
  on_first(ranks, [&] {
    if (std::error_code ignored; !std::filesystem::exists(path, ignored))
      throw InputError(
          path.string(), "",
          "does not exist. Name the folder of the earlier run with --output, or start without --resume.");
    checkpoint = CheckpointFile(path).without_elements();
    check_fit(checkpoint, input, path.string());
  });
  if (ranks.are_several())
    checkpoint = decode_checkpoint(ranks.broadcast(0, encode(checkpoint)), path.string());
  on_each(ranks, [&] {
    const auto files = static_cast<int>(files_with_elements(checkpoint));
    for (int number = ranks.rank() % files; number < files; number += ranks.size()) {
      const int readers = std::max((ranks.size() - number + files - 1) / files, 1);
      add_elements(open_file_with_elements(folder, checkpoint, number), {ranks.rank() / files, readers},
                   path.string(), checkpoint);
    }
  });
  return checkpoint;
}

}  // namespace coppice
