#include "io/case/formula.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <random>

#include "coppice/detail/equation_interface.hpp"
#include "formula/derivative.hpp"
#include "formula/parser.hpp"
#include "formula/program.hpp"
#include "io/errors.hpp"
#include "physics/equations.hpp"
#include "physics/function.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

formula::Expression expression_of(const std::string& text) {
  return read_formula(text, {"x", "t"}, {.constants = {{"L", 3}, {"nu", 0.01}}, .variables = {"u"}});
}

double value_of(const std::string& text, double x = 2, double t = 0.5) {
  return Function(expression_of(text))(x, t);
}

double slope_of(const std::string& text, int variable, double x, double t = 0.5) {
  formula::Expression expression = expression_of(text);
  expression.term = derivative(expression.graph, expression.term, variable);
  return Function(expression)(x, t);
}

/// The distance in units in the last place of `exact`.
double ulps(double value, double exact) {
  if (value == exact || (std::isnan(value) && std::isnan(exact))) return 0;
  const double distance =
      std::abs(value - exact) / (std::nextafter(std::abs(exact), HUGE_VAL) - std::abs(exact));
  return std::isnan(distance) ? HUGE_VAL : distance;
}

TEST(Formula, FollowsTheRulesOfArithmetic) {
  for (const auto& [text, expected] :
       std::vector<std::pair<std::string, double>>{{"pi", std::numbers::pi},
                                                   {"x**L", 8},
                                                   {"-x^2", -4},
                                                   {"x^L^2", 512},
                                                   {"x^-1 * 4", 2},
                                                   {"8 / -x / 2", -2},
                                                   {"1 - x - -3", 2},
                                                   {"+.5e1 + 1.", 6},
                                                   {"2.5D-1 * MAX (x, t)", 0.5},
                                                   {"1e-999", 0},
                                                   {"1 || 0 && 0", 1},
                                                   {"x >= 2 && t != 1 ? log(1) : 7", 0},
                                                   {"x < 1 ? 1 : x < 3 ? 2 : 3", 2},
                                                   {"x ? t > 1 ? 4 : 5 : 6", 5},
                                                   {"sum(1, x, L) + avg(x, 4) + min(L, x, 5)", 11},
                                                   {"rint(2.5) + rint(-2.5)", 1},
                                                   {"mod(-x, L)", 1},
                                                   {"ln(x)", std::numbers::ln2},
                                                   {"x < 0 ? sqrt(-x) : 1", 1}}) {
    EXPECT_EQ(value_of(text), expected) << text;
  }
}

TEST(Formula, TakesManyPlacesOrManyTimes) {
  std::vector<double> numbers(1001);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<double> values(numbers.size());
  for (const Function& function :
       {Function(expression_of("x - 2 * t")), Function([](double x, double t) { return x - 2 * t; })}) {
    function(numbers, 3, values.data());
    for (const double x : numbers) ASSERT_EQ(values[static_cast<int>(x)], x - 6);
    function(Point{3}, numbers, values.data());
    for (const double t : numbers) ASSERT_EQ(values[static_cast<int>(t)], 3 - 2 * t);
  }
}

TEST(Formula, RefusesWhatIsNotOne) {
  for (const char* text : {"x = 1",     "2 x",    "2(x)",  "(x",     "x)",    "sin x", "sin()",
                           "sin(1, 2)", "pow(x)", "1,5",   "(1, 5)", "x ? 1", "x : 1", "(x ? 1) : 2",
                           "x +",       "* x",    "1.2.3", "1e999",  "x & t", "T",     "x²"}) {
    EXPECT_THROW(expression_of(text), BadValue) << text;
  }
}

TEST(Formula, ChainsComparisons) {
  for (const double x : {0.1, 0.2, 0.3, 0.4, 0.5}) {
    EXPECT_EQ(value_of("0.2 < x < 0.4 ? 1 : 0", x), 0.2 < x && x < 0.4);
    EXPECT_EQ(value_of("1 > 0.4 >= x + 0 >= 0.2", x), 0.2 <= x && x <= 0.4);
    EXPECT_EQ(value_of("x == 0.3 == 0.3", x), x == 0.3);
    EXPECT_EQ(value_of("(0.2 < x) < 0.4", x), x <= 0.2) << "parentheses end a chain";
    EXPECT_EQ(value_of("x < 0.3 == 0", x), x >= 0.3) << "this compares a truth value";
  }
}

