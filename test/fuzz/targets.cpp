#include "fuzz/targets.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "formula/derivative.hpp"
#include "io/case/formula.hpp"
#include "io/case/table_reader.hpp"
#include "io/checkpoint/checkpoint_files.hpp"
#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/mesh/periodic.hpp"
#include "io/report/report.hpp"
#include "io/text/text.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

namespace fs = std::filesystem;

struct Sample {
  fs::path folder;
  CheckedCase input;
  Checkpoint checkpoint;
};

const std::vector<Sample>& samples() {
  static const std::vector<Sample> all = [] {
    std::vector<Sample> result;
    for (const fs::path& folder : checkpoint_samples())
      result.push_back({folder, load_case(folder / "case.yaml", {"time.end=0.2"}),
                        CheckpointFile(folder / kCheckpoint).without_elements()});
    return result;
  }();
  return all;
}

std::string with_checksum(std::string_view bytes) {
  constexpr std::size_t kHeader = 16;
  std::string mended(bytes);
  if (bytes.size() < kHeader) return mended;
  const auto sum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()) + kHeader, bytes.size() - kHeader);
  for (std::size_t k = 0; k < 4; ++k) mended[kHeader - 4 + k] = static_cast<char>(sum >> (8 * k));
  return mended;
}

/// Writes the files of a sample into a folder, with these bytes in place of its checkpoint or of its first
/// piece. Returns the case of the sample.
CheckedCase stage(const std::string& bytes, const fs::path& folder) {
  write_file(folder / kCheckpoint, bytes);
  const Checkpoint given = CheckpointFile(folder / kCheckpoint).without_elements();
  const bool is_piece = given.identity.empty();
  const auto sample = std::ranges::find_if(samples(), [&](const Sample& known) {
    return known.checkpoint.pieces.empty() == (given.pieces.empty() && !is_piece) &&
           (is_piece || known.checkpoint.identity == given.identity);
  });
  if (sample == samples().end()) throw InputError("no sample has this case");
  if (sample->checkpoint.pieces.empty()) return sample->input;
  const char* shelf = kPieceFolders[sample->checkpoint.shelf];
  fs::copy(sample->folder / shelf, folder / shelf,
           fs::copy_options::overwrite_existing | fs::copy_options::recursive);
  if (is_piece) {
    Checkpoint whole = sample->checkpoint;
    whole.pieces[0] = checksum_in(bytes);
    write_file(folder / kCheckpoint, encode(whole));
    write_file(folder / shelf / OwnedFolder::piece(0), bytes);
  }
  return sample->input;
}

}  // namespace

bool try_case(std::string_view bytes) {
  std::string effective;
  try {
    effective = from_text(std::string(bytes)).effective.to_yaml();
  } catch (const InputError&) {
    return false;
  }
  if (from_text(effective).effective.to_yaml() != effective)
    throw std::logic_error("case.yaml reads back otherwise");
  return true;
}

bool try_formula(std::string_view bytes) {
  formula::Expression expression;
  try {
    expression = read_formula(bytes, {"x", "t"}, {.constants = {{"a", 0.5}}});
  } catch (const BadValue&) {
    return false;
  }
  constexpr std::array kPlaces{-1e9, -720.0, -1.0, 0.0, 1e-310, 0.3, 1.0, 45.0, HUGE_VAL};
  for (const formula::Term term : {expression.term, derivative(expression.graph, expression.term, 0)}) {
    const Function function(formula::Expression{expression.graph, term});
    std::array<double, kPlaces.size()> values{};
    function(kPlaces, 0.25, values.data());
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double alone = function(kPlaces[k], 0.25);
      if (alone != values[k] && !(std::isnan(alone) && std::isnan(values[k])))
        throw std::logic_error("a value depends on the other lanes");
    }
  }
  return true;
}

bool try_table(std::string_view bytes) {
  std::vector<std::string> notes;
  TableColumns table;
  try {
    table = parse_table(bytes, "table.csv", notes);
  } catch (const InputError&) {
    return false;
  }
  const TableColumns copy = parse_table(to_csv(check_table(table)), "copy.csv", notes);
  if (copy.knots != table.knots || copy.values != table.values)
    throw std::logic_error("a table reads back otherwise");
  return true;
}

bool try_mesh(std::string_view bytes) {
  try {
    GmshMesh file(std::string(bytes), "mesh.msh");
    std::vector<int> all(file.mesh()->boundaries.size());
    std::iota(all.begin(), all.end(), 0);
    static_cast<void>(file.make_periodic(all, periodic_motions(file.blocks().file)));
    const Mesh& mesh = *file.mesh();
    for (int block = 0; block < mesh.size(); ++block) {
      for (const Side side : sides_of(mesh.dimension())) {
        const BaseMesh::Link& link = mesh.link(block, side);
        if (link.tree >= 0 &&
            mesh.link(static_cast<int>(link.tree), mesh.orientations[link.orientation].facing(side)).tree !=
                block)
          throw std::logic_error("a link does not lead back");
      }
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<std::filesystem::path> checkpoint_samples() {
  std::vector<std::filesystem::path> folders;
  for (const auto& entry : std::filesystem::directory_iterator(source("test/data"))) {
    if (entry.path().filename().string().starts_with("format_")) folders.push_back(entry.path());
  }
  std::ranges::sort(folders);
  return folders;
}

bool try_checkpoint(std::string_view bytes) {
  static const ScratchFolder folder("fuzz");
  try {
    const CheckedCase input = stage(with_checksum(bytes), folder.path);
    const Checkpoint checkpoint = read_checkpoint(folder.path, input);
    Job job(input.settings, checkpoint.state, checkpoint.job);
    report_html(input, job, job.run().snapshot(), {}, checkpoint.history, Timers());
    if (!job.finished()) job.advance();
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const InvalidState&) {
    return false;
  } catch (const SolutionFailure&) {
    return false;
  }
}

}  // namespace coppice::test
