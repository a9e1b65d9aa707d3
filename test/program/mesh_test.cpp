// The program on meshes.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "support/grid_mesh.hpp"
#include "support/program.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class OnAMesh : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    std::filesystem::copy(source("test/data/meshes/sector_41_binary.msh"), folder / "sector.msh");
    write("ring.yaml", R"(
      problem:
        equation: convection_diffusion
        velocity: [-y, x]
        viscosity: 0.001
        mesh: sector.msh
        exact: ((x^2 + y^2) / 4)^3 * cos(6 * (atan2(y, x) - t))
        boundary: {cuts: periodic, Inner wall: dirichlet, 17: [{type: neumann, where: y < 2}, wall]}
      time: {end: 0.1}
      tolerance: 1e-5
      output: {frames: 0})");
  }

  [[nodiscard]] Exit run(const Words& changes, const std::string& output = "out",
                         const std::string& file = "ring.yaml") const {
    Words words{"run", file, "--output", output};
    for (const std::string& change : changes) {
      if (!change.starts_with('-')) words.emplace_back("--set");
      words.push_back(change);
    }
    return coppice(words);
  }

  /// Expects the exact solution at the time `t`, or at the times of the rows.
  void expect_wave(const std::string& file, double t = 0.1) const {
    Table rows = table(file);
    ASSERT_FALSE(rows["u"].empty()) << file;
    for (std::size_t k = 0; k < rows["u"].size(); ++k) {
      const auto at = [&](const char* name) { return std::strtod(rows[name][k].c_str(), nullptr); };
      if (rows.contains("t")) t = at("t");
      ASSERT_NEAR(
          at("u"),
          std::pow(std::hypot(at("x"), at("y")) / 2, 6) * std::cos(6 * (std::atan2(at("y"), at("x")) - t)),
          3e-4)
          << file << ", row " << k;
    }
  }
};