TEST(Formula, TakesAnyNumberButZeroForTrue) {
  for (const char* text : {"nu && 1", "t && 1", "nu || 0", "0 || -t", "nu ? 1 : 0"})
    EXPECT_EQ(value_of(text), 1) << text;
}

TEST(Formula, KeepsTheDigitsThatNaiveFormsLose) {
  EXPECT_EQ(value_of("asinh(-1e7)"), -value_of("asinh(1e7)"));
  EXPECT_DOUBLE_EQ(value_of("asinh(x) + atanh(x)", 1e-20), 2e-20);
  for (int k = -1000; k <= 1000; ++k) ASSERT_EQ(value_of("log2(2^x)", k), k);
  EXPECT_EQ(value_of("((x - 0.3) / 0.7)^2.5", 0.3), 0);
  EXPECT_EQ(value_of("x + 1e16 - 1e16", 0.5), 0);
}

TEST(Formula, ItsFunctionsAreThoseOfTheStandardLibrary) {
  std::mt19937 random(11);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  std::vector<double> x{0, -0.0, 1, -1, HUGE_VAL, -HUGE_VAL, NAN, 1e-310, 709.7, -720, -745};
  for (int k = 0; k < 2000; ++k) {
    const double sign = k % 2 == 0 ? 1 : -1;
    x.insert(x.end(),
             {between(-3, 3), between(-30, 30), between(-750, 750), sign * std::pow(10, between(-300, 300)),
              sign * std::pow(10, between(-3, 8)), sign + between(-1, 1) * std::pow(10, between(-16, 0)),
              k * std::numbers::pi / 2, k * std::numbers::pi / 2 + std::pow(10, between(-12, 0))});
  }
  const std::vector<std::pair<std::string, double (*)(double)>> functions{
      {"sin(x)", ::sin},
      {"cos(x)", ::cos},
      {"tan(x)", ::tan},
      {"asin(x)", ::asin},
      {"acos(x)", ::acos},
      {"atan(x)", ::atan},
      {"sinh(x)", ::sinh},
      {"cosh(x)", ::cosh},
      {"tanh(x)", ::tanh},
      {"asinh(x)", ::asinh},
      {"acosh(x)", ::acosh},
      {"atanh(x)", ::atanh},
      {"exp(x)", ::exp},
      {"log(x)", ::log},
      {"log2(x)", ::log2},
      {"log10(x)", ::log10},
      {"sqrt(x)", ::sqrt},
      {"erf(x)", ::erf},
      {"erfc(x)", ::erfc},
      {"floor(x)", ::floor},
      {"ceil(x)", ::ceil},
      {"abs(x)", ::fabs},
      {"-x", [](double a) { return -a; }},
      {"x^3", [](double a) { return std::pow(a, 3); }},
      {"x^4", [](double a) { return std::pow(a, 4); }},
      {"x^7.5", [](double a) { return std::pow(a, 7.5); }},
      {"atan2(x, -2)", [](double a) { return std::atan2(a, -2); }}};
  std::vector<double> values(x.size());
  for (const auto& [text, exact] : functions) {
    const Function function(expression_of(text));
    function(x, 0, values.data());
    for (std::size_t k = 0; k < x.size(); ++k) {
      ASSERT_LE(ulps(values[k], exact(x[k])), 3) << text << " at " << x[k];
      ASSERT_TRUE(std::isnan(values[k]) || std::signbit(values[k]) == std::signbit(exact(x[k])))
          << text << " has the wrong sign at " << x[k];
      ASSERT_EQ(ulps(values[k], function(x[k], 0)), 0) << text << " depends on other lanes at " << x[k];
    }
  }
}

/// A text, and the same formula as nested functions of numbers.
struct RandomFormula {
  std::string text;
  std::function<double(double x, double t)> value;
};

struct Form {
  const char* text;  // a formula in the operands {0}, {1} and {2}
  double (*value)(double a, double b, double c);
};

