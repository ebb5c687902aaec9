// The second step of reading a batch, which read_queries.hpp declares.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "io/files/errors.hpp"
#include "io/queries/network_times.hpp"
#include "io/queries/query_defaults.hpp"
#include "io/queries/settle_expression.hpp"
#include "io/tables/cells/serial_dates.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {
namespace {

// Sets a cell of a column that stays empty for as long as all its cells are `usual`.
template <class T>
void set_unusual(IdVector<QueryId, T>& column, std::size_t row_count, QueryId row, T value, T usual) {
  if (value == usual) return;
  column.resize(row_count, usual);
  column[row] = value;
}

void set_cell(QueryTable& table, QueryId row, Field field, double number) {
  table.fields[index_of(field)].resize(table.row_count, not_given);
  table.fields[index_of(field)][row] = number;
}

// Turns the instants of one row after another into the network's numbers.
class RowTimes {
 public:
  RowTimes(TypedQueries& typed, const NamedNetwork& named)
      : typed_(typed), queries_(typed.queries), clock_(named), network_(named) {
    if (has_timed_closures(named.network))
      queries_.table.clock_origin.resize(queries_.table.row_count, not_given);
    dated_columns_ = fields_where([&](Field field) {
      return std::ranges::any_of(typed.instants[index_of(field)], std::mem_fn(&Value::is_date));
    });
  }

  const NetworkTimes& network() const { return network_; }

  // Returns false if the row's times do not fit together. Throws InputError for one that cannot be meant.
  bool settle(QueryId row) {
    const Question question = queries_.table.question[row];
    const FieldSet asked = question.fields & instant_fields;
    FieldSet own = 0;
    for_each_field(instant_fields, [&](Field field) {
      Value& value = values_[index_of(field)] = cell(row, field);
      if (value.form != Value::Form::blank) {
        own |= set_of(field);
      } else if (asked == 0 || contains(asked, field)) {
        // A row without times takes the defaults' form, so that a mixed batch has just one.
        value = typed_.defaults[index_of(field)];
      }
      if (const auto date = network_.as_compact_date(value, question.family, contains(dated_columns_, field)))
        value = with_whole_day(*date, field);
    });
    const ResolvedFields resolved =
        clock_.resolve(values_, question.family == Family::contacts, question.kind == Kind::tour);
    for_each_field(asked, [&](Field field) {
      const double number = resolved.fields.number(field);
      if (!resolved.is_bad && question.defect == Reason::none)
        check(row, field, contains(own, field), number);
      // A default can mean something else beside this row's own times, and then becomes its cell.
      if (contains(own, field) || number != queries_.defaults.fields.number(field))
        set_cell(queries_.table, row, field, number);
    });
    const std::size_t row_count = queries_.table.row_count;
    if (queries_.time_form == TimeForm::number) queries_.time_form = resolved.form;
    set_unusual(queries_.time_forms, row_count, row, resolved.form, TimeForm::number);
    set_unusual(queries_.clock_starts, row_count, row, resolved.clock_start, Duration{});
    if (!queries_.table.clock_origin.empty()) queries_.table.clock_origin[row] = resolved.clock_origin;
    return !resolved.is_bad || asked == 0;
  }

 private:
  Value cell(QueryId row, Field field) const {
    const auto& cells = queries_.table.fields[index_of(field)];
    const auto& times = typed_.instants[index_of(field)];
    if (cells.empty() || std::isnan(cells[row])) return {};
    return index_of(row) < times.size() && times[row].is_time() ? times[row]
                                                                : Value{Value::Form::number, cells[row]};
  }

  void check(QueryId row, Field field, bool is_own, double number) const {
    const Value& written = values_[index_of(field)];
    const bool is_stray = is_own && contains(dated_columns_, field) && written.form == Value::Form::number &&
                          number != 0 && std::isfinite(number);
    const Family family = queries_.table.question[row].family;
    // With a departure, a far deadline only leaves the trip all the time that it needs.
    if (family != Family::contacts && !is_stray && field != Field::depart &&
        (family == Family::itineraries || values_[index_of(Field::depart)].form != Value::Form::blank))
      return;
    const std::string fault = is_stray ? "is a plain number among dates; write it as in 2026-03-01 08:30"
                                       : network_.fault_of(field, written, number, family);
    if (fault.empty()) return;
    throw InputError(is_own ? fmt::format("{}: {} {}", queries_.locate(row), name_of(field), fault)
                            : fmt::format("--{} {}", option_name(field), fault));
  }

