#pragma once

#include <array>
#include <filesystem>

#include "io/checkpoint/checkpoint.hpp"
#include "io/files/owned_folder.hpp"

namespace coppice {

// These functions write and read a checkpoint, and are collective. A single rank writes one file. With
// several ranks, each writes a piece with its own elements, and then the first rank writes the main file with
// everything else. The pieces go to two folders in turn, so that the previous checkpoint stays complete until
// the main file is replaced.

inline constexpr const char* kCheckpoint = "checkpoint";
inline constexpr std::array kPieceFolders{"checkpoint_pieces_a", "checkpoint_pieces_b"};

/// `checkpoint.shelf` must select the piece folder that the previous checkpoint did not use. With `durable`,
/// the checkpoint also survives a power cut. Throws OutputError.
void write_checkpoint(const OwnedFolder& folder, Checkpoint checkpoint, bool durable, const Ranks& ranks);

/// Reads a checkpoint, and gives each rank of the case some of the elements. Throws InputError if the files
/// are damaged or check_fit() fails.
Checkpoint read_checkpoint(const std::filesystem::path& folder, const CheckedCase& input);

}  // namespace coppice
