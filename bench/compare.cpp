// Coppice against the baselines and against itself, as Markdown tables and work-precision plots.
//
//   compare FOLDER [PORTABLE_COPPICE]
//   compare FOLDER --plane      only the tables of two dimensions
//   compare FOLDER --box        only the table of three dimensions
#include <fmt/format.h>
#include <sched.h>

#include <cmath>
#include <iostream>
#include <tuple>

#include "contenders.hpp"
#include "io/files/files.hpp"
#include "io/report/plot.hpp"

namespace coppice::bench {
namespace {

const std::string kFront = "cases/burgers_front.yaml";
const std::string kShuOsher = "cases/shu_osher.yaml";
const std::string kThinFront = "bench/cases/thin_front.yaml";
const std::string kTunedShuOsher = "bench/cases/shu_osher.yaml";

/// A shipped case with a tolerance in place of its steps and levels.
Contender by_tolerance(const std::string& file, double tolerance, const std::vector<std::string>& more = {}) {
  std::vector<std::string> changes{fmt::format("tolerance={}", tolerance),
                                   "levels=null",
                                   "method=null",
                                   "adaptivity=null",
                                   "time.steps=null",
                                   "time.step=null"};
  changes.insert(changes.end(), more.begin(), more.end());
  return coppice_run(file, changes);
}

class Comparison {
 public:
  explicit Comparison(std::filesystem::path folder) : folder_(std::move(folder)) {
    make_folder(folder_ / "scratch");
  }

  void against_baselines() {
    start_table("Against the baselines");
    const auto against_front_fd = [&](const std::string& name, const Contender& run, double target) {
      duel(name, run, "front_fd rk4 0.01 1100 7500", front_fd("rk4", 0.01, 1100, 7500), target, 21);
    };
    for (const std::string tolerance : {"3e-9", "1e-9"})
      against_front_fd("front, tolerance " + tolerance,
                       coppice_run("cases/front.yaml", {"tolerance=" + tolerance}), 0.5);
    against_front_fd("boundary_layer, viscosity 1e-4",
                     coppice_run("cases/boundary_layer.yaml", {"problem.viscosity=1e-4"}), 0.2);
    for (const std::string name : {"boundary_layer", "steady_layer", "thin_layer", "standing_front"})
      against_front_fd(name, coppice_run("cases/" + name + ".yaml"), 0.2);
    against_front_fd("burgers_front", coppice_run(kFront), 1);
    duel("nagumo, tolerance 3.5e-6", coppice_run("cases/nagumo.yaml", {"tolerance=3.5e-6"}),
         "nagumo_fd 1000 22 2e-8 2", nagumo_fd(1000, 22, 2e-8), 1.0 / 3, 21);
    duel("shu_osher", coppice_run(kShuOsher), "euler_fv shu_osher 8000", euler_fv(8000), 2.5, 5);
    duel("bench thin_front", coppice_run(kThinFront), "front_fd rk4 0.001 9600 57000",
         front_fd("rk4", 0.001, 9600, 57000), 0.1, 5);
    duel("bench thin_front", coppice_run(kThinFront), "front_fd cvode 0.001 9600 1e-12",
         front_fd("cvode", 0.001, 9600, 1e-12), NAN, 1);
    duel("bench shu_osher", coppice_run(kTunedShuOsher), "euler_fv shu_osher 4000", euler_fv(4000), 0.6, 15);
    duel("bench shu_osher, fineness 2", coppice_run(kTunedShuOsher, {"problem.constants.fineness=2"}),
         "euler_fv shu_osher 8000", euler_fv(8000), 0.35, 9);
    duel("shu_osher, tolerance 3e-4", by_tolerance(kShuOsher, 3e-4), "euler_fv shu_osher 4000",
         euler_fv(4000), 2, 9);
  }

  /// What a tolerance chooses at shocks, against the same sweeps with one step for all leaves.
  void against_leaves() {
    start_table("Local steps against the leaves");
    for (const std::string name : {"shu_osher", "blast_waves", "sod"}) {
      for (const double tolerance : {3e-3, 1e-4}) {
        const std::string file = "cases/" + name + ".yaml";
        duel(fmt::format("{}, tolerance {}", name, tolerance), by_tolerance(file, tolerance), "leaves",
             by_tolerance(file, tolerance, {"method.coupling=leaves"}), 1, 3);
      }
    }
    duel("bench thin_front, local steps", coppice_run(kThinFront, {"method.coupling=local_steps"}), "leaves",
         coppice_run(kThinFront), NAN, 3);
  }

