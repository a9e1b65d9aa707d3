#include "io/case/keys.hpp"

#include <algorithm>

#include "geometry/side.hpp"
#include "io/case/parameters.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

using Type = Key::Type;
using Use = Key::Use;

/// Whether a key has one of these values.
template <class... Values>
bool is(const Parameters& p, const char* key, Values... values) {
  return p.has(key) && ((p.text(key) == values) || ...);
}

bool is_gas(const Parameters& p) { return is(p, "problem.equation", "euler", "navier_stokes"); }
bool has_flux_formula(const Parameters& p) { return is(p, "problem.equation", "scalar", "system"); }
bool is_of_formulas(const Parameters& p) {
  return has_flux_formula(p) || is(p, "problem.equation", "convection_diffusion", "burgers");
}

bool is_on_line(const Parameters& p) { return p.has("problem.domain") && !p.is_rows("problem.domain"); }

bool is_sdc(const Parameters& p) { return is(p, "method.integrator", "sdc"); }

bool is_multilevel(const Parameters& p) {
  for (const char* key : {"levels.elements", "levels.degree", "levels.nodes"}) {
    if (p.has(key) && p.counts(key).size() > 1) return is_sdc(p);
  }
  return p.has("tolerance") && !(p.has("levels.max") && p.count("levels.max") == 1);
}

bool uses_cycles(const Parameters& p) {
  return is_multilevel(p) && is(p, "method.coupling", "cycles", "local_steps");
}
bool uses_thresholds(const Parameters& p) {
  return is_multilevel(p) && !is(p, "adaptivity.criterion", "none", "viscosity");
}
bool uses_modal_sensor(const Parameters& p) {
  return is(p, "shock_capturing.method", "viscosity") || is(p, "adaptivity.criterion", "viscosity");
}

constexpr Use kGas{is_gas, "for euler and navier_stokes"};
constexpr Use kOfFormulas{is_of_formulas, "for convection_diffusion, burgers, scalar and system"};
constexpr Use kTolerance{[](const Parameters& p) { return p.has("tolerance"); }, "with a tolerance"};
constexpr Use kSdc{is_sdc, "by the integrator sdc"};
constexpr Use kMultilevel{is_multilevel, "by the integrator sdc on several levels"};
constexpr Use kCycles{uses_cycles,
                      "by the integrator sdc on several levels, with the coupling cycles or local_steps"};
constexpr Use kThresholds{uses_thresholds,
                          "on several levels, by the criteria estimator, henderson and exact"};
constexpr Use kModalSensor{uses_modal_sensor, "by the shock capturing or the criterion viscosity"};

