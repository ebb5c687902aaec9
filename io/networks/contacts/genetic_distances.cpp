#include "io/networks/contacts/genetic_distances.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <tuple>
#include <unordered_map>

#include "io/tables/header_row.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view distance_keys =
    "snp distance dist snpdistance snpdist snpdistances snpcount differences";
constexpr std::string_view first_sample_keys =
    "from a id1 case1 casea sample1 samplea isolate1 isolatea patient1 patienta person1 seq1 sequence1";
constexpr std::string_view second_sample_keys =
    "to b id2 case2 caseb sample2 sampleb isolate2 isolateb patient2 patientb person2 seq2 sequence2";
constexpr std::string_view distance_remedy = "give the number of SNPs, or leave the cell empty";

class DistanceReader {
 public:
  DistanceReader(Importer& importer, const Table& table, const std::vector<LineList::Case>& cases,
                 const VertexIds& people)
      : importer_(importer), table_(table), cases_(cases), people_(people), finder_(table, &importer.roles) {
    for (std::size_t at = 0; at < cases.size(); ++at) case_of_.emplace(cases[at].id, id_at<CaseId>(at));
  }

  std::vector<GeneticDistance> read() {
    const std::size_t width = table_.names.size();
    std::vector<std::string> top = table_.names;
    if (!table_.has_names) top = first_row();
    const auto distance = table_.has_names ? finder_.take("snps", distance_keys) : std::nullopt;
    if (distance) {
      read_named_pairs(*distance);
    } else if (width == 3 && (find(top[0]) != no_id<CaseId> || find(top[1]) == no_id<CaseId>)) {
      // An id that is also a usual name of a column makes the first pair look like a header.
      if (table_.has_names && looks_numeric(top[2])) add_header_as_pair();
      read_pairs(0, 1, 2);
    } else if (width >= 3 && std::any_of(top.begin() + 1, top.end(), [&](const std::string& name) {
                 return find(name) != no_id<CaseId> || !near_miss(name).empty();
               })) {
      read_square(top);
    } else {
      table_.refuse(
          "it has no column 'snps', and no case in its header; give rows of two ids and their distance, or a "
          "square table with the cases' ids above and on the left");
    }
    return finish();
  }

 private:
  CaseId find(const std::string& id) const {
    auto found = case_of_.find(id);
    if (found == case_of_.end()) {
      const auto whole = whole_id(id);
      const VertexId person = people_.find(whole ? std::to_string(whole->bits) : id);
      if (person != no_id<VertexId>) found = case_of_.find(people_.text(person));
    }
    return found == case_of_.end() ? no_id<CaseId> : found->second;
  }
  std::string near_miss(const std::string& id) const {
    return people_.find(id) == no_id<VertexId> ? people_.near_miss(id) : "";
  }
  std::string unknown(const std::string& id) const {
    const std::string near = near_miss(id);
    return !near.empty() ? near
                         : in_quotes(id) + " is no case; use the ids of the cases, or remove its distances";
  }
  CaseId case_at(const Block& block, std::size_t row, std::size_t column) const {
    const std::string id = block.columns[column].spelling(row);
    const CaseId found = find(id);
    if (found == no_id<CaseId>) table_.refuse(block, row, column, unknown(id));
    return found;
  }
  CaseId case_in_header(const std::string& id, std::size_t column) const {
    const CaseId found = find(id);
    if (found == no_id<CaseId>)
      table_.refuse(fmt::format("in column {} of its first row, {}", column + 1, unknown(id)));
    return found;
  }

  std::vector<std::string> first_row() {
    for (std::size_t column = 0; column < table_.names.size(); ++column) finder_.mark_taken(column);
    std::vector<std::string> cells(table_.names.size());
    table_.scan(finder_.taken(), [&](const Block& block) {
      for (std::size_t column = 0; column < cells.size() && block.size > 0; ++column)
        cells[column] = block.columns[column].spelling(0);
      return block.size == 0;
    });
    return cells;
  }

  void add(CaseId one, CaseId other, double snps) {
    if (one != other && !std::isnan(snps))
      distances_.push_back({std::min(one, other), std::max(one, other), static_cast<float>(snps)});
  }
  void add_header_as_pair() {
    const Value snps = parse_value(table_.names[2]);
    if (snps.form != Value::Form::number || snps.number < 0)
      table_.refuse(
          fmt::format("{} in its first row is no distance; {}", in_quotes(table_.names[2]), distance_remedy));
    add(case_in_header(table_.names[0], 0), case_in_header(table_.names[1], 1), snps.number);
  }

