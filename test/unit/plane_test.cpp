#include <gmock/gmock.h>

#include <map>
#include <random>

#include "estimators/marking.hpp"
#include "multilevel/mlsdc.hpp"
#include "physics/equations.hpp"
#include "space/plane/plane_space.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using plane::kSides;
using plane::PlaneForest;
using plane::PlaneLevel;

/// A few cells on each level, often in a corner or on a side, and under no parent yet.
std::vector<RangeSet> random_cells(const PlaneForest& forest, std::mt19937& random) {
  std::vector<RangeSet> twigs(forest.levels());
  for (int l = 0; l < forest.levels(); ++l) {
    const PlaneLevel& level = forest.level(l);
    const auto draw = [&](int axis) {
      const Position last = level.across(axis) - 1;
      return std::clamp<Position>(std::uniform_int_distribution<Position>(-2, last + 2)(random), 0, last);
    };
    for (auto count = random() % 3; count > 0; --count) {
      const Position position = level.position_of({draw(0), draw(1)});
      twigs[l].insert({position, position + 1});
    }
  }
  return twigs;
}

void expect_neighbours(const PlaneLevel& level, const std::map<plane::Cell, int>& slots) {
  for (int slot = 0; slot < level.size(); ++slot) {
    bool touches_active = false;
    for (const Side side : kSides) {
      plane::Cell next = level.cells[slot];
      const int axis = axis_of(side);
      next[axis] += is_upper(side) ? 1 : -1;
      if (level.periodic[axis]) next[axis] = (next[axis] + level.across(axis)) % level.across(axis);
      const bool inside = next[axis] >= 0 && next[axis] < level.across(axis);
      const int found = slots.contains(next) ? slots.at(next) : kNoElement;
      touches_active = touches_active || (found != kNoElement && level.elements[found].active());
      if (!level.elements[slot].active()) continue;
      ASSERT_EQ(found != kNoElement, inside);
      ASSERT_EQ(level.neighbours[slot][side], found);
    }
    ASSERT_TRUE(level.elements[slot].active() || touches_active);
  }
}

void expect_invariants(const PlaneForest& forest) {
  std::map<plane::Cell, int> parents;
  double covered = 0;
  for (int l = 0; l < forest.levels(); ++l) {
    const PlaneLevel& level = forest.level(l);
    const Position splits = level.ratio == 1 ? 1 : 2;
    std::map<plane::Cell, int> slots;
    for (int slot = 0; slot < level.size(); ++slot) {
      const Element& element = level.elements[slot];
      const plane::Cell cell = level.cells[slot];
      ASSERT_TRUE(slots.emplace(cell, slot).second);
      ASSERT_EQ(level.position_of(cell), element.position);
      ASSERT_EQ(level.cell_of(element.position), cell);
      ASSERT_EQ(element.active(), slot < level.active_count());
      if (element.state == ElementState::leaf) covered += 1 / static_cast<double>(level.extent);
      if (l == 0) continue;
      const int parent = parents.at({cell[0] / splits, cell[1] / splits});
      ASSERT_EQ(element.parent, parent);
      ASSERT_EQ(forest.level(l - 1).elements[parent].state,
                element.active() ? ElementState::twig : ElementState::leaf);
    }
    expect_neighbours(level, slots);
    parents = slots;
  }
  ASSERT_NEAR(covered, 1, 1e-12);
}

TEST(PlaneForest, KeepsItsInvariantsUnderRandomAdaptation) {
  std::mt19937 random(7);
  for (const auto [columns, rows] : {plane::Cell{1, 1}, {2, 1}, {3, 5}}) {
    for (const int seams : {0, 1, 2, 3}) {
      PlaneForest forest(columns, rows, {(seams & 1) != 0, (seams & 2) != 0});
      for (const int splits : {2, 1, 2, 2}) forest.add_level(splits);
      for (int round = 0; round < 25; ++round) {
        const std::vector<RangeSet> wanted = random_cells(forest, random);
        std::vector<RangeSet> twigs = wanted;
        forest.set_twigs(twigs);
        ASSERT_NO_FATAL_FAILURE(expect_invariants(forest));
        for (int l = 0; l + 1 < forest.levels(); ++l) {
          for (const Range& range : wanted[l].ranges())
            ASSERT_TRUE(forest.level(l).twigs.contains(range.begin));
        }
      }
    }
  }
}

