#include "io/queries/query_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/networks/column_units.hpp"
#include "io/queries/field_spellings.hpp"
#include "io/queries/query_defaults.hpp"
#include "io/tables/cells/distribution_text.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {
namespace {

template <class Enum>
std::optional<Enum> parse_choice(const Cells& cells, std::size_t row, char joint) {
  std::string name = lower_case(trimmed(cells.spelling(row)));
  std::replace_if(
      name.begin(), name.end(), [](char letter) { return letter == '_' || letter == ' '; }, joint);
  return from_name<Enum>(name);
}

// The NAME of a header max_NAME or max NAME, without a unit in brackets.
std::optional<std::string_view> limited_name(std::string_view header) {
  header = trimmed(header);
  const std::string start = lower_case(header.substr(0, 4));
  if (start != "max_" && start != "max ") return std::nullopt;
  return trimmed(header.substr(4));
}

bool is_for_outbreaks_only(Field field) { return spec_of(field).users == used_by::outbreak; }

// Other batches may have a `rate` or a `seed` of their own, which no query uses.
bool reads_outbreak_columns(const Table& table, const ColumnFinder& finder, std::optional<std::size_t> kinds,
                            const QueryOptions& options) {
  if (options.kind == Kind::outbreak) return true;
  if (!kinds || fields_where([&](Field field) {
                  return is_for_outbreaks_only(field) && finder.has(name_of(field));
                }) == 0)
    return false;
  bool has_one = false;
  table.scan({*kinds}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size && !has_one; ++row)
      has_one = parse_choice<Kind>(block.columns[*kinds], row, '_') == Kind::outbreak;
    return !has_one;
  });
  return has_one;
}

// These are everyday words too: a `charge` may be a price, and a `service` a class of delivery. So they are
// read only where they can mean what they do here, and a `driver` is no misspelling of `driven`.
bool is_everyday_word(Field field, const ColumnFinder& finder, const Network& network,
                      const QueryOptions& options) {
  if (spec_of(field).users == used_by::tours) return options.kind != Kind::tour;
  if (field == Field::driven || field == Field::break_) return !finder.has(name_of(field));
  if (field != Field::charge && field != Field::reserve) return false;
  const bool has_battery = finder.has("battery") || !options.defaults[index_of(Field::battery)].empty();
  return !finder.has(name_of(field)) ||
         !(has_battery || (network.edges && network.edges->columns.find("energy") != nullptr));
}

// As in (hh:mm), (YYYY-MM-DD) and (local time): it tells how the cells look, which they show themselves.
bool describes_a_format(std::string_view unit) {
  const std::string text = lower_case(unit);
  return std::ranges::any_of(std::array{"yy", "h:m", "local", "iso", "date", "clock"},
                             [&](const char* part) { return text.find(part) != std::string::npos; });
}

}  // namespace

bool names_network_columns(const Table& table, const QueryOptions& options) {
  const auto is_named = [&](Field field) {
    return !options.defaults[index_of(field)].empty() || ColumnFinder(table).has(name_of(field));
  };
  const auto is_limit = [](const std::string& header) {
    return limited_name(header) && !is_one_of(name_key(header), "maxwait maxhops");
  };
  return is_named(Field::max) || is_named(Field::minimise) || is_named(Field::avoid) ||
         is_named(Field::close_by) || is_named(Field::battery) || is_named(Field::charge) ||
         is_named(Field::reserve) || std::ranges::any_of(size_fields, is_named) ||
         std::any_of(table.names.begin(), table.names.end(), is_limit);
}

