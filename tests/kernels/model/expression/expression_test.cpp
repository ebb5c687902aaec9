#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <string>

#include "kernels/model/expression/bound.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

NamedColumn texts(const std::string& name, std::initializer_list<const char*> cells) {
  TextColumnBuilder builder(name);
  for (const char* cell : cells) builder.append(cell);
  return std::move(builder).finish();
}

EdgeTable four_roads() {
  EdgeTable edges;
  edges.source = edges.target = IdVector<RowId, VertexId>(4);
  edges.cost = {{1}, {2}, {3}, {4}};
  edges.time = {{60}, {90}, {0}, {30}};
  edges.columns.set(number_column("toll", {0, 2, NAN, 5}));
  edges.columns.set(number_column("len (m)", {10, 3, 7, NAN}));
  edges.columns.set(number_column("ferry", {0, 0, 1, 0}));
  edges.columns.set(number_column("maxheight", {NAN, NAN, NAN, NAN}));
  edges.columns.set(texts("highway", {"motorway", "trunk", "", "7.0"}));
  edges.columns.set(texts("name", {"Rock or Roll", "O'Brien and Sons", "Old Tunnel (a=b)", "'t Zandt"}));
  return edges;
}

std::string digits_of(const IdVector<RowId, std::uint8_t>& passed) {
  std::string digits;
  for (const std::uint8_t flag : passed) digits += flag != 0 ? '1' : '0';
  return digits;
}

std::string rows_passing(const std::string& text) {
  const EdgeTable edges = four_roads();
  return digits_of(BoundTest(parse_test(text), edges).all_rows());
}

template <class Use>
std::string mistake_of(const Use& use) {
  try {
    use();
  } catch (const ExpressionError& error) {
    return error.what();
  }
  return "none";
}

TEST(Predicate, ReadsTestsAsPeopleWriteThem) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"toll > 0", "0101"},
      {"toll!=2", "1011"},
      {"toll<=2", "1100"},
      {"Toll == 5 OR cost<2", "1001"},
      {"toll > 0 or cost = 3 and time > 0", "0101"},
      {"(toll > 0 or cost = 3)and(time < 40)", "0011"},
      {"not (toll > 0)", "1010"},
      {"len (m) < 5", "0100"},
      {"(len (m) < 5 or len > 9)", "1100"},
      {"'len (m)' >= 7", "1010"},
      {"highway in (motorway, trunk)", "1100"},
      {"highway not in ('motorway',7)", "0110"},
      {"highway = '7'", "0000"},
      {"highway = ''", "0010"},
      {"toll in (5, 0, 9)", "1001"},
      {"name contains \"Tunnel\"", "0010"},
      {"name contains 'a=b' or highway in (trunk)", "0110"},
      {"name not contains o", "0011"},
      {"name != 'Rock or Roll'", "0111"},
      {"name = \"O'Brien and Sons\" or toll = 0", "1100"},
      {"name contains O'Brien", "0100"},
      {"name = 'O''Brien and Sons' or name = \"'t Zandt\"", "0101"},
      {"not toll > 0 and not not cost < 3", "1000"},
      {"ferry = yes", "0010"},
      {"highway\u00A0in\u00A0(motorway,\u00A0trunk)", "1100"},
      {"\u00A0toll\u00A0>\u00A04\u00A0or\u00A0highway =\u00A0motorway\u00A0", "1001"},
      {"maxheight < 3.8 or maxheight = low", "0000"},
  };
  for (const auto& [text, rows] : cases) EXPECT_EQ(rows_passing(text), rows) << text;
}

TEST(Predicate, NamesThePlaceOfAMistake) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "1: a column's name is missing"},
      {"toll >", "7: a value is missing"},
      {"toll => 1", "6: one of <"},
      {"ferry and toll > 0", "7: one of <"},
      {"toll > 0 && cost < 1", "10: '&' cannot"},
      {"cost > 0 and (toll > 0", "14: this bracket is never closed"},
      {"(toll > 0))", "11: this bracket was never opened"},
      {"highway in (a, b", "12: this bracket is never closed"},
      {"name contains \"Tun", "15: this quote"},
      {"name = é or tol > 0", "13: the network has no column 'tol'"},
      {"toll > 3.8m", "8: 'toll' holds numbers"},
      {"highway > 3", "11: 'highway' cannot be compared by size"},
      {"highway = motorway or trunk", "28: one of <"},
      {"highway = 'motorway' or 'trunk'", "32: one of <"},
      {"highway in (motorway or trunk)", "22: commas separate"},
      {"name = Old Tunnel (north)", "19: '(' cannot"},
      {"name = OR", "8: a value is missing"},
      {"name = 't Zandt", "8: this quote"},
      {"len (km) > 2", "1: the network has no column"},
      {std::string(33, '(') + "toll > 0" + std::string(33, ')'), "33: brackets nest more than 32"},
      {std::string(300'000, '('), "200001: it is longer"},
  };
  for (const auto& [text, start] : cases) {
    const std::string& tried = text;
    const std::string message = mistake_of([&] { rows_passing(tried); });
    EXPECT_TRUE(message.starts_with("at character " + start)) << text.substr(0, 80) << ": " << message;
  }
  EXPECT_EQ(rows_passing(std::string(32, '(') + "toll > 0" + std::string(32, ')')), "0101");
}

// Writes a random test with as few brackets as its meaning needs, and works that meaning out on the way.
struct RandomTest {
  std::string text;
  std::array<bool, 4> passes{};
  bool has_open_or = false;
};

RandomTest random_test(Random& random, const EdgeTable& edges, int depth) {
  RandomTest test;
  if (depth == 0 || random.chance(0.2)) {
    const std::string name = random.chance(0.5) ? "toll" : "len (m)";
    const std::size_t sign = random.below(6);
    const std::uint64_t whole = random.below(8);
    const auto value = static_cast<double>(whole);
    test.text = name + std::array{" < ", "<=", " > ", ">=", " = ", "!="}[sign] + std::to_string(whole);
    for (std::size_t row = 0; row < 4; ++row) {
      const double cell = edges.columns.find(name)->numbers[row];
      test.passes[row] = std::array{(cell < value), cell <= value, (cell > value),
                                    cell >= value,  cell == value, cell != value}[sign];
    }
    return test;
  }
  const RandomTest left = random_test(random, edges, depth - 1);
  const RandomTest right = random_test(random, edges, depth - 1);
  test.has_open_or = random.chance(0.5);
  const auto formatted = [&](const RandomTest& part) {
    return (part.has_open_or && !test.has_open_or) || random.chance(0.2) ? "(" + part.text + ")" : part.text;
  };
  test.text = formatted(left) + (test.has_open_or ? " or " : " and ") + formatted(right);
  for (std::size_t row = 0; row < 4; ++row)
    test.passes[row] =
        test.has_open_or ? left.passes[row] || right.passes[row] : left.passes[row] && right.passes[row];
  if (random.chance(0.8)) return test;
  for (bool& passes : test.passes) passes = !passes;
  return {"not (" + test.text + ")", test.passes};
}

TEST(Predicate, RandomTestsMeanWhatTheyWereBuiltToMean) {
  const EdgeTable edges = four_roads();
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const RandomTest expected = random_test(random, edges, 4);
    const BoundTest test(parse_test(expected.text), edges);
    for (const RowId row : edges.source.ids())
      ASSERT_EQ(test.passes(row), expected.passes[index_of(row)]) << expected.text;
  }
}

