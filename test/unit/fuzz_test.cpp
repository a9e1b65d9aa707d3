#include <gtest/gtest.h>

#include <map>
#include <random>

#include "fuzz/targets.hpp"
#include "io/text/text.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

std::string bytes_of(const std::filesystem::path& path) { return read_file(path, kMaxInputBytes); }

using Target = bool (*)(std::string_view);

void expect_clean_answers_to_changed_bytes(Target target, const std::string& whole, int rounds = 100) {
  EXPECT_TRUE(target(whole));
  std::mt19937 random(9);
  int refused = 0;
  for (int round = 0; round < rounds; ++round) {
    std::string bytes = whole;
    bytes[random() % bytes.size()] = static_cast<char>(random());
    refused += target(bytes) ? 0 : 1;
  }
  EXPECT_GT(refused, rounds / 10);
}

/// scripts/fuzz leaves any input that breaks a reader in this folder, with the name of its target in front.
TEST(Fuzzing, EarlierFindingsAreAcceptedOrRefusedCleanly) {
  const std::map<std::string, Target> targets{{"case", try_case},
                                              {"formula", try_formula},
                                              {"table", try_table},
                                              {"mesh", try_mesh},
                                              {"checkpoint", try_checkpoint}};
  int replayed = 0;
  for (const auto& file : std::filesystem::directory_iterator(source("test/data/findings"))) {
    EXPECT_NO_THROW(targets.at(split(file.path().filename().string(), '-')[0])(bytes_of(file.path())))
        << file;
    ++replayed;
  }
  EXPECT_GT(replayed, 0);
}

TEST(Fuzzing, ChangedTextIsAcceptedOrRefusedCleanly) {
  expect_clean_answers_to_changed_bytes(try_case, bytes_of(source("cases/sod.yaml")));
  expect_clean_answers_to_changed_bytes(try_case, bytes_of(source("cases/sod.xml")));
  expect_clean_answers_to_changed_bytes(try_formula, bytes_of(source("test/data/formula.txt")));
  expect_clean_answers_to_changed_bytes(try_table, bytes_of(source("test/data/table.csv")));
}

TEST(Fuzzing, AChangedMeshIsAcceptedOrRefusedCleanly) {
  for (const char* name : {"sector_22", "sector_41_binary", "wedge_41"})
    expect_clean_answers_to_changed_bytes(
        try_mesh, bytes_of(source("test/data/meshes/") += name + std::string(".msh")));
}

class FuzzedCheckpoint : public testing::TestWithParam<std::filesystem::path> {};

TEST_P(FuzzedCheckpoint, IsResumedOrRefusedCleanly) {
  // The report of a rectangle has maps, which take a tenth of a second to draw.
  const int rounds = is_on_line(GetParam() / "case.yaml", {}) ? 100 : 30;
  expect_clean_answers_to_changed_bytes(try_checkpoint, bytes_of(GetParam() / "checkpoint"), rounds);
  if (const auto piece = GetParam() / "checkpoint_pieces_a/piece_0000"; std::filesystem::exists(piece))
    expect_clean_answers_to_changed_bytes(try_checkpoint, bytes_of(piece), rounds);
}

INSTANTIATE_TEST_SUITE_P(Each, FuzzedCheckpoint, testing::ValuesIn(checkpoint_samples()),
                         [](const auto& sample) { return sample.param.filename().string(); });

}  // namespace
}  // namespace coppice::test