  /// The choice of a tolerance against V-cycles of SI(1), with the tolerance halved until the error is no
  /// greater than theirs.
  void against_cycles() {
    start_table("Against the V-cycle, at equal error");
    for (const auto& [name, given, target] :
         std::vector<std::tuple<std::string, double, double>>{{"front", 1e-8, 1.1},
                                                              {"pulse", 1e-7, 1.1},
                                                              {"density_wave", 1e-7, 1.1},
                                                              {"becker_shock", 1e-7, 0.5},
                                                              {"low_mach", 5e-7, 1.1},
                                                              {"traffic", 1e-3, 1.1},
                                                              {"buckley_leverett", 1e-3, 1.1}}) {
      const std::string file = "cases/" + name + ".yaml";
      const auto at = [&](double tolerance, const std::string& coupling) {
        return coppice_run(file, {fmt::format("tolerance={}", tolerance), "method.coupling=" + coupling});
      };
      const double wanted = measure({at(given, "cycles")}, 1)[0].error;
      double tolerance = given;
      while (measure({at(tolerance, "null")}, 1)[0].error > wanted) tolerance /= 2;
      duel(fmt::format("{}, tolerance {:.2g}", name, tolerance), at(tolerance, "null"),
           fmt::format("cycles, tolerance {:.2g}", given), at(given, "cycles"), target, 7);
    }
  }

  void against_itself(const std::string& portable) {
    start_table("Against itself");
    duel("burgers_front", coppice_run(kFront), "uniform refinement",
         coppice_run(kFront, {"adaptivity.criterion=none"}), 0.48, 21);
    duel("the same, 248 steps", coppice_run(kFront, {"time.steps=248", "adaptivity={refine: 1e-11}"}),
         "uniform refinement", coppice_run(kFront, {"time.steps=248", "adaptivity.criterion=none"}), 0.48,
         21);
    duel("shu_osher", coppice_run(kShuOsher), "its finest level, 4 sweeps",
         coppice_run(kShuOsher, {"levels={elements: 400, degree: 8, nodes: 9}", "method.sweeps=4"}), 0.65, 5);
    duel("bench thin_front, viscosity 1e-4", coppice_run(kThinFront, {"problem.viscosity=1e-4"}),
         "viscosity 1e-3", coppice_run(kThinFront), 12, 7);
    duel("burgers_front, its flux a formula",
         coppice_run(kFront, {"problem.equation=scalar", "problem.flux=u^2 / 2"}), "built in",
         coppice_run(kFront), 1.5, 21);
    duel("1,000 elements", single_level(1000, 400), "100 elements", single_level(100, 400), 12, 5);
    duel("10,000 elements", single_level(10000, 40), "1,000 elements", single_level(1000, 40), 12, 5);
    duel("100,000 elements: a million unknowns", single_level(100000, 4), "10,000 elements",
         single_level(10000, 4), 12, 5);
    duel("burgers_front, 12,400 steps", coppice_run(kFront, {"time.steps=12400"}), "1,240 steps",
         coppice_run(kFront, {"time.steps=1240"}), 12, 3);
    if (portable.empty()) return;
    duel("burgers_front, not native", coppice_run(kFront, {}, portable), "native", coppice_run(kFront), NAN,
         11);
    duel("shu_osher, not native", coppice_run(kShuOsher, {}, portable), "native", coppice_run(kShuOsher), NAN,
         3);
  }

  void in_two_dimensions() {
    start_table("In two dimensions");
    const auto vortex = [](const std::string& tolerance) {
      return coppice_run("cases/vortex.yaml", {"tolerance=" + tolerance});
    };
    duel("vortex, tolerance 3e-6", vortex("3e-6"), "gas_dg vortex weak 11 20 182",
         gas_dg({"vortex", "weak", "11", "20", "182"}), 1.5, 9);
    duel("vortex, tolerance 3e-8", vortex("3e-8"), "gas_dg vortex weak 11 30 316",
         gas_dg({"vortex", "weak", "11", "30", "316"}), 1, 5);
    const std::string front = "cases/oblique_front.yaml";
    duel("oblique_front, tolerance 2e-5", coppice_run(front, {"tolerance=2e-5"}), "front_fd_2d 5e-3 821 3935",
         front_fd_2d(5e-3, 821, 3935), 1.2, 1);
    duel("oblique_front to t = 0.25, half the viscosity",
         coppice_run(front, {"tolerance=2e-5", "time.end=0.25", "problem.viscosity=2.5e-3"}),
         "its own viscosity", coppice_run(front, {"tolerance=2e-5", "time.end=0.25"}), 4.5, 1);

    const std::string levels = "bench/cases/oblique_front.yaml";
    duel("bench oblique_front", coppice_run(levels), "uniform refinement",
         coppice_run(levels, {"adaptivity={criterion: none}"}), 0.25, 1);
    duel("bench explosion", coppice_run("bench/cases/explosion.yaml"), "euler_fv_2d 800", euler_fv_2d(800),
         1.5, 3);

    // Both take four steps at the same CFL number, so that their implicit systems are equally stiff.
    const auto gas = [](int columns) {
      return coppice_run(
          "cases/vortex.yaml",
          {"tolerance=null", fmt::format("time={{steps: 4, end: {}}}", 0.2 / columns), "output.frames=0",
           fmt::format("levels={{elements: {}, degree: 7, nodes: 3}}", columns)});
    };
    duel("vortex, 152 by 139 elements of 64 nodes", gas(152), "48 by 44", gas(48), 15, 3);
  }

