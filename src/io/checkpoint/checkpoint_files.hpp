#pragma once

#include <array>
#include <filesystem>

#include "io/checkpoint/checkpoint.hpp"
#include "io/files/owned_folder.hpp"

namespace coppice {

// A checkpoint on disk. One rank writes one file. Several each write a piece with their elements, and then
// the first writes that file with all the rest. The pieces go to two folders in turn, so the previous
// checkpoint is whole until that file is replaced. All of this is collective.

inline constexpr const char* kCheckpoint = "checkpoint";
inline constexpr std::array kPieceFolders{"checkpoint_pieces_a", "checkpoint_pieces_b"};

/// The checkpoint's shelf must not be that of the one which it replaces. With `durable`, it also survives a
/// power cut. Throws OutputError.
void write_checkpoint(const OwnedFolder& folder, Checkpoint checkpoint, bool durable, const Ranks& ranks);

/// Gives each of the case's ranks some of the elements. Throws InputError, also as check_fit() does.
Checkpoint read_checkpoint(const std::filesystem::path& folder, const CheckedCase& input);

}  // namespace coppice
