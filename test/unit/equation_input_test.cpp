#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "io/errors.hpp"
#include "physics/formulas/state_formulas.hpp"
#include "physics/point_state.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

CheckedCase pair_with(const Changes& changes) {
  return from_text(R"(
    problem: {equation: system, variables: [a, B], domain: [0, 1], boundary: wall, initial: {a: 1 + x, B: 2}}
    time: {end: 1}
    tolerance: 1e-4)",
                   changes);
}

TEST(EquationInput, IsRefusedByItsKey) {
  for (const auto& [changes, words] : std::vector<std::pair<Changes, std::string>>{
           {{"problem.viscosity={B: x - 0.5}"}, "problem.viscosity.b: is -0.5 at x = 0"},
           {{"problem.viscosity={a: {a: 1.5 - a}}"},
            "problem.viscosity.a.a: is -0.0005 at x = 0.5005, t = 0, where a = 1.5005, B = 2"},
           {{"problem.viscosity=0.9 - t"}, "problem.viscosity: is -0.0375 at x = 0, t = 0.9375"},
           {{"problem.viscosity=-1"}, "problem.viscosity: is '-1', but must be"},
           {{"problem.viscosity={c: 1}"}, "problem.viscosity.c: is not a key here"},
           {{"problem.capacity={a: -2}"}, "problem.capacity.a: is -2"},
           {{"problem.flux={a: a * B}", "problem.two_point_flux={a: a * B_other}"},
            "problem.two_point_flux: changes if a and a_other change places"},
           {{"problem.flux={a: a * B}", "problem.two_point_flux={a: (a + a_other) / 2}"},
            "problem.two_point_flux: differs from problem.flux where both states are equal"},
           {{"problem.flux={a: a}", "problem.two_point_flux={a: (a + a_other) / 2}",
             "problem.source={a: a_other}"},
            "problem.source.a: "},
           {{"problem.flux={a: a * B}", "method.split_form=always"},
            "method.split_form: is always, but the equation has no"},
           {{"method={sweeper: explicit, coupling: cycles}"},
            "method.coupling: is cycles, but the V-cycle cannot"},
           {{"method={sweeper: explicit, predictor: si1}"},
            "method.predictor: is given, but method.sweeper explicit has none"},
           {{"method.sweeper=explicit", "levels.nodes=2"}, "levels.nodes: fits no rule"},
           {{"method={sweeper: explicit, sweeps: 5}", "levels.nodes=3"}, "method.sweeps: fits no rule"},
           {{"problem.flux={a: t * a}", "problem.two_point_flux={a: (a + a_other) / 2}"},
            "problem.two_point_flux: needs a problem.flux that depends on the variables alone"},
           {{"problem.capacity=0"}, "problem.capacity: is 0"},
           {{"problem.capacity=1 + t"}, "problem.capacity: cannot depend on t"},
           {{"problem.capacity=k", "problem.definitions={k: a}"},
            "problem.capacity: cannot depend on a, as it does through k"},
           {{"problem.capacity=1 - 2 * (abs(x - 0.50012) < 1e-5)"},
            "problem.capacity: the capacity is not positive"},
           {{"problem.area=x - 0.5"}, "problem.area: is -0.5"},
           {{"problem.area=x", "problem.geometry=spherical"},
            "problem.area: conflicts with problem.geometry"},
           {{"problem.geometry=spherical", "problem.domain=[-1, 1]"}, "problem.domain: begins below 0"},
           {{"problem.geometry=spherical", "levels.degree=1"}, "levels.degree: is 1"},
           {{"problem.definitions={p: q + 1, q: 2 * p}"},
            "problem.definitions.p: has definitions in a circle: q uses p uses q"},
           {{"problem.definitions={p: viscosity}", "problem.viscosity=x * p"}, "in a circle"},
           {{"problem.definitions={p: 1 +}"}, "problem.definitions.p: '1 +' is not a valid formula"},
           {{"problem.definitions={a: 1}"}, "problem.definitions.a: is a variable in problem.variables"},
           {{"problem.definitions={k: 1}", "problem.constants={k: 2}"},
            "problem.definitions.k: is already in problem.constants"},
           {{"problem.definitions={sin: 1}"}, "problem.definitions.sin: already has a meaning"},
           {{"problem.constants={B: 2}"}, "problem.constants.B: is a variable"},
           {{"problem.tables={f: missing.csv}"}, "problem.tables.f: "},
           {{"problem.variables=[a, A]"}, "problem.variables: has 'a' twice"},
           {{"problem.variables=[a, x]"}, "problem.variables: has 'x', which already has a meaning"},
           {{"problem.variables=[a, b, c, d, e, f, g, h, i]"}, "problem.variables: has 9 names"},
           {{"problem.variables=null"}, "problem.variables: is missing"},
           {{"problem.flux=a"}, "problem.flux: must name its variables"},
           {{"problem.flux={a: 1 / (B - 2)}"}, "problem.flux.a: is not finite"},
           {{"problem.source={a: log(1 - B)}"}, "problem.source.a: is not finite"},
           {{"problem.positive=[c]"}, "problem.positive: has 'c'"},
           {{"problem.positive=a", "problem.initial.a=x - 0.5"}, "problem.initial.a: is -0.5"},
           {{"problem.initial.a=B"}, "problem.initial.a: cannot depend on B"},
           {{"problem.initial={from: nowhere}"}, "holds no finished run"},
           {{"problem.boundary={type: dirichlet, a: B}"}, "problem.boundary.a: cannot depend on B"},
           {{"problem.boundary={type: {a: wall}}"}, "problem.boundary.type.b: is missing"},
           {{"problem.boundary={type: {a: wall, B: periodic}}"}, "is periodic for some variables only"},
           {{"problem.boundary=robin"}, "Write that as neumann"},
           {{"problem.capacity=1 + (x > 0.2) + (x > 0.3)", "levels.elements=2"},
            "divide the domain into 3 materials"},
           {{"tolerance={c: 1}"}, "tolerance.c: is not a key here"},
           {{"tolerance={a: 0}"}, "tolerance.a: is '0'"},
           {{"output.probes=[2]"}, "output.probes: has 2, which is outside"}}) {
    EXPECT_THAT([&given = changes] { start(pair_with(given)); },
                testing::ThrowsMessage<InputError>(HasSubstr(words)))
        << changes[0];
  }
}