  TypedQueries& typed_;
  NamedQueries& queries_;
  QueryClock clock_;
  NetworkTimes network_;
  FieldSet dated_columns_ = 0;
  FieldValues values_;
};

// A spreadsheet saves a date whose format was lost as its days since 1899.
void refuse_serial_dates(const TypedQueries& typed, const NamedNetwork& named) {
  if (TimeScale(named.time_frame).unit_seconds() == seconds_per_day) return;
  SerialDates dates;
  bool are_possible = true;
  for_each_field(instant_fields, [&](Field field) {
    const auto& cells = typed.queries.table.fields[index_of(field)];
    are_possible =
        are_possible && typed.instants[index_of(field)].empty() &&
        std::ranges::all_of(cells, [&](double cell) { return std::isnan(cell) || dates.add(cell); });
  });
  if (!are_possible || !dates.are_likely()) return;
  throw InputError(
      typed.queries.label +
      ": its times look like a spreadsheet's serial dates; format them as dates before saving, or give "
      "their unit in the header, as in 'depart (s)'");
}

void count_calendar_days(const NetworkTimes& network, NamedQueries& queries) {
  constexpr FieldSet waits = set_of(Field::min_wait, Field::max_wait, Field::latent, Field::infectious);
  for (const QueryId row : queries.table.question.ids()) {
    if ((queries.table.question[row].fields & fields_where(is_implied)) != 0)
      continue;  // drawn periods are no whole days
    Fields fields;
    for_each_field(waits, [&](Field field) { fields.set(field, queries.number(row, field)); });
    network.count_calendar_days(fields);
    for_each_field(fields.given(),
                   [&](Field field) { set_cell(queries.table, row, field, fields.number(field)); });
  }
}

void settle_rows(TypedQueries& typed, const NamedNetwork& named) {
  NamedQueries& queries = typed.queries;
  refuse_serial_dates(typed, named);
  RowTimes times(typed, named);
  bool has_warned = false;
  for (const QueryId row : queries.table.question.ids()) {
    if (times.settle(row)) continue;
    Reason& defect = queries.table.defect[row];
    if (defect == Reason::none || defect == Reason::unknown_kind || defect == Reason::unknown_kernel)
      defect = Reason::bad_value;
    if (std::exchange(has_warned, true)) continue;
    queries.warnings.push_back(queries.locate(row) +
                               ": its times need a date, mix dates with plain numbers, or fall into a change "
                               "of the clocks, so the row is invalid");
  }
  if (times.network().has_uneven_days()) count_calendar_days(times.network(), queries);
}

// Without the column, such a row could wait nowhere but at its source, which it does not ask for.
void check_stops(const NamedNetwork& named, NamedQueries& queries) {
  if (!queries.is_given(Field::wait_at) || named.network.vertices.columns.find("stop") != nullptr) return;
  bool has_warned = false;
  for (const QueryId row : queries.table.question.ids()) {
    Reason& defect = queries.table.defect[row];
    if (defect != Reason::none || lower_case(queries.text(row, Field::wait_at)) != "stops") continue;
    defect = Reason::bad_value;
    if (std::exchange(has_warned, true)) continue;
    queries.warnings.push_back(
        queries.locate(row) +
        ": it waits at stops, and the vertices have no column 'stop', so the row is invalid; "
        "add one with --vertices");
  }
}

// Whether an option reaches a row that releases before 1.2 let it pass over. The work that they saved for
// such a batch answers another question, so it must get another hash.
bool has_newly_binding_default(const NamedQueries& queries) {
  const QueryTable& table = queries.table;
  const FieldSet defaults = queries.defaults.fields.given();
  const auto is_timed_reach = [](const Question& question) {
    return question.kind == Kind::reach && question.family == Family::timed;
  };
  if (defaults != 0 && std::ranges::any_of(table.question, is_timed_reach)) return true;
  if (defaults == 0 || queries.defaults.kind) return false;
  for (const QueryId row : table.question.ids()) {
    const Question& question = table.question[row];
    if (question.family == Family::contacts || (!table.kind.empty() && table.kind[row])) continue;
    const FieldSet new_ones = question.defect == Reason::unused_value ? ~FieldSet{0}
                              : question.kind == Kind::latest ? set_of(Field::max_hops, Field::arrive_by)
                                                              : set_of(Field::max_hops, Field::depart_by);
    if ((question.fields & defaults & new_ones) != 0) return true;
  }
  return false;
}

std::uint64_t hash_of_batch(const NamedQueries& queries) {
  const QueryTable& table = queries.table;
  Hasher hasher;
  hasher.add(table.row_count);
  hasher.add(table.source);
  hasher.add(table.target);
  if (queries.snaps_to_edges) hasher.add(name_of(SnapMode::edge));
  add_to_hash(hasher, table.points);
  for (const Field field : all_fields) {
    if (index_of(field) >= fields_always_hashed) {
      if (table.fields[index_of(field)].empty() && !queries.defaults.fields.has(field)) continue;
      hasher.add(name_of(field));
    }
    hasher.add(table.fields[index_of(field)]);
    hasher.add(queries.defaults.fields.number(field));
  }
  for (const std::string& text : table.texts) hasher.add(text);
  for (const LimitColumn& limit : table.limits) {
    hasher.add(limit.column);
    hasher.add(limit.cells);
    hasher.add(limit.fallback);
  }
  for (const Column& column : queries.kept) {
    hasher.add(column.name);
    hasher.add(IdColumn{
        column.type == CellType::text ? IdForm::text : IdForm::integer, column.integers, column.texts, {}});
    hasher.add(column.reals);
  }
  const auto number_of = [](std::optional<Kind> kind) { return kind.value_or(no_id<Kind>); };
  std::vector<Kind> kinds{number_of(queries.defaults.kind)};
  for (const std::optional<Kind> kind : table.kind) kinds.push_back(number_of(kind));
  hasher.add(kinds);
  hasher.add(table.kernel);
  hasher.add(queries.defaults.kernel);
  hasher.add(table.defect);
  for (const IdColumn* ids : {&queries.source_ids, &queries.target_ids, &queries.ids}) hasher.add(*ids);
  // Stored hashes count an empty weight as 1. No search depends on it.
  IdVector<QueryId, double> weights = queries.weights;
  for (const QueryId row : queries.rows_without_weight) weights[row] = 1;
  for (const auto* numbers : {&std::as_const(weights), &queries.source_snaps, &queries.target_snaps})
    hasher.add(*numbers);
  if (queries.tours) {
    hasher.add(queries.tours->ids);
    hasher.add(table.tour_of);
    hasher.add(queries.tours->lon);
    hasher.add(queries.tours->lat);
  }
  hasher.add(queries.time_forms);
  hasher.add(queries.time_form);
  hasher.add(queries.clock_starts);
  if (!table.clock_origin.empty()) hasher.add(table.clock_origin);
  if (has_newly_binding_default(queries)) hasher.add(std::string_view("options as columns"));
  return hasher.hash();
}

}  // namespace

