#include "io/document/document.hpp"

#include <gmock/gmock.h>

#include "io/errors.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

std::string content(const std::string& bytes) {
  try {
    return parse_document(bytes, "file").to_text();
  } catch (const InputError& error) {
    return error.what();
  }
}

void expect_contents(const std::vector<std::pair<std::string, std::string>>& documents) {
  for (const auto& [bytes, expected] : documents) EXPECT_EQ(content(bytes), expected) << bytes;
}

TEST(Yaml, RefusesAnUnclosedQuoteOnItsOwnLine) {
  for (const char* rest :
       {"title: \"My study\nvary:\n  k: [1, 2]\n", "title: 'My study\nvary: 1", "title: \"last",
        "title: 'it''s\n", "title: \"a\\\"\n", "title: \"one\nname: \"two\"\n", "title: \"one\nname: two\"\n",
        "title: 'one\nname: 2 # the runs'\n", "title: &a \"x\n", "title: {a: \"x, b: 1}\nc: 2\n",
        "title: [\"x\n", "title: \"Errors of “SI(1)”", "title: [{a: \"b}, {a: “c”}, {a: d}]"}) {
    EXPECT_THAT(content(std::string("case: a.yaml\n") + rest),
                AllOf(StartsWith("file:2: title"), HasSubstr("quote that is not closed")))
        << rest;
  }
  EXPECT_THAT(content("series:\n  - name: \"a\n  - name: b\"\n"), StartsWith("file:2"));
}

TEST(Yaml, TakesQuotesThatOpenNothing) {
  expect_contents({{"a: 5\" pipe # it's\nb: Burgers' front", "{a: 5\" pipe, b: Burgers' front}"},
                   {"a: one\n  'two\nb: 1", "{a: one 'two, b: 1}"},
                   {"a: >-\n  \"one\n\n  'two\nb: '''c'''", "{a: \"one\n'two, b: 'c'}"},
                   {"a: \"x < 1 ?\n  b: c\"\nd: ''", "{a: x < 1 ? b: c, d: }"},
                   {"a: \"1 +\n2\"", "{a: 1 + 2}"},
                   {"a:\n  b: \"x ?\n  1: 0\n- x\"", "{a: {b: x ? 1: 0 - x}}"},
                   {"&k a: b\n  \"c", "{a: b \"c}"},
                   {"{\"a\":\"b\",\n\"c\": [\"d\"]}", "{a: b, c: [d]}"}});
}

TEST(Yaml, KeepsTypographyWithinAValue) {
  expect_contents(
      {{"a: 'Burgers’ front'", "{a: Burgers’ front}"},
       {"a: \"The “best”: run\"", "{a: The “best”: run}"},
       {"a: “this” and “that”\nb: ‘Tis – so\nc: – 1", "{a: “this” and “that”, b: ‘Tis – so, c: – 1}"},
       {"a: runs\u00A01–3/base.yaml", "{a: runs\u00A01–3/base.yaml}"},
       {"a: Run\u00A0#3\u00A0:\u00A0b", "{a: Run\u00A0#3\u00A0:\u00A0b}"},
       {"a: “C:\\dir”\nb: ‘Sod’ for Burgers’", "{a: “C:\\dir”, b: ‘Sod’ for Burgers’}"},
       {"a: [{b: ’90s}, {b: ours’}]", "{a: [{b: ’90s}, {b: ours’}]}"},
       {"a: Burgers\x92 front", "{a: Burgers’ front}"},
       {std::string("a\0:\0 \0\x35\xD8\x08\xDF", 10), "{a: 𝜈}"}});
}

TEST(Yaml, TakesTypographyAsPunctuation) {
  expect_contents({{"a: “x < 0 ? 1 : 0”  # note\nb: ‘front’", "{a: x < 0 ? 1 : 0, b: front}"},
                   {"a: {b: “max(x, 0)”, “c”: “1\"}\nd: \"2”", "{a: {b: max(x, 0), c: 1}, d: 2}"},
                   {"a:\n\u00A0\u00A0b:\u00A01\u00A0# note\nc:\n– 2\n– 3\u00A0", "{a: {b: 1}, c: [2, 3]}"}});
}

TEST(Yaml, MergesMaps) {
  expect_contents({{"a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}", "{a: {x: 1, y: 2}, b: {y: 3, x: 1}}"},
                   {"<<: [{x: 1}, {x: 2, <<: {y: 3}}]\nz: 4", "{x: 1, y: 3, z: 4}"},
                   {"'<<': 1", "{<<: 1}"}});
  EXPECT_THAT(content("<<: {x: 1, x: 2}"), HasSubstr("x: is repeated"));
  EXPECT_THAT(content("a:\n  <<: 5"), AllOf(StartsWith("file:2: a.<<"), HasSubstr("map")));
}

TEST(Xml, RefusesAnUndefinedEntityWhereverItStands) {
  for (const std::string head : {"\n", "<!DOCTYPE ParameterList SYSTEM 'parameters.dtd'>\n"}) {
    for (const char* tag :
         {"<Parameter name='a' value='1e&minus;3'/>", "<Parameter name='&minus;a' value='1'/>", "&minus;"}) {
      EXPECT_THAT(content(head + "<ParameterList>" + tag + "</ParameterList>"),
                  AllOf(StartsWith("file:2"), HasSubstr("&minus;")));
    }
    EXPECT_EQ(content(head + "<ParameterList><!-- &a; --><Parameter name='a' value='x &lt; &#49; &amp;&amp; "
                             "1'/></ParameterList>"),
              "{a: x < 1 && 1}");
  }
  EXPECT_THAT(content("<!DOCTYPE a SYSTEM 'a.dtd' [<!ATTLIST Parameter value CDATA '&minus;1'>]>"
                      "<ParameterList><Parameter name='a'/></ParameterList>"),
              HasSubstr("&minus;"));
}

TEST(Xml, TakesTypographyInValuesAndAsPunctuation) {
  expect_contents(
      {{"<ParameterList><Parameter name='a' value='Burgers’ – front'/></ParameterList>",
        "{a: Burgers’ – front}"},
       {"<ParameterList><Parameter name='a' value='\u00A0{0, 1}'/></ParameterList>", "{a: [0, 1]}"},
       {"<ParameterList>\u00A0<Parameter name=“a” value=“1”/></ParameterList>", "{a: 1}"}});
}

}  // namespace
}  // namespace coppice::test