TEST(PlaneForest, NestsWithinALevelThatMustStay) {
  std::mt19937 random(8);
  PlaneForest forest(4, 3, {true, false});
  for (int l = 1; l < 5; ++l) forest.add_level(2);
  for (int round = 0; round < 40; ++round) {
    std::vector<RangeSet> twigs = random_cells(forest, random);
    forest.set_twigs(twigs);
    const std::vector<plane::Cell> before = forest.level(2).cells;
    const std::vector<RangeSet> wanted = random_cells(forest, random);
    std::copy(wanted.begin() + 2, wanted.end(), twigs.begin() + 2);
    forest.nest_within(2, twigs);
    forest.set_twigs(twigs);
    ASSERT_NO_FATAL_FAILURE(expect_invariants(forest));
    ASSERT_EQ(forest.level(2).cells, before);
  }
}

TEST(PlaneForest, MarksNoPositionBetweenTwoFamilies) {
  PlaneForest forest(4, 4, {false, false});
  forest.add_level(2);
  std::vector<RangeSet> twigs(2);
  for (const Position position : {0, 2, 5, 6, 15}) twigs[0].insert({position, position + 1});
  forest.set_twigs(twigs);
  const PlaneLevel& level = forest.level(1);
  Field indicator;
  indicator.resize((level.size() + kLanes - 1) / kLanes, 1);
  indicator.fill(1);
  RangeSet marked;
  mark_for_refinement(level, indicator, 0.5, marked);
  for (Position position = 0; position < level.extent; ++position)
    EXPECT_EQ(marked.contains(position), twigs[0].contains(position / 4)) << position;
}

TEST(PlaneForest, ABufferAroundACornerCrossesBothSeams) {
  const PlaneForest forest(8, 8, {true, true});
  RangeSet corner;
  corner.insert({0, 1});
  RangeSet buffer;
  forest.insert_with_neighbours(0, corner, 2, buffer);
  for (const plane::Cell cell : {plane::Cell{7, 7}, {0, 6}, {6, 0}, {1, 7}, {2, 0}})
    EXPECT_TRUE(buffer.contains(forest.level(0).position_of(cell)));
  for (const plane::Cell cell : {plane::Cell{3, 0}, {0, 5}, {2, 2}})
    EXPECT_FALSE(buffer.contains(forest.level(0).position_of(cell)));
}

TEST(PlaneMarking, TakesTheNeighboursThatATailOrAnEdgeWillReach) {
  const Problem problem{.equation = make_plane_burgers(0),
                        .domain = {{0, 0}, {1, 1}},
                        .boundaries = on_sides({{}, {}, {}, {}})};
  plane::PlaneSpace space(problem, {8, 2, 2}, {}, {});
  const auto marks = [&](double peak, double beside, double fraction) {
    Field indicator;
    indicator.resize(space.grid(0).batches, 1);
    indicator.at(19, 0) = peak, indicator.at(20, 0) = beside;
    RangeSet marked;
    mark_ahead(space.grid(0), indicator, 1, fraction, marked);
    return marked.ranges();
  };
  // A tail that falls from 9 to 1/9 crosses the threshold halfway.
  EXPECT_EQ(marks(9, 1.0 / 9, 0.45), (std::vector<Range>{{19, 20}}));
  EXPECT_EQ(marks(9, 1.0 / 9, 0.55), (std::vector<Range>{{19, 21}}));
  EXPECT_EQ(marks(1e5, 0, 0.1), (std::vector<Range>{{11, 12}, {18, 21}, {27, 28}}));
  EXPECT_TRUE(marks(0.9, 0.9, 0.9).empty());
}

/// Steps a hierarchy on a rectangle whose forest is drawn anew before every step.
class RandomPlane {
 public:
  RandomPlane(const std::shared_ptr<const Equation>& equation, BoundaryKind sides,
              const StateFunction& initial, SweeperKind sweeper)
      : problem_{.equation = equation,
                 .domain = {{0, 0}, {1, 0.7}},
                 .boundaries = on_sides({{sides}, {sides}, {sides}, {sides}}),
                 .initial = initial},
        mlsdc_{hierarchy_, sweeper, sweeper, {.post_sweeps = sweeper == SweeperKind::imex_lu ? 1 : 0}} {
    for (const LevelShape& shape : {LevelShape{6, 2, 2}, {6, 3, 2}, {12, 3, 3}}) hierarchy_.add_level(shape);
    Field jumps;
    space_.data(0).sample_initial(hierarchy_[0].state, jumps);
  }

  void advance(int step) {
    constexpr std::array kEachStart{Start::fmg1, Start::fmg2, Start::cascade, Start::predictor};
    std::vector<RangeSet> twigs = random_cells(space_.forest(), random_);
    hierarchy_.set_twigs(twigs);
    hierarchy_.begin_step(0, 1e-3);
    mlsdc_.start(hierarchy_.in_use(), kEachStart[step % 4]);
    for (int k = 0; k <= step % 2; ++k)
      mlsdc_.iterate(hierarchy_.in_use(), step % 3 == 0 ? Cycle::light : Cycle::full);
    mlsdc_.finish(hierarchy_.in_use());
    for (int l = 0; l < hierarchy_.depth(); ++l) hierarchy_[l].state.assign(hierarchy_[l].slab.u.back());
  }

