#include "io/networks/contacts/line_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "io/files/errors.hpp"
#include "io/networks/contacts/genetic_distances.hpp"
#include "io/networks/contacts/lab_tests.hpp"
#include "io/networks/contacts/onset_rule.hpp"
#include "io/networks/contacts/test_result.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/networks/import/time_checks.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view onset_keys =
    "onsetdate dateonset dateofonset symptomonset symptomonsetdate dateofsymptomonset onsettime";

// Cases whose cells in the column are equal get one group.
void group_cases(const NamedColumn& column, OutbreakEvidence& evidence) {
  std::map<double, GroupId> groups;
  for (CaseEvidence& each : evidence.cases) {
    const std::size_t row = index_of(each.person);
    if (each.person == no_id<VertexId> || column.is_blank(row)) continue;
    const double cell =
        column.is_text() ? static_cast<double>(index_of(column.codes[row])) : column.numbers[row];
    each.group = groups.try_emplace(cell, id_at<GroupId>(groups.size())).first->second;
  }
}

class LineListReader {
 public:
  LineListReader(NamedNetwork& named, const Table& table, const LineListOptions& options)
      : named_(named),
        options_(options),
        importer_(importer_for(named, options)),
        rule_(options, importer_.scale),
        table_(&table) {}

  // Without `has_rows` the table only stands in for a list.
  LineList read(bool has_rows) {
    if (!options_.tests.empty()) tests_ = read_lab_tests(importer_, named_, *open(options_.tests, "tests"));
    require_names(*table_);
    ColumnFinder finder(*table_, &importer_.roles);
    id_column_ = finder.require("id", finder.has("id", case_id_keys) ? case_id_keys : usual::patient_number);
    if (const auto column = finder.take("onset", onset_keys)) onsets_.emplace(importer_, *table_, *column);
    if (rule_.is_given() && !onsets_ && options_.tests.empty()) {
      finder.refuse_missing(
          "no column 'onset'",
          "--incubation, --infectious-before and --infectious-after count from it, so rename one");
    }
    result_column_ = finder.take("result", result_keys);
    PersonLimits limits(importer_, *table_, finder);
    if (!result_column_) find_other_results(finder);
    std::vector<std::size_t> structural = finder.taken();
    if (result_column_) std::erase(structural, *result_column_);
    FurtherColumns further(importer_, *table_, finder,
                           {structural, fmt::format("id {}", PersonLimits::keys), ""});
    if (has_rows) {
      importer_.scan(*table_, finder, "cases", [&](Block& block) {
        further.append(block);
        limits.append(block);
        add_rows(block, limits);
      });
    }
    const Columns columns = further.finish();
    check_onsets();
    limits.check_times(importer_, named_);
    limits.store(people_, named_.network);
    share_columns(columns);
    add_tested_people(limits);
    list_.columns = columns.select_rows(case_rows_);

    report_strangers();
    if (!options_.snps.empty())
      list_.evidence.distances =
          read_genetic_distances(importer_, *open(options_.snps, "snps"), list_.cases, named_.vertex_ids);
    importer_.roles.refuse_unused();
    rule_.describe(list_.evidence);
    apply_model_options(options_.model, importer_.scale, list_.evidence);
    compute_hashes(named_);
    list_.notes = std::move(importer_.named.notes);
    list_.warnings = std::move(importer_.named.warnings);
    return std::move(list_);
  }

 private:
  using Limit = PersonLimits::Limit;

  static Importer importer_for(const NamedNetwork& named, const LineListOptions& options) {
    ImportOptions result;
    result.column_roles = options.column_roles;
    result.text = options.text;
    result.keeps_all_edge_columns = true;
    Importer importer(result);
    importer.scale = TimeScale(named.time_frame);
    return importer;
  }

  std::unique_ptr<Table> open(const std::string& path, std::string_view usual_path) const {
    return open_table(path, usual_path, table_hints(options_.text, &importer_.roles));
  }

  void find_other_results(const ColumnFinder& finder) {
    for (const std::size_t column : finder.left_over()) {
      const std::vector<std::string> words = words_of(table_->names[column]);
      const auto is_telling = [](const std::string& word) {
        return is_one_of(word, "result results test tested pcr lft antigen swab culture lab status outcome");
      };
      if (std::ranges::any_of(words, is_telling)) other_results_.push_back(column);
    }
  }