QueryFields::QueryFields(const Table& table, ColumnFinder& finder, const NamedNetwork& named,
                         const QueryOptions& options, TypedQueries& typed)
    : table_(table),
      typed_(typed),
      clock_(named),
      kind_(options.kind == Kind::tour ? std::nullopt : finder.take("kind")),
      kernel_(finder.take("kernel")) {
  const bool has_outbreaks = reads_outbreak_columns(table, finder, kind_, options);
  typed.defaults = parse_default_values(options, clock_);
  typed.queries.defaults = {{}, options.kind, options.kernel};
  for (const Field field : all_fields) {
    if (const Value& value = typed.defaults[index_of(field)]; value.form != Value::Form::blank)
      typed.queries.defaults.fields.set(field, clock_.to_units(value));
    if (const std::string& text = options.defaults[index_of(field)]; is_text(field) && !text.empty())
      typed.queries.defaults.fields.set(field, number_of_text(text));
    if (field == Field::max || is_implied(field) || (is_for_outbreaks_only(field) && !has_outbreaks))
      continue;
    if (is_everyday_word(field, finder, named.network, options)) continue;
    const auto column =
        finder.take(name_of(field), field == Field::depart     ? "departure departuretime departtime departat"
                                    : field == Field::service  ? "servicetime"
                                    : field == Field::minimise ? "minimize"
                                                               : "");
    if (column)
      read_header_unit(columns_.emplace_back(FieldColumn{field, {table, *column, options.text}}), named);
  }
  // Nobody can stand at every junction of a map.
  const bool has_clock = has_timed_closures(named.network) || !named.network.cost_profiles.points.empty() ||
                         !named.network.time_profiles.points.empty();
  if (named.is_from_osm && has_clock && !typed.queries.defaults.fields.has(Field::wait_at))
    typed.queries.defaults.fields.set(Field::wait_at, number_of_text("stops"));
  // It limits nothing, so a `height` is not refused as its misspelling.
  if (finder.has("weight")) weight_.emplace(table, finder.require("weight"), options.text);
  add_limit_columns(finder, named, options);
  add_limit_defaults(named, options);
}

void QueryFields::read_header_unit(FieldColumn& column, const NamedNetwork& named) const {
  const std::string& header = table_.names[column.reader.column()];
  const std::string& unit = table_.units[column.reader.column()];
  if (unit.empty()) return;
  const bool is_limit = column.field == Field::max;
  const Field like = is_limit ? written_like(typed_.queries.table.limits[column.limit].column) : column.field;
  bool is_understood = !is_known_unit(unit) && !is_percent(unit);  // such as max_hops (edges)
  if (contains(energy_fields, like)) {
    column.factor = factor_to_column(named, "energy (" + unit + ")");
    // Beside an energy without a unit, a battery counts in kWh, as a charger in kW has it.
    const NamedColumn* const energy =
        named.network.edges ? named.network.edges->columns.find("energy") : nullptr;
    if (!column.factor && unit_factor(unit, "kWh") &&
        (energy == nullptr || unit_in_name(energy->name).empty()))
      column.factor = unit_factor(unit, "kWh");
    is_understood = column.factor.has_value() && !is_percent(unit);
  }
  switch (spec_of(like).type) {
    case FieldType::instant:
      column.zone = TimeZone::find(is_one_of(lower_case(unit), "utc gmt z") ? "UTC" : unit);
      [[fallthrough]];
    case FieldType::duration:
      column.unit_seconds = parse_seconds(unit).value_or(0);
      is_understood = column.unit_seconds > 0 || column.zone || describes_a_format(unit);
      break;
    case FieldType::share:
      if (is_percent(unit)) column.factor = 0.01;
      is_understood |= column.factor.has_value();
      break;
    case FieldType::rate:
      if (const auto rate = parse_rate(unit.starts_with("1/") ? unit : "1 " + unit)) {
        if (!clock_.has_unit()) table_.refuse(fmt::format("{} {}", in_quotes(header), TimeScale::needs_unit));
        column.factor = rate_factor(table_, column.reader.column(), clock_.scale());
      }
      is_understood = column.factor.has_value();
      break;
    case FieldType::limits:
      column.factor = factor_to_column(named, limited_name(header).value());
      is_understood = column.factor.has_value();
      break;
    default:
      if (const std::string_view own = unit_of_size(like); !own.empty()) {
        column.factor = unit_factor(unit, own);
        is_understood = column.factor.has_value();
      }
      break;
  }
  if (!is_understood) {
    table_.refuse(
        fmt::format("the unit of the column {} cannot be converted; write its cells in the network's own "
                    "unit, and drop the brackets",
                    in_quotes(header)));
  }
}