RandomFormula random_formula(const std::vector<Form>& forms, int depth, std::mt19937& random) {
  if (depth == 0 || random() % 6 == 0) {
    const double number = std::array{0.0, 0.1, 0.3, 0.7, 1.0, 2.0, 3.0, 4.0}[random() % 8];
    const auto kind = random() % 4;
    return {kind < 2    ? "x"
            : kind == 2 ? "t"
                        : fmt::format("{}", number),
            [=](double x, double t) { return kind < 2    ? x
                                             : kind == 2 ? t
                                                         : number; }};
  }
  const Form form = forms[random() % forms.size()];
  const RandomFormula a = random_formula(forms, depth - 1, random);
  const RandomFormula b = random() % 5 == 0 ? a : random_formula(forms, depth - 1, random);
  const RandomFormula c = random_formula(forms, depth / 2, random);
  return {"(" + fmt::format(fmt::runtime(form.text), a.text, b.text, c.text) + ")",
          [=](double x, double t) { return form.value(a.value(x, t), b.value(x, t), c.value(x, t)); }};
}

TEST(Formula, RandomExpressionsGiveTheBitsOfAScalarEvaluation) {
  const std::vector<Form> forms{
      {"{} + {}", [](double a, double b, double) { return a + b; }},
      {"{} - {} - {}", [](double a, double b, double c) { return a - b - c; }},
      {"{} * {}", [](double a, double b, double) { return a * b; }},
      {"{} / {}", [](double a, double b, double) { return a / b; }},
      {"{} / {} * {}", [](double a, double b, double c) { return a / b * c; }},
      {"-{}^2", [](double a, double, double) { return -(a * a); }},
      {"{}^1.5", [](double a, double, double) { return std::pow(a, 1.5); }},
      {"sqrt(abs({}))", [](double a, double, double) { return std::sqrt(std::abs(a)); }},
      {"log({})", [](double a, double, double) { return std::log(a); }},
      {"erfc({})", [](double a, double, double) { return std::erfc(a); }},
      {"floor({})", [](double a, double, double) { return std::floor(a); }},
      {"atan2({}, {})", [](double a, double b, double) { return std::atan2(a, b); }},
      {"sign({})", [](double a, double, double) { return a < 0   ? -1.0
                                                         : a > 0 ? 1.0
                                                                 : 0.0; }},
      {"min({}, {})", [](double a, double b, double) { return b < a ? b : a; }},
      {"max({}, {})", [](double a, double b, double) { return a < b ? b : a; }},
      {"{} < {} <= {}", [](double a, double b, double c) { return a < b && b <= c ? 1.0 : 0.0; }},
      {"{} != {}", [](double a, double b, double) { return a != b ? 1.0 : 0.0; }},
      {"{} || {} && {}",
       [](double a, double b, double c) { return a != 0 || (b != 0 && c != 0) ? 1.0 : 0.0; }},
      {"{} ? {} : {}", [](double a, double b, double c) { return a != 0 ? b : c; }}};
  std::mt19937 random(12);
  std::vector<double> x(301);
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = static_cast<double>(k) / 50 - 2;
  std::vector<double> values(x.size());
  for (int round = 0; round < 500; ++round) {
    const auto [text, value] = random_formula(forms, 4, random);
    Function(expression_of(text))(x, 0.3, values.data());
    for (std::size_t k = 0; k < x.size(); ++k)
      ASSERT_EQ(ulps(values[k], value(x[k], 0.3)), 0) << text << " at " << x[k];
  }
}

TEST(Derivative, AgreesWithDifferencesOnRandomExpressions) {
  const std::vector<Form> forms{
      {"{} + {}", [](double a, double b, double) { return a + b; }},
      {"{} - {}", [](double a, double b, double) { return a - b; }},
      {"-{} * {}", [](double a, double b, double) { return -a * b; }},
      {"{} / (2 + cos({}))", [](double a, double b, double) { return a / (2 + std::cos(b)); }},
      {"(2 + sin({}))^tanh({})",
       [](double a, double b, double) { return std::pow(2 + std::sin(a), std::tanh(b)); }},
      {"exp(-{}^2)", [](double a, double, double) { return std::exp(-a * a); }},
      {"atan2({}, 2 + erf({}))", [](double a, double b, double) { return std::atan2(a, 2 + std::erf(b)); }},
      {"sech({})", [](double a, double, double) { return 1 / std::cosh(a); }}};
  std::mt19937 random(13);
  for (int round = 0; round < 300; ++round) {
    const RandomFormula f = random_formula(forms, 3, random);
    for (const int variable : {0, 1}) {
      constexpr double kStep = 1e-4;
      const auto at = [&](int k) {
        return f.value(0.4 + (1 - variable) * k * kStep, 0.5 + variable * k * kStep);
      };
      const double difference = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * kStep);
      ASSERT_NEAR(slope_of(f.text, variable, 0.4), difference, 1e-9 * (1 + std::abs(difference))) << f.text;
    }
  }
}

