#include "io/networks/contacts/line_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/files/errors.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view case_id_keys = "case caseid patient patientid person personid";
constexpr std::string_view onset_keys =
    "onsetdate dateonset dateofonset symptomonset symptomonsetdate dateofsymptomonset onsettime";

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

  Duration longest_period() const { return {std::fmax(std::fmax(before_, after_), longest_incubation_)}; }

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
        table_(&table),
        doubts_(importer_, named) {}

  LineList read() {
    require_names(*table_);
    ColumnFinder finder(*table_, &importer_.roles);
    id_column_ = finder.require("id", case_id_keys);
    if (const auto column = finder.take("onset", onset_keys)) onsets_.emplace(importer_, *table_, *column);
    if (rule_.is_given() && !onsets_) {
      finder.refuse_missing(
          "no column 'onset'",
          "--incubation, --infectious-before and --infectious-after count from it, so rename one");
    }
    PersonLimits limits(importer_, *table_, finder);
    FurtherColumns further(importer_, *table_, finder,
                           {finder.taken(), fmt::format("id {}", PersonLimits::keys), ""});
    importer_.scan(*table_, finder, "cases", [&](Block& block) {
      further.append(block);
      limits.append(block);
      add_cases(block, limits);
    });
    importer_.roles.refuse_unused();
    list_.columns = further.finish();

    std::vector<VertexId> people;
    for (const LineList::Case& each : list_.cases) people.push_back(each.person);
    report_strangers();
    report_onsets();
    limits.doubt(doubts_);
    limits.store(people, named_.network);
    share_columns(people);
    compute_hashes(named_);
    list_.notes = std::move(importer_.named.notes);
    list_.warnings = std::move(importer_.named.warnings);
    list_.has_unknown_limits = importer_.named.has_unknown_limits;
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

  void add_cases(const Block& block, PersonLimits& limits) {
    std::vector<DayColumn::Span> onsets;
    if (onsets_) std::ranges::copy(onsets_->read(block), std::back_inserter(onsets));
    onsets.resize(block.size, {not_given, not_given});
    limits.rows.resize(list_.cases.size() + block.size, PersonLimits::no_limits());
    IdColumnBuilder builder;
    builder.add_all(*table_, block, id_column_);
    const IdColumn ids = builder.finish();
    for (std::size_t row = 0; row < block.size; ++row) {
      if (ids.is_blank(row))
        table_->refuse(block, row, id_column_, "a case needs an id; give one, or remove the row");
      const VertexId person = named_.vertex_ids.find(ids, row);
      std::string id = person == no_id<VertexId> ? ids.text(row) : named_.vertex_ids.text(person);
      if (!seen_.insert(id).second)
        table_->refuse(block, row, id_column_,
                       fmt::format("the case {} has two rows; keep one", in_quotes(id)));
      PersonLimits::Row& own = limits.rows[list_.cases.size()];
      rule_.apply(onsets[row], named_.network.vertices, person, own);
      limits.check(own, block, row);
      list_.cases.push_back(
          {std::move(id), person, {onsets[row].first}, onsets[row].last > onsets[row].first});
    }
  }

  void report_strangers() {
    std::vector<std::string> strangers;
    for (const LineList::Case& each : list_.cases) {
      if (each.person == no_id<VertexId>) strangers.push_back(each.id);
    }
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

  void report_onsets() {
    const auto is_known = [](const LineList::Case& each) { return !std::isnan(each.onset.value); };
    const auto known =
        static_cast<std::size_t>(std::count_if(list_.cases.begin(), list_.cases.end(), is_known));
    if (!rule_.is_given()) {
      if (known == 0) return;
      return importer_.warn(
          table_->label +
          ": the onsets limit nothing without --incubation, --infectious-before or --infectious-after");
    }
    if (known < list_.cases.size()) {
      importer_.note(fmt::format("{}: {} of {} cases have no onset, which limits nothing", table_->label,
                                 list_.cases.size() - known, list_.cases.size()));
    }
    const ContactTable& contacts = *named_.network.contacts;
    if (known == 0 || contacts.size() == 0) return;
    const auto& ends = contacts.end.empty() ? contacts.time : contacts.end;
    const Instant first = *std::min_element(contacts.time.begin(), contacts.time.end());
    const Instant last = *std::max_element(ends.begin(), ends.end());
    const bool is_any_near =
        std::any_of(list_.cases.begin(), list_.cases.end(), [&](const LineList::Case& each) {
          return each.onset >= first - rule_.longest_period() && each.onset <= last + rule_.longest_period();
        });
    if (is_any_near) return;
    const auto spelled = [&](Instant time) {
      return format_instant(time, named_.contact_time_form, named_.time_frame);
    };
    importer_.warn(fmt::format(
        "{}: no onset is near the contacts, which run from {} to {}; check the dates and their unit",
        table_->label, spelled(first), spelled(last)));
  }

  void share_columns(const std::vector<VertexId>& people) {
    Network& network = named_.network;
    std::vector<std::size_t> rows(network.vertex_count, no_row);
    for (std::size_t row = 0; row < people.size(); ++row) {
      if (people[row] != no_id<VertexId>) rows[index_of(people[row])] = row;
    }
    for (const Columns::Shared& column : list_.columns) {
      if (network.vertices.columns.find(column->name) == nullptr &&
          network.contacts->columns.find(column->name) == nullptr)
        network.vertices.columns.set(select_rows(*column, rows));
    }
  }

  NamedNetwork& named_;
  Importer importer_;
  OnsetRule rule_;
  const Table* table_;
  TimeDoubts doubts_;
  std::size_t id_column_ = 0;
  std::optional<DayColumn> onsets_;
  std::set<std::string> seen_;
  LineList list_;
};

}  // namespace

LineList apply_line_list(NamedNetwork& named, const std::string& path, const LineListOptions& options) {
  ColumnRoles roles(options.column_roles);
  return apply_line_list(named, *open_table(path, "cases", table_hints(options.text, &roles)), options);
}

LineList apply_line_list(NamedNetwork& named, const Table& table, const LineListOptions& options) {
  if (!named.network.contacts) throw InputError("the network has no contacts; import contacts or stays");
  return LineListReader(named, table, options).read();
}

}  // namespace pathmill
