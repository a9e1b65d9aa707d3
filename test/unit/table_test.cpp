#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "formula/derivative.hpp"
#include "io/case/formula.hpp"
#include "io/case/table_reader.hpp"
#include "physics/function.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TableColumns table_in(const std::string& bytes) {
  std::vector<std::string> notes;
  TableColumns table = parse_table(bytes, "t.csv", notes);
  EXPECT_THAT(notes, testing::IsEmpty()) << bytes;
  return table;
}

std::string complaint_of_table(const std::string& bytes) {
  try {
    table_in(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Tables, AreReadAsPeopleSaveThem) {
  std::string utf16 = "\xFF\xFE";
  for (const char c : std::string("t\tq\r\n0\t1,5\r\n0,25\t-2\r\n1200\t3e-3\r\n")) utf16 += {c, '\0'};
  for (const std::string& bytes : std::vector<std::string>{
           "0,1.5\n0.25,-2\n1200,0.003",
           "\xEF\xBB\xBFt,q\r\n0, 1.5\r\n\r\n0.25, -2\r\n,\r\n1200, 3E-3\r\n\r\n", utf16,
           "sep=;\nMessung 2024, Pegel \374ber NN;\n\nZeit;H\xF6he\n0;1,5\n0,25;-2\n1.200;0,003\n",
           "2024 flood\n# a comment\n  0   1.5\n.25  \u22122\n1200 3d-3\n",
           "\"t\",\"q\"\n\"0\",\"1,5\"\n\"0,25\",\"-2\"\n\"1200\",\"0,003\"\n",
           "0 1,5\r0,25 -2\r1200 0,003\r", ",t,q,\n,0,+1.5,\n,0.25,-2,\n,\"1,200\",0.003,\n",
           "t,,q\n0,,1.5\n0.25,,-2\n1200,,0.003\n", "Station;17\nt;q\n1 200;0,003\n0,25;-2\n0;1,5\n",
           "t\t\tq\n0\t\t1.5\n0.250000\t-2\n1200\t\t0.003\n",
           "time (s)  flow\n   0    1.5\n0.25     -2\n1200  0.003\n",
           "# the flow at the weir\n0 1.5\n0.25       -2\n1200 0.003\n",
           "t\tq\n0\t\t\t1.5\n\t0.25\t-2\n1200\t0.003\n",
           "#t,q\n#STATION,17\n0,1.5\n#0.1,7\n#TODO!\n####\n0.25,-2\n1200,0.003\n"}) {
    const TableColumns table = table_in(bytes);
    EXPECT_THAT(table.knots, ElementsAre(0, 0.25, 1200)) << bytes;
    EXPECT_THAT(table.values, ElementsAre(1.5, -2, 0.003)) << bytes;
  }
  EXPECT_THAT(table_in("1.000,2.500\n2.000,3.125").values, ElementsAre(2.5, 3.125));
}

TEST(Tables, SayWhyTheyAreAmbiguousOrWrong) {
  for (const auto& [bytes, words] : std::vector<std::pair<std::string, std::string>>{
           {"t;q\n1;2,500\n2;3,125\n", "t.csv:2: has '2,500', which may be 2500 or 2.5"},
           {"t,q\n0,5,1,5\n1,5,2,5\n",
            "t.csv:2: has 4 columns, but a table has two. If some of its commas are decimal"},
           {"0;1.5\n1;2,5\n", "t.csv:2: has another decimal mark than line 1"},
           {"0,1\n1,2\n2,\n3,4\n", "t.csv:3: is '2,', but must be two numbers"},
           {"t,q\n0,\n1,2\n2,3\n", "t.csv:2: is '0,', but must be two numbers"},
           {"t,q\n0,n/a\n1,2\n2,3\n", "t.csv:2: is '0,n/a'"},
           {"t,q\nn/a,1\n1,2\n2,3\n",
            "t.csv:2: has 'n/a' and '1', so it may be a header or a row with a flaw"},
           {"t q\n0 NaN\n1 2\n2 3\n", "t.csv:2: is '0 NaN', but must be two numbers"},
           {"0,1\n1,2\n1,3\n", "t.csv:3: repeats 1"},
           {"0,1\n2,2\n1,3\n", "t.csv:3: has 1 after 2"},
           {"x,a,b\n0,1,\n0.5,,700\n1,3,\n", "t.csv:3: is '0.5,,700', whose numbers stand in other columns"},
           {"0;1;\n;0,5;700\n1;3;\n", "t.csv:2: is ';0,5;700', whose numbers stand in other columns"},
           {"0.125\t1\t\n0.5\t\t700\n1.000\t3\t\n",
            "t.csv:2: is '0.5  700', whose numbers stand in other columns"},
           {"x\ta\tb\n# m K K\n0\t1\n0.5\t\t700\n", "t.csv:4: is '0.5  700', whose numbers"},
           {"x a b\n0.0 1.0 \n0.5  700.0\n1.0 3.0 \n", "t.csv:3: is '0.5  700.0', whose numbers"},
           {"# x y\n0.0 nan\n0.5 1.0\n1.0 3.0\n", "t.csv:2: is '0.0 nan', but must be two numbers"},
           {"nan 2\n0.5 1\n1 3\n", "t.csv:1: has 'nan' and '2'"},
           {"0,2\n#N/A,\n1,3\n", "t.csv:2: has '#N/A'"},
           {"0;2\n#YOK;7\n1;3\n", "t.csv:2: has '#YOK'"},
           {"x    a    b\n0    1\n0.5       700\n1    3\n", "t.csv:3: is '0.5       700', whose numbers"},
           {"x,y\n0,1\n#DIV/0!,700\n1,3\n", "t.csv:3: has '#DIV/0!', which is a spreadsheet's error"},
           {"#N/A\t#N/A\n0\t2\n1\t3\n", "t.csv:1: has '#N/A'"},
           {"0;2\n#NV;7\n#WERT!;7\n1;3\n", "t.csv:2: has '#NV'"},
           {"0,2\n1,3\n#######,7\n", "t.csv:3: has '#######'"},
           {"0,2\n0.5,#NAME?\n1,3\n", "t.csv:2: is '0.5,#NAME?', but must be two numbers"},
           {"x,y\n0,10%\n1,30%\n", "t.csv:2: is '0,10%', with a percentage"},
           {"x;y\n0 %;1,5\n50 %;2\n", "t.csv:2: is '0 %;1,5', with a percentage"},
           {"x,y\n0,10 kg\n1,30 kg\n", "t.csv:3: is '1,30 kg', and no other line is two plain numbers"},
           {"0,1\n0,5\n1,7\n",
            "t.csv:2: repeats 0 in the first column. Keep one of the rows, or for a jump move one a little. "
            "If the first row is the header that pandas writes"},
           {"t,q\n0,1\n", "fewer than two rows"},
           {"", "fewer than two rows"}})
    EXPECT_THAT(complaint_of_table(bytes), HasSubstr(words));
}

TEST(Tables, SayWhenTheirFirstPointMayBeTheHeaderOfPandas) {
  std::vector<std::string> notes;
  const TableColumns table = parse_table("0,1\n0.6,5\n1,7\n", "t.csv", notes);
  EXPECT_THAT(table.values, ElementsAre(1, 5, 7));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("t.csv:1: is read as the point (0, 1)")));
  for (const std::string& plain : {to_csv(table), std::string("0.0,1\n0.6,5\n1,7\n")})
    EXPECT_EQ(table_in(plain).values, table.values);
}