Value QueryFields::apply_header_unit(const FieldColumn& column, Value value) const {
  using Form = Value::Form;
  if (value.form == Form::number && column.unit_seconds > 0)
    return {Form::duration, tidy_decimal(value.number * column.unit_seconds)};
  if (value.form == Form::number && column.factor.value_or(1) != 1)
    return {Form::number, tidy_decimal(value.number * *column.factor)};
  if (!column.zone) return value;
  // A clock time is always the network's, and without a date there is no telling how two zones differ.
  const std::string& own_zone = clock_.scale().frame().zone;
  if (value.form == Form::clock && !own_zone.empty() && column.zone->rules() != clock_.scale().zone().rules())
    return {Form::unreadable};
  if (value.form != Form::local_date) return value;
  const std::optional<double> utc = column.zone->to_utc(value.number);
  if (!utc) return {Form::unreadable};
  return {Form::utc_date, *utc, static_cast<std::int32_t>(std::lround(value.number - *utc)),
          value.is_bare_day};
}

std::size_t QueryFields::limit_on(const std::string& column) {
  std::vector<LimitColumn>& limits = typed_.queries.table.limits;
  std::size_t place = 0;
  while (place < limits.size() && limits[place].column != column) ++place;
  if (place == limits.size()) limits.push_back({column});
  return place;
}

void QueryFields::add_limit_columns(ColumnFinder& finder, const NamedNetwork& named,
                                    const QueryOptions& options) {
  for (const std::size_t column : finder.left_over()) {
    const std::string& header = table_.names[column];
    const auto name = limited_name(header);
    const auto limited = name ? limited_column(named.network, *name) : std::nullopt;
    if (!limited) continue;
    const std::size_t known = typed_.queries.table.limits.size();
    if (limit_on(*limited) < known)
      table_.refuse(fmt::format("two columns limit {}; remove one", in_quotes(*limited)));
    finder.mark_taken(column);
    read_header_unit(columns_.emplace_back(FieldColumn{Field::max, {table_, column, options.text}, known}),
                     named);
  }
}

void QueryFields::add_limit_defaults(const NamedNetwork& named, const QueryOptions& options) {
  for (const auto& [column, most] : parse_default_limits(options, named, clock_)) {
    const std::size_t place = limit_on(column);
    typed_.queries.table.limits[place].fallback = most;
    typed_.queries.defaults.fields.set(Field::max, 0);
  }
}

double QueryFields::number_of_text(std::string_view text) {
  std::vector<std::string>& texts = typed_.queries.table.texts;
  const auto [entry, is_new] = text_numbers_.try_emplace(std::string(trimmed(text)), texts.size());
  if (is_new) texts.push_back(entry->first);
  return entry->second;
}

Reason QueryFields::read_choices(const Block& block, std::size_t row) {
  NamedQueries& queries = typed_.queries;
  Reason defect = Reason::none;
  if (weight_) {
    const Value weight = weight_->read(block, row);
    const bool is_number = weight.form == Value::Form::number && std::isfinite(weight.number);
    queries.weights.push_back(is_number ? weight.number : 0);  // an empty cell is no trip
    if (!is_number) queries.rows_without_weight.push_back(id_at<QueryId>(queries.weights.size() - 1));
    if (!is_number && weight.form != Value::Form::blank) defect = Reason::bad_value;
  }
  if (kernel_) {
    const auto kernel = parse_choice<Kernel>(block.columns[*kernel_], row, '-');
    queries.table.kernel.push_back(kernel.value_or(Kernel::none));
    if (!kernel && !block.columns[*kernel_].is_blank(row)) defect = Reason::unknown_kernel;
  }
  if (kind_) {
    queries.table.kind.push_back(parse_choice<Kind>(block.columns[*kind_], row, '_'));
    if (!queries.table.kind.back() && !block.columns[*kind_].is_blank(row)) defect = Reason::unknown_kind;
  }
  return defect;
}

bool QueryFields::holds_only_days(FieldColumn& column) const {
  if (column.holds_only_days) return *column.holds_only_days;
  bool are_days = true;
  table_.scan({column.reader.column()}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size && are_days; ++row)
      are_days = std::fmod(column.reader.read(block, row).number, seconds_per_day) == 0;
    return are_days;
  });
  return column.holds_only_days.emplace(are_days);
}