  // An empty or open result leaves a case a case, since it is on the list.
  bool is_negative(const Block& block, std::size_t row) const {
    for (const std::size_t column : other_results_) {
      const Cells& cells = block.columns[column];
      // "no" and 0 may answer any question.
      if (cells.type != CellType::text || row >= cells.texts.size() ||
          parse_test_result(cells.texts[row]) != TestResult::negative ||
          parse_value(cells.texts[row]).form != Value::Form::unreadable || trimmed(cells.texts[row]) == "-")
        continue;
      table_->refuse(
          block, row, column,
          fmt::format("{0} may mean that this is no case; if so give --column result={1}, and else "
                      "--ignore {1}",
                      in_quotes(cells.texts[row]), in_quotes(table_->names[column])));
    }
    if (!result_column_) return false;
    const std::string text = block.columns[*result_column_].spelling(row);
    const TestResult result = parse_test_result(text);
    if (result == TestResult::unreadable) {
      table_->refuse(block, row, *result_column_,
                     fmt::format("{} is no result; write positive or negative, or leave the column out with "
                                 "--ignore {}",
                                 in_quotes(text), in_quotes(table_->names[*result_column_])));
    }
    return result == TestResult::negative;
  }

  void add_rows(const Block& block, PersonLimits& limits) {
    std::vector<DayColumn::Span> onsets;
    if (onsets_) std::ranges::copy(onsets_->read(block), std::back_inserter(onsets));
    onsets.resize(block.size, {not_given, not_given});
    limits.rows.resize(people_.size() + block.size, PersonLimits::no_limits());
    const auto people = people_in(*table_, block, id_column_, named_.vertex_ids);
    for (std::size_t row = 0; row < block.size; ++row) {
      const auto& [id, person] = people[row];
      const std::size_t list_row = people_.size();
      people_.push_back(person);
      if (is_negative(block, row)) {
        ++negative_rows_;
        continue;
      }
      if (!seen_.insert(id).second)
        table_->refuse(block, row, id_column_,
                       fmt::format("the case {} has two rows; keep one", in_quotes(id)));
      if (is_after_the_stays(onsets[row].first))
        table_->refuse(block, row, onsets_->numbers().column(), after_the_stays("the onset"));
      add_case(id, person, onsets[row], limits.rows[list_row]);
      limits.check(limits.rows[list_row], block, row);
      has_idle_onset_ |=
          !std::isnan(onsets[row].first) && !limits.is_case(list_row) && person != no_id<VertexId>;
      case_rows_.push_back(list_row);
    }
  }

  bool is_after_the_stays(double time) const {
    return named_.known_until && time > named_.known_until->value;
  }
  std::string after_the_stays(std::string_view what) const {
    return fmt::format(
        "{} is after {}, and stays without an end are known to last only until then; import the stays with "
        "--as-of DATE",
        what, format_instant(named_.known_until.value(), named_.contact_time_form, named_.time_frame));
  }

  // Fills the windows that the row does not state with the network's.
  void inherit_windows(VertexId person, PersonLimits::Row& limits) const {
    const VertexTable& people = named_.network.vertices;
    for (const auto& [limit, known] : {std::pair{Limit::infected_from, &people.infected_from},
                                       {Limit::infected_by, &people.infected_by},
                                       {Limit::infectious_from, &people.infectious_from},
                                       {Limit::infectious_until, &people.infectious_until}}) {
      double& cell = limits[index_of(limit)];
      if (std::isnan(cell) && person != no_id<VertexId> && !known->empty()) cell = (*known)[person].value;
    }
  }