  void in_three_dimensions() {
    start_table("In three dimensions");
    const auto in_units = [&](const std::string& name, const Contender& run, double target, int repeats) {
      duel(name, run, "gas_dg vortex weak 11 30 316", gas_dg({"vortex", "weak", "11", "30", "316"}), target,
           repeats);
    };
    in_units("pulse_3d", coppice_run("cases/pulse_3d.yaml"), 10, 3);
    in_units("bench pulse_3d", coppice_run("bench/cases/pulse_3d.yaml"), 10, 1);
    in_units("laser", coppice_run("cases/laser.yaml"), NAN, 3);
    in_units("sedov_3d", coppice_run("cases/sedov_3d.yaml"), NAN, 1);
    duel("taylor_green", coppice_run("cases/taylor_green.yaml", {"output.frames=0"}),
         "gas_dg taylor_green split 7 6 3400", gas_dg({"taylor_green", "split", "7", "6", "3400"}), 1.5, 1);
    const auto gas = [](int elements) {
      return coppice_run(
          "cases/taylor_green.yaml",
          {"tolerance=null", "time={steps: 20, end: 0.01}", "output.frames=0", "method.sweeper=explicit",
           fmt::format("levels={{elements: {}, degree: 7, nodes: 3}}", elements)});
    };
    duel("taylor_green, 13^3 elements of 512 nodes", gas(13), "6^3 elements", gas(6), 13, 3);
  }

  /// The meshes have about 65,000 nodes.
  void cost_of_a_stage() {
    print(
        "\n## Nanoseconds for a node and a stage\n\n| Gas | Form | Degree | Coppice | gas_dg | Ratio |\n"
        "|---|---|--:|--:|--:|--:|\n");
    for (const auto& [gas, form, viscosity] :
         {std::tuple{"Euler", "weak", "0"}, {"Euler", "split", "0"}, {"Navier-Stokes", "weak", "1e-3"}}) {
      for (const auto& [degree, elements] : {std::pair{"3", "64"}, {"5", "44"}, {"7", "32"}}) {
        const auto both = measure({stage_cost({form, degree, elements, "50", viscosity}),
                                   gas_dg({"cost", form, degree, elements, "70", "2", viscosity})},
                                  7);
        print(fmt::format("| {} | {} | {} | {:.1f} | {:.1f} | {:.2f} |\n", gas, form, degree, both[0].seconds,
                          both[1].seconds, both[0].seconds / both[1].seconds));
      }
    }
  }

  void overheads() {
    const auto front = measure({coppice_run(kFront), coppice_run(kFront, {"output.frames=0"})}, 21);
    print(fmt::format(
        "\nEstimating and adapting take {:.1f} % of the solve on burgers_front, and {:.1f} % on shu_osher "
        "(target: 10 %).\n"
        "All but the solve takes {:.3f} s of wall time on burgers_front. The default frames are {:.3f} s of "
        "that (target: 0.2 s).\n",
        100 * front[0].adapting_fraction, 100 * measure({coppice_run(kShuOsher)}, 1)[0].adapting_fraction,
        front[0].wall_seconds - front[0].seconds, front[0].wall_seconds - front[1].wall_seconds));
    const Measurement to_tolerance = measure({coppice_run("cases/front.yaml")}, 21)[0];
    print(fmt::format("Set-up takes {:.2f} ms on front, which is {:.1f} % of its solve.\n",
                      1e3 * to_tolerance.set_up_seconds,
                      100 * to_tolerance.set_up_seconds / to_tolerance.seconds));
  }