TEST(Tables, SayWhereALineCouldBeReadInAnotherWay) {
  for (const auto& [bytes, words] : std::vector<std::pair<std::string, std::string>>{
           {"x y\n0\n1 2\n2 3\n", "t.csv:2: is taken for a title"},
           {"x,y\n0 m,1 K\n1,2\n2,3\n", "t.csv:2: is taken for a title"},
           {"1\t2\n2\t\t3\n", "t.csv:2: has other tabs"}}) {
    std::vector<std::string> notes;
    EXPECT_THAT(parse_table(bytes, "t.csv", notes).values, ElementsAre(2, 3));
    EXPECT_THAT(notes, ElementsAre(HasSubstr(words)));
  }
}

/// The values are those of SciPy's PchipInterpolator.
TEST(Tables, InterpolateAsOtherProgramsDoAndHoldTheirEnds) {
  const formula::Table table({0, 1, 3, 4, 7}, {0, 2, 3, 1, 1.5});
  EXPECT_NEAR(table(0.5), 1.2053571428571428, 1e-14);
  EXPECT_NEAR(table(2.25), 2.8342633928571423, 1e-14);
  EXPECT_NEAR(table(3.5), 2.0, 1e-14);
  EXPECT_NEAR(table(6), 1.1481481481481481, 1e-14);
  EXPECT_EQ(table(3), 3);
  EXPECT_EQ(table(-1), 0);
  EXPECT_EQ(table(9), 1.5);
}

TEST(Tables, NeverOvershootTheirData) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> any(0, 1);
  std::vector<double> knots{0};
  std::vector<double> values{0};
  for (int k = 0; k < 200; ++k)
    knots.push_back(knots.back() + std::pow(any(random), 3) + 1e-6),
        values.push_back(std::round(4 * any(random)));
  const formula::Table table(knots, values);
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
    for (int i = 0; i < 20; ++i) {
      const double rise = table(std::lerp(knots[k], knots[k + 1], (i + 1) / 20.0)) -
                          table(std::lerp(knots[k], knots[k + 1], i / 20.0));
      ASSERT_GE(rise * (values[k + 1] - values[k]), -1e-9);
    }
  }
}

TEST(Tables, AreFunctionsWithDerivativesAndBounds) {
  const Vocabulary vocabulary{
      .tables = {{"f", std::make_shared<formula::Table>(std::vector{0.0, 1.0, 1.01, 1.02, 3.0},
                                                        std::vector{0.0, 0.0, 5.0, 0.0, 1.0})}}};
  formula::Expression expression = read_formula("x * f(2 * t)", {"x", "t"}, vocabulary);
  const Function function(expression);
  EXPECT_DOUBLE_EQ(function(2, 0.505), 10);
  EXPECT_TRUE(function.roughness({1, 1}, {0.1, 1}).in(Function::kTime));
  EXPECT_FALSE(function.roughness({1, 1}, {0.6, 1}).in(Function::kTime));
  expression.term = derivative(expression.graph, expression.term, Function::kTime);
  EXPECT_NEAR(Function(expression)(2, 1), (function(2, 1 + 1e-6) - function(2, 1 - 1e-6)) / 2e-6, 1e-8);
}

}  // namespace

}  // namespace coppice::test