  // Applies the last negative test that does not contradict what else is known. Returns the earliest onset
  // that it leaves, or NaN without one.
  double apply_negatives(const TestedPerson& tested, double latest_onset, PersonLimits::Row& limits) {
    for (auto test = tested.negatives.rbegin(); test != tested.negatives.rend(); ++test) {
      const double onset = rule_.earliest_onset_after(*test);
      const double infection = rule_.earliest_infection_for(onset);
      if (onset >= latest_onset || infection >= limits[index_of(Limit::infected_by)]) {
        ++overruled_tests_;
        continue;
      }
      limits[index_of(Limit::infected_from)] = std::fmax(limits[index_of(Limit::infected_from)], infection);
      ++list_.people_with_negative_tests;
      return onset;
    }
    return not_given;
  }

  void add_case(const std::string& id, VertexId person, DayColumn::Span onset, PersonLimits::Row& limits) {
    inherit_windows(person, limits);
    CaseEvidence known{.person = person,
                       .states_infectious_from = !std::isnan(limits[index_of(Limit::infectious_from)]),
                       .states_infectious_until = !std::isnan(limits[index_of(Limit::infectious_until)])};
    LineList::Case listed{id, person, {onset.first}, onset.last > onset.first};
    const auto tested = tests_.find(id);
    const DayColumn::Span positive =
        tested == tests_.end() ? DayColumn::Span{not_given, not_given} : tested->second.first_positive;
    if (std::isnan(onset.first) && !std::isnan(positive.first)) {
      onset = rule_.onset_before(positive);
      listed = {id, person, {positive.first - rule_.mean_delay()}, positive.last > positive.first, true};
      if (person != no_id<VertexId> && is_after_the_stays(onset.first))
        throw InputError(options_.tests + ": " + after_the_stays("the positive test of " + in_quotes(id)));
    }
    if (tested != tests_.end())
      onset.first = std::fmax(onset.first, apply_negatives(tested->second, onset.last, limits));
    rule_.apply(onset, limits);
    // Whenever the symptoms came, the infection was there by the first positive test.
    if (!(positive.last <= limits[index_of(Limit::infected_from)]))
      limits[index_of(Limit::infected_by)] = std::fmin(limits[index_of(Limit::infected_by)], positive.last);
    known.onset_from = {std::fmax(onset.first, -HUGE_VAL)};
    known.onset_until = {std::fmin(onset.last, HUGE_VAL)};
    list_.evidence.cases.push_back(known);
    list_.cases.push_back(std::move(listed));
  }

  // Those whom the list does not name as cases.
  void add_tested_people(PersonLimits& limits) {
    std::vector<VertexId> people;
    limits.rows.clear();
    for (const auto& [id, tested] : tests_) {
      const bool is_positive = !std::isnan(tested.first_positive.first);
      if (seen_.contains(id) || (!is_positive && tested.person == no_id<VertexId>)) continue;
      people.push_back(tested.person);
      PersonLimits::Row& own = limits.rows.emplace_back(PersonLimits::no_limits());
      if (!is_positive) {
        inherit_windows(tested.person, own);
        apply_negatives(tested, not_given, own);
        continue;
      }
      add_case(id, tested.person, {not_given, not_given}, own);
      case_rows_.push_back(no_row);
      if (own[index_of(Limit::infected_from)] > own[index_of(Limit::infected_by)] ||
          own[index_of(Limit::infectious_from)] > own[index_of(Limit::infectious_until)])
        throw InputError(
            fmt::format("{}: the positive test of {} does not fit their stated limits; correct one of them",
                        options_.tests, in_quotes(id)));
    }
    limits.store(people, named_.network);
    if (overruled_tests_ > 0)
      importer_.note(fmt::format("{}: left out {} after a known onset or infection", options_.tests,
                                 counted(overruled_tests_, "negative test")));
  }

  void report_strangers() {
    std::vector<std::string> strangers;
    for (const LineList::Case& each : list_.cases) {
      if (each.person == no_id<VertexId>) strangers.push_back(each.id);
    }
    if (negative_rows_ > 0)
      importer_.note(
          fmt::format("{}: {} rows have a negative result, and are no cases", table_->label, negative_rows_));
    if (list_.cases.empty())
      table_->refuse(options_.tests.empty()
                         ? "it lists no case; add a row for each"
                         : "it lists no case, and no test is positive; add a row for each case");
    if (strangers.size() == list_.cases.size()) {
      table_->refuse(fmt::format(
          "none of its cases, such as {}, is in the contact data; check that both use the same ids",
          in_quotes(strangers.front())));
    }
    if (strangers.empty()) return;
    importer_.warn(fmt::format("{}: not in the contact data, and so linked to nobody: {}", table_->label,
                               some_ids(strangers)));
  }

