#include <gtest/gtest.h>

#include <cmath>

#include "coppice/equation.hpp"

// Outside the namespace coppice, as a user's law is.
namespace {

using coppice::Pack;
using State = coppice::State<1>;

struct OneWayLaw {
  static constexpr std::array conserved{"u"};
  static State flux(const State& u) { return {0.5 * pow(max(u[0], 0.0), 2)}; }
  static coppice::Speeds speeds(const State& u) { return {0.0, select(u[0] > 0, u[0], 0)}; }
};

TEST(Pack, TakesANumberWhereverAFunctionTakesAPack) {
  const Pack u(-2.0);
  for (const auto& [value, expected] :
       std::vector<std::pair<Pack, double>>{{max(u, 0.0), 0},
                                            {max(1, u), 1},
                                            {min(u, -3.F), -3},
                                            {coppice::min(0.0, u), -2},
                                            {coppice::max(u, 1), 1},
                                            {fmax(u, 0.5), 0.5},
                                            {clip(u, -1, 1.0), -1},
                                            {select(u < 0, 1, -1), 1},
                                            {coppice::select(0 < u, u, 7.0), 7},
                                            {pow(-u, 3.0), 8},
                                            {pow(u, 3), -8},
                                            {pow(2, u), 0.25},
                                            {hypot(u, 1.5), 2.5},
                                            {copysign(3, u), -3},
                                            {atan2(u, 1), std::atan(-2)},
                                            {fma(u, 2, 1), -3}}) {
    for (std::size_t l = 0; l < Pack::size; ++l) EXPECT_DOUBLE_EQ(value.get(l), expected);
  }
  Pack flux;
  coppice::make_equation(OneWayLaw{})->flux(1, &u, {}, &flux);
  EXPECT_TRUE(xsimd::all(flux == 0));
}

TEST(Pack, HasThePowersOfTheStandardLibraryAtSpecialValues) {
  const double nan = std::nan("");
  for (const double base : {0.0, -0.0, 1.0, -1.0, 0.5, -2.0, 1e-310, HUGE_VAL, -HUGE_VAL, nan}) {
    for (const double exponent :
         {0.0, 1.0, -1.0, 2.0, -2.0, 3.0, 0.5, -0.5, 1e300, HUGE_VAL, -HUGE_VAL, nan}) {
      const double expected = std::pow(base, exponent);
      for (const Pack& power :
           {pow(Pack(base), exponent), pow(base, Pack(exponent)), coppice::pow(Pack(base), Pack(exponent))}) {
        const double found = power.get(0);
        EXPECT_TRUE(found == expected || std::abs(found - expected) < 1e-15 * std::abs(expected) ||
                    (std::isnan(found) && std::isnan(expected)))
            << base << "^" << exponent << " is " << found;
      }
    }
  }
  EXPECT_EQ(pow(Pack(0), 0).get(0), 1);
}

}  // namespace
