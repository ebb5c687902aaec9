#include "io/networks/contacts/lab_tests.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/networks/contacts/test_result.hpp"
#include "io/networks/import/time_checks.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/ids/id_cell.hpp"

namespace pathmill {
namespace {

constexpr std::string_view test_date_keys =
    "time datetime testdate swabdate sampledate specimendate collectiondate collected datecollected "
    "dateoftest "
    "sampled taken";

}  // namespace

std::vector<std::pair<std::string, VertexId>> people_in(const Table& table, const Block& block,
                                                        std::size_t column, const VertexIds& known) {
  IdColumnBuilder builder;
  builder.add_all(table, block, column);
  const IdColumn ids = builder.finish();
  std::vector<std::pair<std::string, VertexId>> people;
  for (std::size_t row = 0; row < block.size; ++row) {
    if (ids.is_blank(row))
      table.refuse(block, row, column, "a person needs an id; give one, or remove the row");
    const VertexId person = known.find(ids, row);
    people.emplace_back(person == no_id<VertexId> ? ids.text(row) : known.text(person), person);
    if (person != no_id<VertexId>) continue;
    if (const std::string problem = known.near_miss(people.back().first); !problem.empty())
      table.refuse(block, row, column, problem);
  }
  return people;
}

std::map<std::string, TestedPerson> read_lab_tests(Importer& importer, const NamedNetwork& named,
                                                   const Table& table) {
  require_names(table);
  ColumnFinder finder(table, &importer.roles);
  const std::size_t id_column = finder.require("id", case_id_keys);
  DayColumn dates(importer, table, finder.require("date", test_date_keys),
                  DayColumn::Midnights::are_days_if_all);
  const std::size_t result_column = finder.require("result", result_keys);

  std::map<std::string, TestedPerson> tested;
  std::vector<double> times;
  std::size_t unsettled = 0;
  std::size_t matched = 0;
  importer.scan(table, finder, "tests", [&](Block& block) {
    const auto people = people_in(table, block, id_column, named.vertex_ids);
    const auto days = dates.read_finite(block, "give the day on which the sample was taken", true);
    for (std::size_t row = 0; row < block.size; ++row) {
      const auto& [id, person] = people[row];
      matched += person != no_id<VertexId> ? 1U : 0U;
      const std::string text = block.columns[result_column].spelling(row);
      const TestResult result = parse_test_result(text);
      if (result == TestResult::unreadable)
        table.refuse(block, row, result_column,
                     in_quotes(text) + " is no result; write positive, negative or inconclusive");
      if (result == TestResult::unsettled) {
        ++unsettled;
        continue;
      }
      if (std::isnan(days[row].first))
        table.refuse(block, row, dates.numbers().column(),
                     "a result needs its date; give one, or remove the row");
      times.push_back(days[row].first);
      TestedPerson& own = tested[id];
      own.person = person;
      if (result == TestResult::negative) {
        own.negatives.push_back(days[row].first);
      } else if (!(own.first_positive.first < days[row].first)) {
        own.first_positive = {days[row].first, std::fmin(own.first_positive.last, days[row].last)};
      }
    }
  });
  // A laboratory serves other wards too, so only a table without any match is suspect.
  importer.report_matches(table, matched, importer.scanned_rows, "a person of the contacts", 0);
  if (unsettled > 0)
    importer.note(
        fmt::format("{}: left out {} without a clear result", table.label, counted(unsettled, "test")));
  const std::string warning =
      check_times_against_contacts({table, "date", dates.numbers().form(), times}, named, importer.scale);
  if (!warning.empty()) importer.warn(warning);
  for (auto& [id, own] : tested) {
    const double positive = own.first_positive.first;
    std::erase_if(own.negatives, [&](double time) { return time >= positive; });
    std::sort(own.negatives.begin(), own.negatives.end());
  }
  return tested;
}

}  // namespace pathmill