  void read_named_pairs(std::size_t distance) {
    if (const std::vector<std::size_t> rest = finder_.left_over(); rest.size() == 2)
      return read_pairs(rest[0], rest[1], distance);
    const std::size_t first = finder_.require("source", first_sample_keys);
    read_pairs(first, finder_.require("target", second_sample_keys), distance);
  }

  void read_pairs(std::size_t first, std::size_t second, std::size_t distance) {
    for (const std::size_t column : {first, second, distance}) finder_.mark_taken(column);
    finder_.add_reading("a row for each pair");
    NumberColumn numbers = importer_.numbers(table_, distance, Measure::plain);
    importer_.scan(table_, finder_, "genetic distances", [&](Block& block) {
      const auto snps = numbers.read_within(block, 0, FLT_MAX, distance_remedy, true);
      for (std::size_t row = 0; row < block.size; ++row) {
        const CaseId one = case_at(block, row, first);
        add(one, case_at(block, row, second), snps[row]);
      }
    });
  }

  // Ids that are numbers make the first row look like data.
  void read_square(const std::vector<std::string>& top) {
    std::vector<std::pair<CaseId, NumberColumn>> columns;
    finder_.mark_taken(0);
    for (std::size_t column = 1; column < top.size(); ++column) {
      if (std::ranges::count(table_.ignored, column) > 0) continue;
      finder_.mark_taken(column);
      // A separator at the end of each line makes a column without a name.
      columns.emplace_back(top[column].empty() ? no_id<CaseId> : case_in_header(top[column], column),
                           importer_.numbers(table_, column, Measure::plain));
    }
    finder_.add_reading("a row and a column for each case");
    bool has_header_row = !table_.has_names;
    importer_.scan(table_, finder_, "genetic distances", [&](Block& block) {
      if (block.size > 0 && std::exchange(has_header_row, false)) {
        std::vector<std::size_t> below;
        for (std::size_t row = 1; row < block.size; ++row) below.push_back(row);
        block.keep(below);
      }
      std::vector<CaseId> of_row;
      for (std::size_t row = 0; row < block.size; ++row) of_row.push_back(case_at(block, row, 0));
      for (auto& [id, numbers] : columns) {
        const auto snps = numbers.read_within(block, 0, FLT_MAX, distance_remedy, true);
        for (std::size_t row = 0; row < block.size; ++row) {
          if (id == no_id<CaseId> && !std::isnan(snps[row]))
            table_.refuse(block, row, numbers.column(), "its column has no id; write the case's above it");
          add(id, of_row[row], snps[row]);
        }
      }
    });
  }

  std::vector<GeneticDistance> finish() {
    const auto key = [](const GeneticDistance& each) { return std::tuple(each.one, each.other, each.snps); };
    std::ranges::sort(distances_, {}, key);
    const auto are_equal = [&](const GeneticDistance& a, const GeneticDistance& b) {
      return key(a) == key(b);
    };
    distances_.erase(std::unique(distances_.begin(), distances_.end(), are_equal), distances_.end());
    const auto twice = std::ranges::adjacent_find(
        distances_, {}, [](const GeneticDistance& each) { return std::pair(each.one, each.other); });
    if (twice != distances_.end())
      table_.refuse(fmt::format("{} and {} are both {} and {} apart; keep one distance for each pair",
                                in_quotes(cases_[index_of(twice->one)].id),
                                in_quotes(cases_[index_of(twice->other)].id), twice[0].snps, twice[1].snps));
    if (distances_.empty())
      table_.refuse("it has no distance between two cases; add some, or leave out --snps");
    distances_.shrink_to_fit();
    return std::move(distances_);
  }

  Importer& importer_;
  const Table& table_;
  const std::vector<LineList::Case>& cases_;
  const VertexIds& people_;
  ColumnFinder finder_;
  std::unordered_map<std::string, CaseId> case_of_;
  std::vector<GeneticDistance> distances_;
};

}  // namespace

std::vector<GeneticDistance> read_genetic_distances(Importer& importer, const Table& table,
                                                    const std::vector<LineList::Case>& cases,
                                                    const VertexIds& people) {
  return DistanceReader(importer, table, cases, people).read();
}

}  // namespace pathmill
