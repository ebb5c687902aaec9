#include "io/networks/contacts/line_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "io/files/errors.hpp"
#include "io/networks/contacts/test_result.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/networks/import/time_checks.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view case_id_keys = "case caseid patient patientid person personid";
constexpr std::string_view onset_keys =
    "onsetdate dateonset dateofonset symptomonset symptomonsetdate dateofsymptomonset onsettime";
constexpr std::string_view result_keys =
    "testresult labresult pcrresult swabresult pcr caseclassification classification casestatus";

// Unlike other durations, these may be 0.
double period_option(const std::string& text, const TimeScale& scale, std::string_view option) {
  if (text.empty()) return not_given;
  const Value value = parse_value(text);
  const bool is_zero =
      value.number == 0 && (value.form == Value::Form::number || value.form == Value::Form::duration);
  return is_zero ? 0 : parse_duration_option(text, scale, option);
}

// How an onset gives a person's windows. NaN leaves that end open.
class OnsetRule {
 public:
  OnsetRule(const LineListOptions& options, const TimeScale& scale)
      : before_(period_option(options.infectious_before, scale, "--infectious-before")),
        after_(period_option(options.infectious_after, scale, "--infectious-after")) {
    if (options.incubation.empty()) return;
    const std::vector<std::string> ends = split_list(options.incubation, ',');
    if (ends.size() == 2) {
      shortest_incubation_ = period_option(ends[0], scale, "--incubation");
      longest_incubation_ = period_option(ends[1], scale, "--incubation");
    }
    if (!(shortest_incubation_ <= longest_incubation_)) {
      throw InputError(fmt::format("--incubation {} is not a shortest and a longest time; write it as 2d,14d",
                                   in_quotes(options.incubation)));
    }
  }

  bool is_given() const {
    return !std::isnan(before_) || !std::isnan(after_) || !std::isnan(longest_incubation_);
  }

  // Fills the limits that neither the list nor the network states.
  void apply(DayColumn::Span onset, const VertexTable& people, VertexId person,
             PersonLimits::Row& limits) const {
    const auto fill = [&](PersonLimits::Limit limit, const IdVector<VertexId, Instant>& known, double time) {
      double& cell = limits[index_of(limit)];
      if (std::isnan(cell) && person != no_id<VertexId> && !known.empty()) cell = known[person].value;
      if (std::isnan(cell)) cell = time;
    };
    fill(PersonLimits::Limit::infected_from, people.infected_from, onset.first - longest_incubation_);
    fill(PersonLimits::Limit::infected_by, people.infected_by, onset.last - shortest_incubation_);
    fill(PersonLimits::Limit::infectious_from, people.infectious_from, onset.first - before_);
    fill(PersonLimits::Limit::infectious_until, people.infectious_until, onset.last + after_);
  }

 private:
  double before_;
  double after_;
  double shortest_incubation_ = not_given;
  double longest_incubation_ = not_given;
};

class LineListReader {
 public:
  LineListReader(NamedNetwork& named, const Table& table, const LineListOptions& options)
      : named_(named),
        importer_(importer_for(named, options)),
        rule_(options, importer_.scale),
        table_(&table) {}

