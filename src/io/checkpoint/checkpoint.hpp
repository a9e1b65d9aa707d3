#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/case/case.hpp"
#include "io/checkpoint/history.hpp"
#include "simulation/job.hpp"

namespace coppice {

/// Everything that `--resume` needs: the state of the solver, and how much of each output file had been
/// written.
struct Checkpoint {
  std::map<std::string, std::string> identity{};
  SavedState state{};
  std::vector<double> frame_times{};
  std::uint64_t space_time_parts = 0;
  std::uint64_t step_table_bytes = 0;
  History history{};
  SavedJob job{};
  std::uint64_t profile_table_bytes = 0;
  std::uint64_t probe_table_bytes = 0;
  /// If several ranks wrote the checkpoint, its levels have no elements. Each rank's elements are then in a
  /// file of their own, called a piece, and this list has the checksums of the pieces.
  std::vector<std::uint32_t> pieces{};
  int shelf = 0;  ///< which of the two kPieceFolders holds the pieces; the file format fixes this name
};

/// The values of a case that must not change when its run is resumed. Those are all values except `verify`
/// and the sections `time` and `output`.
std::map<std::string, std::string> identity_of(const CheckedCase& input);

inline constexpr std::size_t kCheckpointHeaderBytes = 16;
inline constexpr std::uint32_t kFirstFormatWithArrays = 8;

/// Returns "COPPICE\n", the format version and a checksum. The two numbers have 4 bytes each, with the least
/// significant first.
[[nodiscard]] std::string checkpoint_header(std::uint32_t checksum);
/// Returns the format version in a header. Throws InputError, which names the `file`.
[[nodiscard]] std::uint32_t format_in(std::string_view header, const std::string& file);

/// Returns a *record*: a header with the CRC-32 of the rest, and then the checkpoint as CBOR.
std::string encode(const Checkpoint& checkpoint);

/// `file` names the bytes in messages. Throws InputError.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string& file);

/// Completes the upgrade of a checkpoint from before format 6, so that several ranks can resume it. Such a
/// checkpoint does not store the positions of its elements. They follow from the order of the elements, once
/// the job is restored on one rank. Throws InvalidState.
void find_positions(Checkpoint& checkpoint, Settings settings);

/// Throws the InputError for a checkpoint file that is damaged or missing.
[[noreturn]] void refuse_checkpoint(const std::string& file, const std::string& complaint);

/// Returns the checksum in a header.
std::uint32_t checksum_in(std::string_view encoded);

/// Throws InputError if the checkpoint belongs to another problem, or lies beyond the end time of the case.
void check_fit(const Checkpoint& checkpoint, const CheckedCase& input, const std::string& file);

}  // namespace coppice