  [[nodiscard]] double total(int component) const {
    double sum = 0;
    for (int l = 0; l < hierarchy_.depth(); ++l) {
      const Grid& grid = hierarchy_[l].grid;
      for (int slot = 0; slot < grid.size(); ++slot) {
        if (grid.mesh.elements[slot].state == ElementState::leaf)
          sum += grid.cell * grid.mean(hierarchy_[l].state, slot, component);
      }
    }
    return sum;
  }

  /// The greatest distance of a variable from its value at the first node.
  [[nodiscard]] double unevenness() const {
    double maximum = 0;
    for (int l = 0; l < hierarchy_.depth(); ++l) {
      const Grid& grid = hierarchy_[l].grid;
      for (int k = 0; k < grid.size() * grid.entries(); ++k) {
        const int entry = k % grid.entries();
        const double first = hierarchy_[0].state.at(0, entry / grid.points * hierarchy_[0].grid.points);
        const double distance = std::abs(hierarchy_[l].state.at(k / grid.entries(), entry) - first);
        maximum = std::isnan(distance) ? HUGE_VAL : std::max(maximum, distance);
      }
    }
    return maximum;
  }

 private:
  std::mt19937 random_{5};
  Problem problem_;
  plane::PlaneSpace space_{problem_, {3, 2, 2}, {}, {}};
  Hierarchy hierarchy_{space_, 2};
  Mlsdc mlsdc_;
};

std::vector<std::shared_ptr<const Equation>> plane_equations() {
  return {make_plane_burgers(0.01), make_plane_gas(1.4), make_plane_gas(1.4, 0.01)};
}

Function of_place(const std::string& text) {
  return from_text("{problem: {equation: burgers, domain: [[0, 1], [0, 1]], boundary: periodic, initial: '" +
                   text + "'}, time: {end: 1}, tolerance: 1}")
      .settings.problem.initial[0];
}

TEST(PlaneMlsdc, AConstantStateStaysConstantOnAnyForest) {
  for (const auto& equation : plane_equations()) {
    for (const BoundaryKind sides :
         {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::outflow, BoundaryKind::neumann}) {
      RandomPlane run(equation, sides, StateFunction(equation->components(), of_place("0.7")),
                      SweeperKind::si1);
      for (int step = 0; step < 4; ++step) {
        run.advance(step);
        ASSERT_LT(run.unevenness(), 1e-12) << "boundary " << static_cast<int>(sides) << ", step " << step;
      }
    }
  }
}

TEST(PlaneMlsdc, ConservesUnderRandomAdaptationAtAnyNumberOfCycles) {
  const Function blob = of_place("(x - 0.4)^2 + (y - 0.3)^2 < 0.05 ? 1 : 0.4");
  for (const auto& equation : plane_equations()) {
    StateFunction initial{blob, of_place("0.3 * sin(2 * pi * x)"), of_place("0.2 * x"), blob};
    initial.resize(equation->components());
    for (const BoundaryKind sides : {BoundaryKind::periodic, BoundaryKind::wall}) {
      const bool walls = sides == BoundaryKind::wall;
      RandomPlane run(equation, sides, initial, walls ? SweeperKind::si1 : SweeperKind::imex_lu);
      std::vector<double> before(equation->components());
      for (int c = 0; c < equation->components(); ++c) before[c] = run.total(c);
      for (int step = 0; step < 8; ++step) run.advance(step);
      for (int c = 0; c < equation->components(); ++c) {
        if (walls && (c == 1 || c == 2)) continue;
        EXPECT_NEAR(run.total(c), before[c], 1e-13) << c << " of " << equation->components();
      }
    }
  }
}

/// They are small enough for the sanitizers, and pass through shocks, parts of sides, reactions and local
/// steps.
TEST(PlaneRuns, ShortOnesKeepTheirBalance) {
  for (const auto& [name, end] :
       std::vector<std::pair<std::string, std::string>>{{"double_mach", "2e-3"},
                                                        {"explosion", "0.02"},
                                                        {"kelvin_helmholtz", "4e-3"},
                                                        {"gray_scott", "2"},
                                                        {"oblique_front", "2e-3"}}) {
    const Result result =
        solve(name, {"time.end=" + end, "tolerance=1e-2", "levels={elements: 3, degree: 3, max: 3}"});
    EXPECT_LT(result.imbalance(), 1e-12) << name;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << name;
  }
}

}  // namespace
}  // namespace coppice::test