TEST(Predicate, AContactPassesIfTheWholeTestHoldsWithEitherPerson) {
  ContactTable contacts;
  contacts.source = {VertexId{0}, VertexId{1}, VertexId{2}};
  contacts.target = {VertexId{1}, VertexId{2}, VertexId{0}};
  contacts.time = {{10}, {20}, {30}};
  VertexTable people;
  people.columns.set(texts("class", {"PC", "MP", "MP"}));
  people.columns.set(number_column("age", {40, 17, 40}));
  const auto passing = [&](const char* text) {
    contacts.read_time = [](std::string_view time) {
      return time == "noon" ? std::optional(15.0) : std::nullopt;
    };
    return digits_of(BoundTest(parse_test(text), contacts, people).all_rows());
  };
  EXPECT_EQ(passing("class = PC"), "101");
  EXPECT_EQ(passing("class = PC and time > noon"), "001");
  EXPECT_EQ(passing("class = PC and age < 18"), "000");
}

TEST(ColumnSum, AddsColumnsAndConstants) {
  const EdgeTable edges = four_roads();
  const auto values = [&](const char* text) -> std::vector<double> {
    return BoundSum(parse_sum(text), edges).all_rows();
  };
  EXPECT_EQ(values("cost + time/60"), (std::vector<double>{2, 3.5, 3, 4.5}));
  EXPECT_EQ(values("-toll + 2*len (m) + 100"), (std::vector<double>{120, 104, 114, 95}));
  EXPECT_EQ(values("3*hops + -1e0*'cost'"), (std::vector<double>{2, 1, 0, -1}));
  EXPECT_EQ(values("2*(cost + time)/(1 + 3)"), (std::vector<double>{30.5, 46, 1.5, 17}));
  EXPECT_EQ(values("100 - (toll - (len (m) + 1)*2)"), (std::vector<double>{122, 106, 116, 97}));
  const ColumnSum sum = parse_sum("cost + 0.5*Time + time/4");
  EXPECT_EQ(sum.factor_of("time"), 0.75);
  EXPECT_EQ(sum.without("time").canonical(), parse_sum("1.0*'cost'").canonical());
  for (const auto& [text, start] :
       std::vector<std::pair<const char*, std::string>>{{"cost +", "7: a column or"},
                                                        {"cost*time", "6: a column can"},
                                                        {"cost/0", "6: it divides"},
                                                        {"2 cost", "3: +, -"},
                                                        {"2*(cost + time", "3: this bracket"},
                                                        {"cost (toll + 1)", "6: only a unit"},
                                                        {"(cost + 1)*(time + 1)", "12: a column can"},
                                                        {"1/(cost + 1)", "3: a number must"},
                                                        {"cost + name", "8: 'name' holds text"},
                                                        {"energy", "1: the network has no"}}) {
    const char* const tried = text;
    EXPECT_TRUE(mistake_of([&] { values(tried); }).starts_with("at character " + start)) << text;
  }
}

TEST(Columns, TheHashFollowsTheValuesOfTheNamedColumnsAlone) {
  Network network;
  network.edges = four_roads();
  const std::vector<std::string> names = {"highway", "cost"};
  const std::uint64_t before = hash_of_columns(network, names);
  network.edges->columns.set(number_column("toll", {1, 1, 1, 1}));
  EXPECT_EQ(hash_of_columns(network, names), before);
  network.edges->columns.set(texts("highway", {"trunk", "motorway", "", "7.0"}));
  EXPECT_NE(hash_of_columns(network, names), before);
  EXPECT_EQ(hash_of_columns(network, std::vector<std::string>{"cost"}), 0U);
}

}  // namespace
}  // namespace pathmill