TEST(Derivative, IsExactForEveryFunction) {
  const double x = 0.6;
  for (const auto& [text, exact] : std::vector<std::pair<std::string, double>>{
           {"tan(x)", 1 / std::pow(std::cos(x), 2)},
           {"asin(x)", 1.25},
           {"acos(x)", -1.25},
           {"atan(x)", 1 / 1.36},
           {"sinh(x)", std::cosh(x)},
           {"cosh(x)", std::sinh(x)},
           {"asinh(x)", 1 / std::sqrt(1.36)},
           {"acosh(x + 2)", 1 / 2.4},
           {"atanh(x)", 1 / 0.64},
           {"log(x)", 1 / x},
           {"log2(x)", 1 / (x * std::log(2))},
           {"log10(x)", 1 / (x * std::log(10))},
           {"sqrt(x)", 0.5 / std::sqrt(x)},
           {"erfc(x)", -2 * std::exp(-0.36) / std::sqrt(std::numbers::pi)},
           {"(-x)^5", -5 * std::pow(x, 4)},
           {"abs(-2 * x)", 2},
           {"min(3 * x, 1) + max(5 * x, 1)", 5},
           {"x > t ? x^2 : x", 1.2},
           {"mod(7 * x, 1)", 7},
           {"floor(x) + sign(x) + (x < 1)", 0},
           {"tanh(50 * x)", 200 * std::exp(-60.0)}}) {
    EXPECT_LE(ulps(slope_of(text, 0, x), exact), 8) << text;
  }
  for (const char* text : {"x * sqrt(x)", "abs(x)^1.5", "sqrt(max(x - 1, 0))"})
    EXPECT_EQ(slope_of(text, 0, 0), 0) << text;
}

TEST(Program, SharesCommonPartsAmongItsResults) {
  formula::Graph graph;
  const formula::Symbols symbols{{"x", graph.variable(0)}};
  const formula::Term f = formula::parse("exp(3 * x) * (1 + 2) + exp(3 * x)", symbols, graph);
  EXPECT_EQ(formula::Program(graph, {f}).length(), 4);

  const formula::Term second = derivative(graph, derivative(graph, f, 0), 0);
  std::array<Pack, 4> packs{Pack(0.5)};
  formula::Program(graph, {f, symbols.at("x"), second, graph.constant(7)})
      .evaluate(1, std::array<const Pack*, 1>{packs.data()},
                std::array{packs.data(), &packs[1], &packs[2], &packs[3]});
  EXPECT_DOUBLE_EQ(packs[0].get(0), 4 * std::exp(1.5));
  EXPECT_EQ(packs[1].get(0), 0.5) << "the first result overwrites the variable";
  EXPECT_DOUBLE_EQ(packs[2].get(0), 36 * std::exp(1.5));
  EXPECT_EQ(packs[3].get(0), 7);
}

TEST(Program, TakesAnyNestingAndAnyNumberOfLiveValues) {
  EXPECT_EQ(value_of(std::string(4900, '(') + "x" + std::string(4900, ')')), 2);
  std::string text;
  for (int k = 1; k <= 600; ++k) text += fmt::format("x*{}+(", k);
  EXPECT_EQ(value_of(text + "0" + std::string(600, ')')), 600 * 601);
}

TEST(FormulaLaw, HasGodunovsFluxAndFiniteSpeeds) {
  const auto law = [](const char* flux) {
    return test::shipped("traffic", {"problem.flux=" + std::string(flux)}).settings.problem.equation;
  };
  const auto godunov = [&](double left, double right) {
    double flux = 0;
    face_flux(*law("u * (1 - u)"), &left, &right, {}, &flux);
    return flux;
  };
  EXPECT_EQ(godunov(1, 0), 0.25);
  EXPECT_EQ(godunov(0.25, 1), 0);
  const std::array u{2.0, 0.0};
  EXPECT_EQ(wave_speed(*law("u^3"), u.data(), {}), 12);
  EXPECT_THAT(wave_speed(*law("sqrt(u)"), &u[1], {}), testing::AllOf(testing::Gt(1), testing::Lt(HUGE_VAL)));
}

}  // namespace
}  // namespace coppice::test
