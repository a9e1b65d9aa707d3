#pragma once

#include <array>
#include <filesystem>

#include "io/checkpoint/checkpoint_file.hpp"
#include "io/files/owned_folder.hpp"

namespace coppice {

// These functions write and read a checkpoint, and are collective. A single rank writes one file. With
// several ranks, each writes a piece with its own elements, and then the first rank writes the main file with
// everything else. The pieces go to two folders in turn, so that the previous checkpoint stays complete until
// the main file is replaced.

inline constexpr const char* kCheckpoint = "checkpoint";
inline constexpr std::array kPieceFolders{"checkpoint_pieces_a", "checkpoint_pieces_b"};

/// `checkpoint.shelf` must select the piece folder that the previous checkpoint did not use. With `durable`,
/// the checkpoint also survives a power cut. The last checkpoint of a finished run also gets its `solution`.
/// Throws OutputError.
void write_checkpoint(const OwnedFolder& folder, Checkpoint checkpoint, bool durable, const Ranks& ranks,
                      const FinalSolution* solution = nullptr);

/// Reads a checkpoint, and gives each rank of the case some of the elements. Throws InputError if the files
/// are damaged or check_fit() fails.
Checkpoint read_checkpoint(const std::filesystem::path& folder, const CheckedCase& input);

// The elements of a checkpoint lie in its pieces, or else in its main file. These two functions are not
// collective.
[[nodiscard]] std::size_t files_with_elements(const Checkpoint& checkpoint);
[[nodiscard]] CheckpointFile open_file_with_elements(const std::filesystem::path& folder,
                                                     const Checkpoint& checkpoint, std::size_t number);

}  // namespace coppice