TEST(EquationInput, DefinitionsServeInAnyOrderAndInNumbers) {
  const CheckedCase input =
      pair_with({"problem.definitions={later: 2 * first, first: k + 1, ramp: later * x}",
                 "problem.constants={k: 2}", "time.end=later", "problem.initial.a=ramp"});
  EXPECT_EQ(input.settings.time.end, 6);
  EXPECT_EQ(input.settings.problem.initial[0](0.5, 0), 3);
}

TEST(EquationInput, AConstantHidesAVariableOfAGas) {
  const Problem problem =
      shipped("sod", {"problem.constants={density: 3, membrane: 0.5}", "problem.source={momentum: density}"})
          .settings.problem;
  EXPECT_FALSE(problem.reaction);
  EXPECT_EQ(problem.source[1](0, 0), 3);
}

TEST(EquationInput, AnEndOnTheAxisIsAWall) {
  const CheckedCase input = pair_with({"problem.area=(1 - x)^2", "problem.boundary=dirichlet"});
  EXPECT_EQ(input.settings.problem.at_end(kLeft).kind, BoundaryKind::dirichlet);
  EXPECT_EQ(input.settings.problem.at_end(kRight).kind, BoundaryKind::wall);
  EXPECT_EQ(input.settings.problem.axis_power(1), 2);
  EXPECT_THAT(input.notes, ElementsAre(HasSubstr("no effect at x = 1")));
}

TEST(EquationInput, FindsTheInterfacesOfAllCoefficients) {
  const auto near = [](double x) { return testing::DoubleNear(x, 1e-15); };
  EXPECT_THAT(pair_with({"problem.viscosity={a: a * (x < 0.3) + t, B: abs(x - 0.7)}",
                         "problem.source={a: 'x > 0.3 && x < 1 / 3 ? a : 0', B: x > 0.9}"})
                  .settings.problem.interfaces,
              ElementsAre(near(0.3), near(1.0 / 3), near(0.7)));
}

TEST(SystemLaw, HasItsSpeedsAndItsMirrorFromTheFluxes) {
  const auto law = [](const std::string& flux) {
    return pair_with({"problem.flux=" + flux, "problem.positive=a"}).settings.problem.equation;
  };
  const auto water = law("{a: B, B: B^2 / a + 5 * a^2}");
  EXPECT_DOUBLE_EQ(wave_speed(*water, PointState{0.4, -1.2}.data(), {}), 3 + 2);
  EXPECT_THAT(water->traits().reflected, ElementsAre(1));
  EXPECT_THAT(water->traits().positive, ElementsAre(0));
  EXPECT_TRUE(forms_shocks(*water));

  const auto apart = law("{a: 2 * a, B: -B}");
  EXPECT_THAT(apart->traits().reflected, ElementsAre());
  EXPECT_THAT(apart->traits().non_negative, ElementsAre(0));
  PointState upwind{};
  face_flux(*apart, PointState{1, 10}.data(), PointState{3, 20}.data(), {}, upwind.data());
  EXPECT_EQ(upwind, (PointState{2, -20}));
}

TEST(Reactions, HaveTheirJacobianThroughPrimitiveVariables) {
  const Problem problem =
      shipped("sod", {"problem.source={energy: pressure * velocity + density^2}"}).settings.problem;
  const State<3> u{Pack(2), Pack(6), Pack(14)};  // v = 3, p = 2
  std::array<Pack, 9> a;
  problem.reaction->jacobian(*problem.equation, 1, u.data(), {}, a.data());
  EXPECT_EQ(a[3].get(0), 0);
  EXPECT_NEAR(a[6].get(0), 0.2 * 9 * 3 - 2 * 1.5 + 4, 1e-8);
  EXPECT_NEAR(a[7].get(0), -0.4 * 3 * 3 + 2 * 0.5, 1e-8);
  EXPECT_NEAR(a[8].get(0), 0.4 * 3, 1e-8);
}

}  // namespace

}  // namespace coppice::test