TEST_F(OnAMesh, CheckListsTheGroupsAndPrintsACase) {
  const Exit exit = coppice({"check", "ring.yaml"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  for (const char* line :
       {"Inner wall (group 5): length 1.04719", "hot_core (group 40): area 0.65449", "worst element"})
    EXPECT_THAT(exit.out, HasSubstr(line));
  write("again.yaml", exit.out);
  EXPECT_EQ(coppice({"check", "again.yaml"}).out, exit.out);
}

TEST_F(OnAMesh, WritesItsTablesFramesAndReport) {
  const Exit exit = run(
      {"output={frames: 1, times: [0.05], probes: [[1.2, 0.7], [2, 0], [1, 1], [1.6, 1.2]]}", "verify=true"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  for (const char* file : {"solution", "profiles", "probes"})
    expect_wave("out/" + std::string(file) + ".csv");
  EXPECT_THAT(read("out/elements.csv"), HasSubstr(",error,mesh_block,mesh_divisions,mesh_i,mesh_j\n"));
  EXPECT_THAT(read("out/report.html"), HasSubstr("Where the error in u lies"));
  EXPECT_TRUE(exists("out/frames/hierarchy_0001.vtu"));
  const auto summary = json("out/summary.json");
  EXPECT_NEAR(summary["error_estimate"].get<double>() / summary["error_l2"].get<double>(), 1, 0.2);
}

TEST_F(OnAMesh, TheFolderAloneRepeatsAndResumesTheRun) {
  ASSERT_EQ(run({}).status, 0);
  std::filesystem::remove(folder / "sector.msh");
  std::filesystem::rename(folder / "out", folder / "moved");
  const std::string solution = read("moved/solution.csv");
  ASSERT_EQ(run({}, "moved", "moved/case.yaml").status, 0);
  EXPECT_EQ(read("moved/solution.csv"), solution);
  const Exit exit = run({"--resume", "time.end=0.2"}, "moved", "moved/case.yaml");
  ASSERT_EQ(exit.status, 0) << exit.err;
  expect_wave("moved/solution.csv", 0.2);
}

TEST_F(OnAMesh, ResumesAndStartsFromTheSampleOfFormat8) {
  std::filesystem::copy(source("test/data/format_8_mesh"), folder / "old");
  Exit exit = run({"problem.initial={from: old}",
                   "problem.exact=((x^2 + y^2) / 4)^3 * cos(6 * (atan2(y, x) - t - 0.1))"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  expect_wave("out/solution.csv", 0.2);
  exit = run({"--resume", "time.end=0.2", "output.solution_table=true"}, "old", "old/case.yaml");
  ASSERT_EQ(exit.status, 0) << exit.err;
  expect_wave("old/solution.csv", 0.2);
}

TEST_F(OnAMesh, AResumedShockEndsWithTheBitsOfAnUnbrokenOne) {
  write("burst.yaml", R"(
      problem:
        equation: euler
        mesh: sector.msh
        boundary: {cuts: periodic, default: wall}
        initial: {density: 1 + hot_core, velocity_x: 0, velocity_y: 0, pressure: 1 + 4 * hot_core}
      time: {end: 0.02, step: 5e-4}
      tolerance: 0.3
      method: {sweeper: explicit}
      output: {frames: 0})");
  ASSERT_EQ(run({}, "whole", "burst.yaml").status, 0);
  ASSERT_EQ(run({"time.end=0.01"}, "out", "burst.yaml").status, 0);
  EXPECT_THAT(run({"--resume"}, "out", "burst.yaml").err, HasSubstr("discontinuity"));
  EXPECT_TRUE(read("out/solution.csv") == read("whole/solution.csv"));
}

TEST_F(OnAMesh, ACheckpointRefusesAnotherMesh) {
  ASSERT_EQ(run({}).status, 0);
  const auto before = files("out");
  std::filesystem::copy(source("test/data/meshes/sector_22.msh"), folder / "sector.msh",
                        std::filesystem::copy_options::overwrite_existing);
  EXPECT_THAT(run({"--resume"}).err, HasSubstr("problem.mesh: was 'data with the checksum"));
  EXPECT_EQ(files("out"), before);
}

TEST_F(OnAMesh, StartsFromARunOnABoxOrOnAnotherMeshAndTheOtherWayRound) {
  write("inner.msh",
        GridMesh{.box = {{1.1, 0.2}, {1.7, 0.8}}, .cells = 2, .kind = ElementKind::triangle}.to_msh());
  ASSERT_EQ(run({}, "first").status, 0);
  const auto go_on = [&](const std::string& from, const std::string& domain, double start) {
    const Exit exit = run(
        {"problem.mesh=null", domain, "problem.boundary=dirichlet", "problem.initial.from=" + from,
         "problem.exact=((x^2 + y^2) / 4)^3 * cos(6 * (atan2(y, x) - t - " + std::to_string(start) + "))"},
        from + "+");
    if (exit.status == 0) expect_wave(from + "+/solution.csv", start + 0.1);
    return exit.err;
  };
  EXPECT_EQ(go_on("first", "problem.mesh=inner.msh", 0.1), "");
  EXPECT_EQ(go_on("first", "problem.domain=[[1.05, 1.75], [0.15, 0.85]]", 0.1), "");
  EXPECT_EQ(go_on("first+", "problem.mesh=inner.msh", 0.2), "");
  EXPECT_THAT(go_on("first", "problem.domain=[[0, 1.7], [0, 1]]", 0.1),
              HasSubstr("whose mesh does not reach x = "));
}

TEST_F(OnAMesh, FindsTheShiftBetweenTwoNamedBoundaries) {
  const std::string text = GridMesh{.box = Box::unit(2), .cells = 3, .order = 4}.to_msh();
  write("plain.msh", text.substr(0, text.find("$Periodic")));
  const auto with = [&](const std::string& boundary) {
    return run({"problem.mesh=plain.msh", "problem.velocity=[1, 1]", "problem.viscosity=0",
                "problem.exact=sin(2 * pi * (x + y - 2 * t))", "problem.boundary=" + boundary});
  };
  ASSERT_EQ(with("{left: {type: periodic, with: right}, 3: {type: periodic, with: 4}, top: {type: periodic, "
                 "with: bottom}}")
                .err,
            "");
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-5);
  EXPECT_THAT(with("periodic").err, HasSubstr("has no section $Periodic. Name the opposite boundary"));
  EXPECT_THAT(with("{left: {type: periodic, with: top}, default: wall}").err,
              HasSubstr("no shifted copy of this one: the face of element"));
}

TEST_F(OnAMesh, AStudyComparesWithAReferenceRun) {
  write("study.yaml",
        "{case: ring.yaml, vary: {tolerance: [1e-4, 1e-5]}, set: {levels.degree: 4}, reference: {set: "
        "{tolerance: 1e-7, levels.degree: 8}}}");
  const Exit exit = coppice({"study", "study.yaml", "--output", "out"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  Table results = table("out/table.csv");
  ASSERT_EQ(results["error_per_tolerance"].size(), 2U);
  for (const std::string& ratio : results["error_per_tolerance"])
    EXPECT_THAT(std::stod(ratio), testing::AllOf(testing::Gt(1e-3), testing::Lt(3)));
}

TEST_F(OnAMesh, RefusesWithTheKeyAndTheMend) {
  const std::vector<std::array<std::string, 3>> faults{
      {"problem.mesh=nowhere.msh", "problem.mesh: ", "nowhere.msh"},
      {"problem.domain=[0, 1]", "problem.domain: ", "conflicts with problem.mesh"},
      {"problem.boundary.17=null",
       "problem.boundary: has no condition for '17', which has the face of element", "under default"},
      {"problem.boundary.cut=wall", "problem.boundary.cut: ", "Did you mean 'cuts'?"},
      {"problem.boundary.joint=wall", "problem.boundary.joint: ", "faces within the mesh"},
      {"problem.boundary.5=wall", "both give a condition to the face of element", "Remove one"},
      {"problem.boundary=periodic", "problem.boundary: ", "to no other periodic boundary"},
      {"problem.viscosity=hotcore", "problem.viscosity: ", "Did you mean 'hot_core'?"},
      {"problem.viscosity=hot_core - 0.5", "problem.viscosity: is -0.5 at x = ", "not negative"},
      {"time.end=hot_core", "time.end: ", "cannot depend on hot_core"},
      {"output.probes=[[0.6, 0.2]]", "output.probes: ", "outside problem.mesh"},
      {"output.cells=10", "output.cells: ", "from Python"}};
  for (const auto& [change, key, mend] : faults) {
    const Exit exit = run({change});
    EXPECT_EQ(exit.status, 2) << change;
    EXPECT_THAT(exit.err, testing::AllOf(HasSubstr("ring.yaml"), HasSubstr(key), HasSubstr(mend)));
  }
  EXPECT_FALSE(exists("out"));
}

}  // namespace
}  // namespace coppice::test