ResolvedFields read_default_fields(const QueryOptions& options, const NamedNetwork& named, Family family) {
  const QueryClock clock(named);
  const FieldValues values = parse_default_values(options, clock);
  ResolvedFields resolved = clock.resolve(values, family == Family::contacts);
  if (resolved.is_bad && std::any_of(values.begin(), values.end(), std::mem_fn(&Value::is_date))) {
    throw InputError(
        "the times on the command line mix a date with a plain number, or fall into a change of the "
        "clocks; write each as a date with its offset, as in 2026-03-01T08:30+01:00");
  }
  if (family == Family::timed && !named.network.contacts) {
    const Field field = resolved.fields.has(Field::depart) ? Field::depart : Field::arrive_by;
    const std::string fault =
        NetworkTimes(named).fault_of(field, values[index_of(field)], resolved.fields.number(field), family);
    if (!fault.empty()) throw InputError(fmt::format("--{} {}", option_name(field), fault));
  }
  return resolved;
}

NamedQueries settle_times(TypedQueries typed, const NamedNetwork& named) {
  NamedQueries& queries = typed.queries;
  const auto is_given = [&](Field field) {
    return queries.is_given(field) || typed.defaults[index_of(field)].form != Value::Form::blank;
  };
  if (named.network.contacts || (fields_where(is_given) & instant_fields) != 0) settle_rows(typed, named);
  check_stops(named, queries);
  settle_expressions(queries, named);
  auto& forms = queries.time_forms;
  if (std::all_of(forms.begin(), forms.end(), [&](TimeForm form) { return form == queries.time_form; }))
    forms = {};
  queries.hash = hash_of_batch(queries);
  return std::move(queries);
}

}  // namespace pathmill