// Returns the mean, and fills the fields that hold the rest.
std::optional<Value> QueryFields::read_distribution(const FieldColumn& column, const Cells& cells,
                                                    std::size_t row) {
  const DrawnField* const fields = drawn_field_of(column.field);
  const auto drawn =
      fields != nullptr && cells.type == CellType::text ? parse_distribution(cells.texts[row]) : std::nullopt;
  if (!drawn) return std::nullopt;
  QueryTable& table = typed_.queries.table;
  const auto set = [&](Field field, double number) {
    table.fields[index_of(field)].resize(table.row_count, not_given);
    table.fields[index_of(field)].back() = number;
  };
  set(fields->shape, static_cast<double>(drawn->shape));
  set(fields->deviation, clock_.to_units(apply_header_unit(column, drawn->deviation)));
  return drawn->mean;
}

Value QueryFields::read_value(FieldColumn& column, const Block& block, std::size_t row) {
  if (is_text(column.field)) {
    const Cells& cells = block.columns[column.reader.column()];
    return cells.is_blank(row) ? Value{} : Value{Value::Form::number, number_of_text(cells.spelling(row))};
  }
  const std::size_t place = column.reader.column();
  const auto formatted = [&] { return in_quotes(block.columns[place].spelling(row)); };
  if (spec_of(column.field).type == FieldType::rate && block.columns[place].type == CellType::text) {
    if (const std::optional<double> rate = parse_rate(block.columns[place].texts[row])) {
      if (!clock_.has_unit())
        table_.refuse(block, row, place, fmt::format("{} {}", formatted(), TimeScale::needs_unit));
      return {Value::Form::number, *rate * clock_.scale().unit_seconds()};
    }
  }
  if (contains(vehicle_fields, column.field) && block.columns[place].type == CellType::text) {
    if (const auto size = parse_size(block.columns[place].texts[row], column.field))
      return {Value::Form::number, *size};
  }
  if (is_instant(column.field)) column.reader.expect_instants();
  const std::optional<Value> mean = read_distribution(column, block.columns[place], row);
  Value value = mean ? *mean : clock_.among_dates(column.reader.read(block, row), column.field);
  // A column of a date type has no other way to write a date alone.
  if (block.columns[place].ticks == Ticks::local_date && value.is_date())
    value.is_bare_day = holds_only_days(column);
  value = apply_header_unit(column, with_whole_day(value, column.field));
  if (!column.factor && lacks_unit(value, column.field, clock_))
    table_.refuse(block, row, place, fmt::format("{} {}", formatted(), remedy_for_unit(column.field)));
  const bool is_limit = column.field == Field::max;
  if (!fits_field(value,
                  is_limit ? written_like(typed_.queries.table.limits[column.limit].column) : column.field)) {
    if (!std::exchange(has_warned_, true)) {
      typed_.queries.warnings.push_back(fmt::format("{}: {} is no {}, so the row is invalid",
                                                    table_.locate(block, row), formatted(),
                                                    is_limit ? "limit" : name_of(column.field)));
    }
    return {Value::Form::unreadable};
  }
  if (value.is_time() && !clock_.has_unit()) {
    table_.refuse(block, row, column.reader.column(),
                  fmt::format("{} {}", formatted(), TimeScale::needs_unit));
  }
  return value;
}

void QueryFields::append(const Block& block, std::size_t row) {
  QueryTable& table = typed_.queries.table;
  ++table.row_count;
  Reason& defect = table.defect.emplace_back(read_choices(block, row));
  for (FieldColumn& column : columns_) {
    const Value value = read_value(column, block, row);
    if (value.form == Value::Form::unreadable) defect = Reason::bad_value;
    const bool is_filled = value.form != Value::Form::unreadable && value.form != Value::Form::blank;
    const double number = is_filled ? clock_.to_units(value) : not_given;
    auto& cells = table.fields[index_of(column.field)];
    cells.resize(table.row_count, not_given);
    // The least of a row's limits stands for all, so that its range is checked.
    cells.back() = std::fmin(cells.back(), number);
    if (column.field == Field::max) table.limits[column.limit].cells.push_back(number);
    if (!is_instant(column.field) || !value.is_time()) continue;
    typed_.instants[index_of(column.field)].resize(table.row_count);
    typed_.instants[index_of(column.field)].back() = value;
  }
}

}  // namespace pathmill