// clang-format off
std::vector<Key> declare() {
  return {
    {.name = "problem.equation", .type = Type::word,
     .meaning = "convection_diffusion, burgers, scalar, system, euler or navier_stokes.", .required = true,
     .setting = Setting::equation},
    {.name = "problem.domain", .type = Type::interval, .meaning = "The ends of an interval, [[left, right], [bottom, top]] for a rectangle, or these and [back, front] for "
     "a box. There formulas may use y and z wherever they may use x. A case needs this key or problem.mesh.",
     .setting = Setting::domain},
    {.name = "problem.mesh", .type = Type::file,
     .meaning = "A mesh from Gmsh, relative to the case, in place of problem.domain. Wherever formulas may use x, the "
                "name of a physical surface or volume is 1 within it and 0 outside.", .setting = Setting::mesh},
    {.name = "problem.variables", .type = Type::names, .meaning = "The variables of a system, up to 8.",
     .use = {[](const Parameters& p) { return is(p, "problem.equation", "system"); }, "for the equation system"}},
    {.name = "problem.viscosity", .type = Type::coefficient,
     .meaning = "The diffusivity, which may depend on the variables, x and t. A system has one for each variable, or "
                "a map for cross-diffusion. For navier_stokes it is the dynamic viscosity, a number.",
     .fallback = "0", .bounds = kNotNegative,
     .use = {[](const Parameters& p) { return !is(p, "problem.equation", "euler"); },
             "for other equations than euler; a viscous gas is navier_stokes"}},
    {.name = "problem.velocity", .type = Type::coefficient,
     .meaning = "The v of the term v u_x, which may depend on x and t. Beyond a line it is a list with "
                "an entry for each axis.", .fallback = "1",
     .use = {[](const Parameters& p) { return is(p, "problem.equation", "convection_diffusion"); },
             "for convection_diffusion"}},
    {.name = "problem.flux", .type = Type::formulas,
     .meaning = "The flux, as a formula in the variables, x and t. A system has one for each variable that is transported. "
     "Beyond a line it is a list with an entry for each axis.",
     .use = {has_flux_formula, "for the equations scalar and system"}},
    {.name = "problem.two_point_flux", .type = Type::formulas,
     .meaning = "The flux between two states, for the split form, in the shape of problem.flux. The variables of the "
                "second state end in _other, as in (u^2 + u * u_other + u_other^2) / 6. Neither flux may use x or t.",
     .use = {has_flux_formula, "for the equations scalar and system"}},
    {.name = "problem.capacity", .type = Type::formulas,
     .meaning = "The factor on the time derivative: a positive formula in x, or one for each variable, in one dimension. The default is 1.", .use = kOfFormulas},
    {.name = "problem.positive", .type = Type::names, .meaning = "The variables to keep from going negative.",
     .use = kOfFormulas},
    {.name = "problem.geometry", .type = Type::choice,
     .meaning = "Makes x the radius of a cylinder or a sphere, in one dimension. The default is planar.",
     .choices = {"planar", "cylindrical", "spherical"}},
    {.name = "problem.area", .type = Type::formulas,
     .meaning = "The cross-section, as a positive formula in x, in place of problem.geometry. One dimension only."},
    {.name = "problem.gamma", .type = Type::real, .meaning = "The ratio of the specific heats.", .fallback = "1.4",
     .bounds = {.minimum = 1, .excludes_minimum = true}, .use = kGas},
    {.name = "problem.prandtl", .type = Type::real, .meaning = "The Prandtl number.", .fallback = "0.75",
     .bounds = kPositive,
     .use = {[](const Parameters& p) { return is(p, "problem.equation", "navier_stokes"); }, "for navier_stokes"}},
    {.name = "problem.gas_constant", .type = Type::real,
     .meaning = "R in p = density R T, for formulas. It cancels from the equations.", .fallback = "1",
     .bounds = kPositive, .use = kGas},
    {.name = "problem.constants", .type = Type::constants, .meaning = "Numbers that formulas can use by name."},
    {.name = "problem.definitions", .type = Type::formulas,
     .meaning = "Formulas that others can use by name. Each may use all that the formula using it may."},
    {.name = "problem.tables", .type = Type::files,
     .meaning = "CSV files of two columns, relative to the case. Each becomes a function, as in inflow(t)."},
    {.name = "problem.exact", .type = Type::formulas,
     .meaning = "The exact solution: formulas in x and t for u, for a system's variables, or for density, "
                "velocity and pressure. Beyond a line the velocity is velocity_x, velocity_y and velocity_z. It turns on "
     "error reports.",
     .setting = Setting::exact},
    {.name = "problem.initial", .type = Type::formulas,
     .meaning = "The state at t = 0, in the same variables, or {from: FOLDER} for the end of an earlier run. The "
                "default is problem.exact.",
     .setting = Setting::initial},
    {.name = "problem.source", .type = Type::formulas,
     .meaning = "Formulas in the variables, x and t: for u, or for any of a system's variables, or of density, "
                "momentum and energy. Beyond a line the momentum is momentum_x, momentum_y and momentum_z.",
     .setting = Setting::source},
    {.name = "problem.boundary", .type = Type::formulas,
     .meaning = "periodic, dirichlet, neumann, outflow or wall; or {left: ..., right: ...}. An end may carry its "
                "data, as in {type: dirichlet, u: sin(t)}; otherwise they come from problem.exact, or else from "
                "problem.initial. Neumann data may use the variables, and the type may name a kind for each variable. "
     "A rectangle also has bottom and top, and a box back and front. A mesh has the names or the numbers "
                "of its physical groups, and default stands for all the rest. Each boundary may be a list of "
                "parts with conditions, as in "
     "[{type: wall, where: x > 0}, outflow]. On a mesh, periodic follows the file, and {type: periodic, with: NAME} "
                "finds the shift.",
     .required = true},

    {.name = "time.end", .type = Type::real, .meaning = "The end time. Runs start at 0.", .required = true,
     .setting = Setting::end},
    {.name = "time.steps", .type = Type::count,
     .meaning = "The number of equal steps, of the coarsest level with local steps. Give at most one of steps, step "
                "and cfl.", .setting = Setting::steps},
    {.name = "time.step", .type = Type::real, .meaning = "The size of such a step.", .setting = Setting::step},
    {.name = "time.cfl", .type = Type::real,
     .meaning = "Sizes each step as cfl h / ((degree + 1) max speed), on the finest level in use. The speeds "
                "along the axes add up.",
     .setting = Setting::cfl},

    {.name = "tolerance", .type = Type::tolerance,
     .meaning = "The L2 error wanted at the end: of the first variable, of each variable of a system, or of those that "
                "it names. The solver chooses whatever the case leaves open.", .setting = Setting::tolerance},
    {.name = "verify", .type = Type::flag,
     .meaning = "Measures the error at the end by a finer solution, and repeats the run until it meets the tolerance.",
     .fallback = "false", .setting = Setting::verify, .use = kTolerance},

    {.name = "levels.elements", .type = Type::counts,
     .meaning = "The elements that would cover the domain along x, coarsest level first. Each level has as many as its "
                "parent, or twice as many. With a tolerance, a single number is the base mesh. On a mesh, they are counted "
                "along an edge of each of its quadrilaterals or hexahedra.",
     .setting = Setting::elements},
    {.name = "levels.degree", .type = Type::counts, .meaning = "The polynomial degree P in space.",
     .setting = Setting::degree},
    {.name = "levels.nodes", .type = Type::counts,
     .meaning = "The number M of Radau nodes in time, for the order 2M - 1. The sweeper explicit has 3 to 5 Lobatto "
                "nodes instead.", .setting = Setting::nodes,
     .use = kSdc},
    {.name = "levels.max", .type = Type::count,
     .meaning = "The most levels that the tolerance may use. The default is the length of the lists above, or else "
                "16, and up to 36 for a viscous equation on the leaves. Beyond a line it ends at about 16,000 points "
                "across the domain, or if the initial data jump at 2,000 on a rectangle and 256 in a box.",
     .setting = Setting::max_levels,
     .use = kTolerance},

    {.name = "method.integrator", .type = Type::choice,
     .meaning = "Spectral deferred corrections, or a Runge-Kutta method on the finest level alone.",
     .fallback = "sdc",
     .setting = Setting::integrator, .choices = {"sdc", "ars443", "tvd_rk3"}},
    {.name = "method.coupling", .type = Type::choice,
     .meaning = "How a step couples the levels: by the paper's V-cycles, with their leaves as one mesh, which has the "
                "degree and the nodes of the finest level, or by local steps, which halve from level to level. A "
                "tolerance chooses cycles if the case lists levels or gives a key that only they use.",
     .fallback = "cycles", .open_with_tolerance = true, .setting = Setting::coupling,
     .choices = {"cycles", "leaves", "local_steps"}, .use = kSdc},
    {.name = "method.sweeper", .type = Type::choice,
     .meaning = "The corrector. linearized is implicit in all terms, so that no wave speed limits the step. It is the "
                "default with reactions, a Robin boundary, a viscosity that changes, or a flow at an axis. Only one "
                "dimension has it. imex_ab2 is the cheapest at shocks, and needs time.cfl below about "
                "1.6 M / (degree + 1). explicit is the cheapest where no term is stiff, and needs the leaves or local "
                "steps. A tolerance chooses it wherever it is faster than linearized on a line, or than imex_lu elsewhere.",
     .fallback = "si1", .open_with_tolerance = true, .setting = Setting::sweeper,
     .choices = {"si1", "si2", "imex_euler", "linearized", "imex_ab2", "imex_lu", "explicit"}, .use = kSdc},
    {.name = "method.predictor", .type = Type::choice, .meaning = "The predictor. The default is method.sweeper.",
     .setting = Setting::predictor,
     .choices = {"si1", "si2", "imex_euler", "linearized", "imex_ab2", "imex_lu"}, .use = kSdc},
    {.name = "method.sweeps", .type = Type::count,
     .meaning = "Corrector sweeps on the leaves, or on a level that is solved alone. The default is 2M - 2, and for "
                "linearized at least 3M - 5. K explicit sweeps give the order K + 1, and their default is the "
                "highest order that the nodes have.", .setting = Setting::sweeps, .use = kSdc},
    {.name = "method.cycles", .type = Type::count, .meaning = "V-cycles in each step.", .fallback = "2",
     .open_with_tolerance = true, .setting = Setting::cycles, .use = kCycles},
    {.name = "method.coarse_sweeps", .type = Type::count, .meaning = "Sweeps on the coarsest level in each cycle.",
     .fallback = "2", .setting = Setting::coarse_sweeps, .use = kCycles},
    {.name = "method.post_sweeps", .type = Type::count,
     .meaning = "Sweeps on the finest level at the end of each cycle.", .fallback = "0",
     .open_with_tolerance = true, .setting = Setting::post_sweeps, .use = kCycles},
    {.name = "method.start", .type = Type::choice, .meaning = "How the finer levels get their first values.",
     .fallback = "fmg1", .open_with_tolerance = true, .choices = {"fmg1", "fmg2", "cascade", "predictor"},
     .use = kCycles},
    {.name = "method.linear_solver", .type = Type::choice,
     .meaning = "Static condensation, or conjugate gradients (BiCGStab for coupled systems).", .fallback = "direct",
     .setting = Setting::linear_solver, .choices = {"direct", "iterative"},
     .use = {[](const Parameters& p) { return !is(p, "method.integrator", "tvd_rk3") && is_on_line(p); },
             "by implicit integrators in one dimension"}},
    {.name = "method.lax_wendroff", .type = Type::choice,
     .meaning = "The Lax-Wendroff term of SI(1) and SI(2) for a system: the maximum wave speed squared, or the "
                "Jacobian squared.", .fallback = "scalar", .choices = {"scalar", "matrix"}, .use = kSdc},
    {.name = "method.over_integration", .type = Type::choice,
     .meaning = "Where a nonlinear flux is integrated on the Lobatto rule of degree 3P/2, not on the nodes. auto "
                "skips the coarser levels and, with viscosity or explicit steps, resolved elements.",
     .fallback = "auto", .choices = {"auto", "always", "never"}},
    {.name = "method.split_form", .type = Type::choice,
     .meaning = "Where a law with a two-point flux takes its split form, which preserves the kinetic energy of a gas "
                "and the entropy of Burgers' equation. auto takes it in explicit steps, on elements that do not "
                "resolve the solution, unless there is a shock.",
     .fallback = "auto", .setting = Setting::split_form, .choices = {"auto", "always", "never"}},
    {.name = "method.projection", .type = Type::choice, .meaning = "How solutions pass to a coarser level.",
     .fallback = "interpolation", .choices = {"interpolation", "l2"}, .use = kMultilevel},
    {.name = "method.restriction", .type = Type::choice, .meaning = "How residuals pass to a coarser level.",
     .fallback = "transpose", .choices = {"transpose", "l2"}, .use = kCycles},
    {.name = "method.jump_smoothing", .type = Type::choice,
     .meaning = "How the jump between two children is removed before they are projected.", .fallback = "linear",
     .choices = {"linear", "average", "none"}, .use = kMultilevel},
    {.name = "method.flux_correction", .type = Type::flag,
     .meaning = "Conserves to round-off across levels. false gives the paper's coupling.", .fallback = "true",
     .use = kCycles},

    {.name = "shock_capturing.method", .type = Type::choice,
     .meaning = "auto acts on jumps in inviscid flow and needs no tuning. viscosity is the paper's, by "
                "Persson and Peraire.", .fallback = "auto", .choices = {"auto", "viscosity", "none"}},
    {.name = "shock_capturing.strength", .type = Type::real, .meaning = "C in the viscosity C (h / P) max speed.",
     .fallback = "0.25", .setting = Setting::shock_strength, .use = kModalSensor},
    {.name = "shock_capturing.threshold", .type = Type::real,
     .meaning = "c0 in s0 = c0 - 4 log10 P, the log10 of the last mode's fraction of the energy at which half the "
                "viscosity acts.", .fallback = "-2",
     .setting = Setting::shock_threshold, .use = kModalSensor},
    {.name = "shock_capturing.width", .type = Type::real,
     .meaning = "The viscosity rises between s0 - width and s0 + width.", .fallback = "1", .setting = Setting::shock_width, .use = kModalSensor},
    {.name = "shock_capturing.sensor", .type = Type::word,
     .meaning = "The variable whose modes the shock sensor examines. The default is u, or pressure.",
     .setting = Setting::shock_sensor, .use = kModalSensor},

    {.name = "adaptivity.criterion", .type = Type::choice,
     .meaning = "What drives the refinement. With none, every level covers the domain.", .fallback = "estimator",
     .setting = Setting::criterion,
     .choices = {"estimator", "henderson", "exact", "viscosity", "none"}, .use = kMultilevel},
    {.name = "adaptivity.refine", .type = Type::real, .meaning = "An element above this L2 error is refined.",
     .fallback = "1e-6", .open_with_tolerance = true, .setting = Setting::refine, .use = kThresholds},
    {.name = "adaptivity.coarsen", .type = Type::real,
     .meaning = "Children below this error are removed. The default is refine / 1000.", .setting = Setting::coarsen,
     .use = kThresholds},
    {.name = "adaptivity.sensor", .type = Type::word,
     .meaning = "The one variable whose error is estimated, conserved or primitive. The default is all that the "
                "tolerance holds for.",
     .setting = Setting::sensor},
    {.name = "adaptivity.decay", .type = Type::choice, .meaning = "The model that is fitted to a spectrum.",
     .fallback = "exponential", .choices = {"exponential", "algebraic"}},
    {.name = "adaptivity.fit_modes", .type = Type::count, .meaning = "How many of the last modes it is fitted to.",
     .fallback = "4", .setting = Setting::fit_modes},

    {.name = "output.frames", .type = Type::count, .meaning = "Intervals of VTK output. 0 writes none. In three dimensions the default is 10.",
     .fallback = "50", .bounds = {0, 10000}},
    {.name = "output.solution_table", .type = Type::flag,
     .meaning = "Writes solution.csv. The default is true, but in three dimensions only up to 250,000 nodes."},
    {.name = "output.cells", .type = Type::count, .meaning = "Equal cells along x in cells.csv. 0 writes none. Not on a mesh.",
     .fallback = "0", .bounds = {0, 1e7}},
    {.name = "output.times", .type = Type::reals,
     .meaning = "Times at which profiles.csv gets the solution. Steps end on them, unless the steps are given.",
     .bounds = kNotNegative},
    {.name = "output.probes", .type = Type::points, .meaning = "Points whose time history goes to probes.csv."},
    {.name = "output.space_time", .type = Type::flag,
     .meaning = "Writes the leaves of every step as Lagrange quadrilaterals in the x-t plane. One dimension only.", .fallback = "false"},
    {.name = "output.checkpoint_steps", .type = Type::count,
     .meaning = "Steps between checkpoints. With 0 they come every 10 seconds, or less often if they would take more than "
                "a twentieth of the time.", .fallback = "0", .bounds = {0, 1e9}},
  };
}
// clang-format on

}  // namespace

const std::vector<Key>& keys() {
  static const std::vector<Key> declared = [] {
    std::vector<Key> all = declare();
    for (Key& key : all) {
      if (key.setting) key.bounds = bounds_of(*key.setting);
    }
    return all;
  }();
  return declared;
}

const Key* find_key(std::string_view name) {
  return find_or_null(keys(), [&](const Key& key) { return key.name == name; });
}

std::string key_of(Setting setting) {
  const Key* found = find_or_null(keys(), [&](const Key& key) { return key.setting == setting; });
  if (found != nullptr) return found->name;
  return std::string("problem.boundary.") +
         kSideNames.at(static_cast<int>(setting) - static_cast<int>(Setting::left_boundary));
}

bool is_for_cycles(const Key& key) { return key.use.applies == kCycles.applies; }

bool is_section(std::string_view name) {
  const std::string prefix = std::string(name) + ".";
  return std::ranges::any_of(keys(),
                             [&](const Key& key) { return std::string_view(key.name).starts_with(prefix); });
}

}  // namespace coppice