  void check_onsets() {
    if (!onsets_) return;
    if (has_idle_onset_) {
      table_->refuse(
          fmt::format("nothing says what its onsets mean, so a later case could lead to an earlier one; give "
                      "--incubation, "
                      "--infectious-before or --infectious-after, or leave them out with --ignore {}",
                      in_quotes(table_->names[onsets_->numbers().column()])));
    }
    std::vector<double> onsets;
    for (const LineList::Case& each : list_.cases) onsets.push_back(each.onset.value);
    if (const auto unknown = std::ranges::count_if(onsets, [](double onset) { return std::isnan(onset); })) {
      importer_.note(fmt::format("{}: {} of {} cases have no onset, which limits nothing", table_->label,
                                 unknown, onsets.size()));
    }
    const std::string warning = check_times_against_contacts(
        {*table_, "onset", onsets_->numbers().form(), onsets}, named_, importer_.scale);
    if (!warning.empty()) importer_.warn(warning);
  }

  // The list's cells override those of the people's own column, but its empty ones do not.
  void share_columns(const Columns& columns) {
    Network& network = named_.network;
    for (const Columns::Shared& column : columns) {
      const NamedColumn both = stacked_column(network.vertices.columns.find(column->name),
                                              network.vertex_count, column.get(), people_.size());
      std::vector<std::size_t> rows(network.vertex_count);
      std::iota(rows.begin(), rows.end(), std::size_t{0});
      for (std::size_t row = 0; row < people_.size(); ++row) {
        if (people_[row] != no_id<VertexId> && !column->is_blank(row))
          rows[index_of(people_[row])] = network.vertex_count + row;
      }
      network.vertices.columns.set(select_rows(both, rows));
    }
  }

  NamedNetwork& named_;
  const LineListOptions& options_;
  Importer importer_;
  OnsetRule rule_;
  const Table* table_;
  std::size_t id_column_ = 0;
  std::optional<DayColumn> onsets_;
  std::optional<std::size_t> result_column_;
  std::vector<std::size_t> other_results_;  // columns that may hold results under another name
  std::vector<VertexId> people_;            // for each row
  std::vector<std::size_t> case_rows_;
  std::size_t negative_rows_ = 0;
  std::map<std::string, TestedPerson> tests_;
  std::size_t overruled_tests_ = 0;
  bool has_idle_onset_ = false;
  std::set<std::string> seen_;
  LineList list_;
};

}  // namespace

bool is_role_in_line_list(std::string_view role) {
  const std::string key = name_key(role);
  return is_one_of(key, "id onset result date snps") || is_one_of(key, PersonLimits::keys);
}

LineList apply_line_list(NamedNetwork& named, const std::string& path, const LineListOptions& options) {
  if (!named.network.contacts) throw InputError("the network has no contacts; import contacts or stays");
  if (path.empty() && options.tests.empty())
    throw InputError("a trace needs cases; give a line list, or --tests");
  ColumnRoles roles(options.column_roles);
  MemoryTable no_list;
  no_list.label = options.tests;
  no_list.add("id", TextColumn());
  const auto given = path.empty() ? nullptr : open_table(path, "cases", table_hints(options.text, &roles));
  const Table& table = given ? *given : no_list;
  LineList list = LineListReader(named, table, options).read(given != nullptr);
  const auto column_for = [&](std::string_view option, const std::string& name) {
    const NamedColumn* const column = named.network.vertices.columns.find(name);
    if (column != nullptr) return column;
    throw InputError(fmt::format("{} {}: neither {} nor the people have such a column; correct the name",
                                 option, in_quotes(name), given ? table.label : "a line list"));
  };
  for (const std::string& name : split_list(options.shown, ',')) {
    if (!name.empty()) column_for("--show", name);
  }
  if (!options.same.empty()) group_cases(*column_for("--same", options.same), list.evidence);
  return list;
}

}  // namespace pathmill
