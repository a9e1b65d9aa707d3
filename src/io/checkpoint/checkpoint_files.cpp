#include "io/checkpoint/checkpoint_files.hpp"

#include <utility>

#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/text/text.hpp"
#include "io/together.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxCheckpointBytes = std::size_t{8} << 30U;

/// Lists the levels of the run, and then the levels of the finer solution of `verify`.
std::vector<SavedLevel*> levels_in(Checkpoint& checkpoint) {
  std::vector<SavedLevel*> levels;
  levels.reserve(checkpoint.state.levels.size());
  for (SavedLevel& level : checkpoint.state.levels) levels.push_back(&level);
  for (SavedState& finer : checkpoint.job.finer) {
    for (SavedLevel& level : finer.levels) levels.push_back(&level);
  }
  return levels;
}

/// Moves the elements of a checkpoint into a piece, which is a checkpoint that has nothing but levels.
Checkpoint cut_piece(Checkpoint& checkpoint) {
  Checkpoint piece;
  for (SavedLevel* level : levels_in(checkpoint))
    piece.state.levels.push_back(std::exchange(*level, {level->elements, level->degree, level->nodes}));
  return piece;
}

void add_piece(const Checkpoint& piece, Checkpoint& checkpoint) {
  const auto append = [](const auto& from, auto& to) { to.insert(to.end(), from.begin(), from.end()); };
  for (auto from = piece.state.levels.begin(); SavedLevel * to : levels_in(checkpoint)) {
    append(from->twigs, to->twigs);
    append(from->positions, to->positions);
    for (const auto numbers : kNumbersOfElements) append((*from).*numbers, to->*numbers);
    ++from;
  }
}

void read_piece(const std::filesystem::path& folder, std::size_t number, Checkpoint& checkpoint) {
  const std::filesystem::path path = folder / kPieceFolders[checkpoint.shelf] / OwnedFolder::piece(number);
  if (std::error_code ignored; !std::filesystem::exists(path, ignored))
    refuse_checkpoint(path.string(), "is a piece of the checkpoint, but does not exist.");
  const std::string bytes = read_file(path, kMaxCheckpointBytes);
  const Checkpoint piece = decode_checkpoint(bytes, path.string());
  if (checksum_in(bytes) != checkpoint.pieces[number] ||
      piece.state.levels.size() != levels_in(checkpoint).size())
    refuse_checkpoint(path.string(), "is a piece of another checkpoint.");
  add_piece(piece, checkpoint);
}

/// Writes the piece of this rank, and returns the piece's checksum.
std::uint32_t write_piece(const std::filesystem::path& folder, const Checkpoint& piece, bool durable,
                          const Ranks& ranks) {
  std::uint32_t checksum = 0;
  on_each(ranks, [&] {
    const std::string bytes = encode(piece);
    make_folder(folder);
    write_file(folder / OwnedFolder::piece(ranks.rank()), bytes, durable);
    checksum = checksum_in(bytes);
  });
  return checksum;
}

}  // namespace

void write_checkpoint(const OwnedFolder& folder, Checkpoint checkpoint, bool durable, const Ranks& ranks) {
  const char* pieces = kPieceFolders[checkpoint.shelf];
  on_first(ranks, [&] { folder.remove_pieces(pieces); });  // a killed run may have left pieces there
  if (ranks.are_several())
    checkpoint.pieces = ranks.gather(write_piece(folder / pieces, cut_piece(checkpoint), durable, ranks));
  on_first(ranks, [&] {
    if (durable && ranks.are_several()) sync_folder(folder.path());  // the folder of the pieces may be new
    write_file(folder / kCheckpoint, encode(checkpoint), durable);
    folder.remove_pieces(kPieceFolders[1 - checkpoint.shelf]);
  });
}

Checkpoint read_checkpoint(const std::filesystem::path& folder, const CheckedCase& input) {
  const Ranks& ranks = input.ranks();
  const std::filesystem::path path = folder / kCheckpoint;
  Checkpoint checkpoint;
  on_first(ranks, [&] {
    if (std::error_code ignored; !std::filesystem::exists(path, ignored))
      throw InputError(
          path.string(), "",
          "does not exist. Name the folder of the earlier run with --output, or start without --resume.");
    checkpoint = decode_checkpoint(read_file(path, kMaxCheckpointBytes), path.string());
    check_fit(checkpoint, input, path.string());
  });
  if (ranks.are_several()) {
    const Checkpoint own = cut_piece(checkpoint);
    checkpoint = decode_checkpoint(ranks.broadcast(0, encode(checkpoint)), path.string());
    if (ranks.rank() == 0) add_piece(own, checkpoint);
  }
  on_each(ranks, [&] {
    for (std::size_t number = ranks.rank(); number < checkpoint.pieces.size(); number += ranks.size())
      read_piece(folder, number, checkpoint);
  });
  return checkpoint;
}

}  // namespace coppice