  LineList read() {
    require_names(*table_);
    ColumnFinder finder(*table_, &importer_.roles);
    id_column_ = finder.require("id", finder.has("id", case_id_keys) ? case_id_keys : usual::patient_number);
    if (const auto column = finder.take("onset", onset_keys)) onsets_.emplace(importer_, *table_, *column);
    if (rule_.is_given() && !onsets_) {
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
    importer_.scan(*table_, finder, "cases", [&](Block& block) {
      further.append(block);
      limits.append(block);
      add_rows(block, limits);
    });
    importer_.roles.refuse_unused();
    const Columns columns = further.finish();
    list_.columns = columns.select_rows(case_rows_);

    report_strangers();
    check_onsets();
    limits.check_times(importer_, named_);
    limits.store(people_, named_.network);
    share_columns(columns);
    compute_hashes(named_);
    list_.notes = std::move(importer_.named.notes);
    list_.warnings = std::move(importer_.named.warnings);
    return std::move(list_);
  }

 private:
  static Importer importer_for(const NamedNetwork& named, const LineListOptions& options) {
    ImportOptions result;
    result.column_roles = options.column_roles;
    result.text = options.text;
    result.keeps_all_edge_columns = true;
    Importer importer(result);
    importer.scale = TimeScale(named.time_frame);
    return importer;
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
    IdColumnBuilder builder;
    builder.add_all(*table_, block, id_column_);
    const IdColumn ids = builder.finish();
    for (std::size_t row = 0; row < block.size; ++row) {
      if (ids.is_blank(row))
        table_->refuse(block, row, id_column_, "a case needs an id; give one, or remove the row");
      const VertexId person = named_.vertex_ids.find(ids, row);
      std::string id = person == no_id<VertexId> ? ids.text(row) : named_.vertex_ids.text(person);
      if (person == no_id<VertexId>) {
        if (const std::string problem = named_.vertex_ids.near_miss(id); !problem.empty())
          table_->refuse(block, row, id_column_, problem);
      }
      const std::size_t list_row = people_.size();
      people_.push_back(person);
      if (is_negative(block, row)) continue;
      if (!seen_.insert(id).second)
        table_->refuse(block, row, id_column_,
                       fmt::format("the case {} has two rows; keep one", in_quotes(id)));
      if (named_.known_until && onsets[row].first > named_.known_until->value) {
        table_->refuse(
            block, row, onsets_->numbers().column(),
            fmt::format("the onset is after {}, and stays without an end are known to last only until "
                        "then; import the stays with --as-of DATE",
                        format_instant(*named_.known_until, named_.contact_time_form, named_.time_frame)));
      }
      PersonLimits::Row& own = limits.rows[list_row];
      rule_.apply(onsets[row], named_.network.vertices, person, own);
      limits.check(own, block, row);
      has_idle_onset_ |=
          !std::isnan(onsets[row].first) && !limits.is_case(list_row) && person != no_id<VertexId>;
      case_rows_.push_back(list_row);
      list_.cases.push_back(
          {std::move(id), person, {onsets[row].first}, onsets[row].last > onsets[row].first});
    }
  }

  void report_strangers() {
    std::vector<std::string> strangers;
    for (const LineList::Case& each : list_.cases) {
      if (each.person == no_id<VertexId>) strangers.push_back(each.id);
    }
    if (const std::size_t negative = people_.size() - list_.cases.size(); negative > 0)
      importer_.note(
          fmt::format("{}: {} rows have a negative result, and are no cases", table_->label, negative));
    if (list_.cases.empty()) table_->refuse("it lists no case; add a row for each");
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
  Importer importer_;
  OnsetRule rule_;
  const Table* table_;
  std::size_t id_column_ = 0;
  std::optional<DayColumn> onsets_;
  std::optional<std::size_t> result_column_;
  std::vector<std::size_t> other_results_;  // columns that may hold results under another name
  std::vector<VertexId> people_;            // for each row
  std::vector<std::size_t> case_rows_;
  bool has_idle_onset_ = false;
  std::set<std::string> seen_;
  LineList list_;
};

}  // namespace

bool is_role_in_line_list(std::string_view role) {
  const std::string key = name_key(role);
  return is_one_of(key, "id onset result") || is_one_of(key, PersonLimits::keys);
}

LineList apply_line_list(NamedNetwork& named, const std::string& path, const LineListOptions& options) {
  ColumnRoles roles(options.column_roles);
  return apply_line_list(named, *open_table(path, "cases", table_hints(options.text, &roles)), options);
}

LineList apply_line_list(NamedNetwork& named, const Table& table, const LineListOptions& options) {
  if (!named.network.contacts) throw InputError("the network has no contacts; import contacts or stays");
  LineList list = LineListReader(named, table, options).read();
  for (const std::string& name : split_list(options.shown, ',')) {
    if (name.empty() || named.network.vertices.columns.find(name) != nullptr) continue;
    throw InputError(fmt::format("--show {}: neither {} nor the people have such a column; correct the name",
                                 in_quotes(name), table.label));
  }
  return list;
}

}  // namespace pathmill