  void work_precision() {
    for (const double viscosity : {1e-2, 1e-3}) {
      std::vector<Curve> curves{{"Coppice, by tolerance"}, {"8th-order differences, RK4"}};
      for (const double tolerance : {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9}) {
        curves[0].runs.push_back(coppice_run(
            "cases/front.yaml",
            {fmt::format("problem.viscosity={}", viscosity), fmt::format("tolerance={}", tolerance)}));
      }
      for (const double points_per_width : {2.5, 3.5, 5.0, 7.0, 10.0, 14.0}) {
        // Steps near the limit of stability, which is diffusive.
        const double steps = std::round((0.62 * points_per_width + 0.6) * points_per_width / viscosity);
        curves[1].runs.push_back(
            front_fd("rk4", viscosity, static_cast<int>(points_per_width / viscosity), steps));
      }
      const bool thin = viscosity < 5e-3;
      if (!thin) curves.push_back({"Coppice, burgers_front", {coppice_run(kFront)}});
      plot(thin ? "thin_front" : "front", fmt::format("The front at viscosity {}", viscosity), "L2 error",
           curves);
    }
    std::vector<Curve> curves{{"Coppice, bench shu_osher"},
                              {"finite volumes"},
                              {"Coppice, shu_osher", {coppice_run(kShuOsher)}},
                              {"Coppice, by tolerance"}};
    for (const double tolerance : {3e-3, 1e-3, 3e-4, 1e-4, 3e-5})
      curves[3].runs.push_back(by_tolerance(kShuOsher, tolerance));
    for (const int cells : {2000, 4000, 8000, 16000}) {
      curves[0].runs.push_back(
          coppice_run(kTunedShuOsher, {fmt::format("problem.constants.fineness={}", cells / 4000.0)}));
      curves[1].runs.push_back(euler_fv(cells));
    }
    plot("shu_osher", "Shu-Osher", "mean density error", curves);
  }

 private:
  struct Curve {
    std::string label;
    std::vector<Contender> runs{};
  };

  static Contender single_level(int elements, int steps) {
    return coppice_run(kFront, {fmt::format("levels={{elements: {}, degree: 9, nodes: 5}}", elements),
                                fmt::format("time={{step: 1e-6, end: {}e-6}}", steps), "output.frames=0"});
  }

  [[nodiscard]] std::vector<Measurement> measure(const std::vector<Contender>& contenders,
                                                 int repeats) const {
    return in_turn(contenders, repeats, folder_ / "scratch");
  }

  void print(const std::string& text) {
    std::cout << text << std::flush;
    results_ += text;
    write_file(folder_ / "results.md", results_);
  }

  void start_table(const std::string& title) {
    print("\n## " + title +
          "\n\n| Run | Steps | Seconds | Error | MB | Against | Seconds | Error | MB | Ratio | Target "
          "|\n|---|--:|--:|--:|--:|---|--:|--:|--:|--:|--:|\n");
  }

  void duel(const std::string& name, const Contender& run, const std::string& other_name,
            const Contender& other, double target, int repeats) {
    const auto both = measure({run, other}, repeats);

    const auto columns = [](const Measurement& m) {
      return fmt::format("{:.3g} | {} | {:.0f}", m.seconds,
                         std::isnan(m.error) ? "" : fmt::format("{:.2e}", m.error), m.megabytes);
    };
    const double ratio = both[0].seconds / both[1].seconds;
    print(fmt::format(
        "| {} | {} | {} | {} | {} | {:.3g} | {} |\n", name, both[0].attempts, columns(both[0]), other_name,
        columns(both[1]), ratio,
        std::isnan(target) ? "" : fmt::format("{:.3g}{}", target, ratio <= target ? "" : ", missed")));
  }

  void plot(const std::string& name, const std::string& title, const std::string& error,
            const std::vector<Curve>& curves) const {
    Plot picture{title, {"seconds", true}, {error, true}};
    for (const Curve& curve : curves) {
      Plot::Series& series = picture.series.emplace_back(Plot::Series{curve.label, Plot::Style::marked_line});
      for (const Measurement& m : measure(curve.runs, 3)) series.points.push_back({m.seconds, m.error});
    }
    write_file(folder_ / ("work_" + name + ".svg"), picture.to_svg());
  }

  std::filesystem::path folder_;
  std::string results_;
};

void stay_on_this_core() {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(sched_getcpu(), &cores);
  sched_setaffinity(0, sizeof(cores), &cores);
}

}  // namespace
}  // namespace coppice::bench

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: compare FOLDER [PORTABLE_COPPICE | --plane | --box]");
  coppice::bench::stay_on_this_core();
  coppice::bench::Comparison comparison(argv[1]);
  const std::string option = argc > 2 ? argv[2] : "";
  if (option != "--plane") comparison.in_three_dimensions();
  if (option == "--box") return 0;
  comparison.in_two_dimensions();
  comparison.cost_of_a_stage();
  if (option == "--plane") return 0;
  comparison.against_baselines();
  comparison.against_cycles();
  comparison.against_leaves();
  comparison.against_itself(option);
  comparison.overheads();
  comparison.work_precision();
} catch (const std::exception& error) {
  std::cerr << "compare: " << error.what() << '\n';
  return 1;
}
