#include "io/networks/import/further_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/import/day_column.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// False for a text too long to be a name, such as a geometry.
bool append_spelling(TextColumnBuilder& texts, const Cells& cells, std::size_t row) {
  if (cells.type != CellType::text) {
    texts.append(cells.spelling(row));
    return true;
  }
  if (cells.texts[row].size() > max_id_bytes) return false;
  texts.append(cells.texts[row]);
  return true;
}

NamedColumn column_of_ids(const IdColumn& ids) {
  constexpr std::int64_t largest_exact = std::int64_t{1} << 53;
  const auto is_exact = [](std::int64_t id) { return id > -largest_exact && id < largest_exact; };
  if (ids.form == IdForm::integer && std::all_of(ids.integers.begin(), ids.integers.end(), is_exact)) {
    std::vector<double> numbers(ids.size());
    for (std::size_t row = 0; row < ids.size(); ++row)
      numbers[row] = ids.is_blank(row) ? NAN : static_cast<double>(ids.integers[row]);
    return number_column("id", std::move(numbers));
  }
  TextColumnBuilder texts("id");
  for (std::size_t row = 0; row < ids.size(); ++row) texts.append(ids.text(row));
  return std::move(texts).finish();
}

}  // namespace

FurtherColumns::FurtherColumns(Importer& importer, const Table& table, ColumnFinder& finder,
                               const Choice& choice)
    : importer_(&importer), table_(&table) {
  std::vector<std::size_t> left_out;
  const auto add = [&](std::size_t column, bool must_hold_numbers) {
    finder.mark_taken(column);
    readings_.push_back({importer.numbers(table, column, Measure::flag), must_hold_numbers});
    if (!must_hold_numbers && !table.may_hold_numbers(column))
      readings_.back().texts.emplace(table.names[column]);
  };
  for (const std::string& name : choice.summed) {
    const std::size_t column = finder.named(name, "--sum");
    if (std::none_of(readings_.begin(), readings_.end(),
                     [&](const Reading& other) { return other.reader.column() == column; }))
      add(column, true);
  }
  const auto summed_count = std::ssize(readings_);
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    const std::string key = name_key(table.names[column]);
    const bool is_wanted = importer.options.keeps_all_edge_columns || is_one_of(key, choice.always);
    const bool has_role = key.empty() || key == "index" || is_one_of(key, choice.reserved) ||
                          std::count(choice.structural.begin(), choice.structural.end(), column) > 0;
    if (!is_wanted || has_role || table.dialect == Dialect::dimacs_arcs) continue;
    const auto is_this = [&](const Reading& reading) { return reading.reader.column() == column; };
    if (std::any_of(readings_.begin(), readings_.begin() + summed_count, is_this)) continue;
    // Neither of two columns with one name is kept, so that a test which names them is refused.
    const bool has_twin = std::count(table.names.begin(), table.names.end(), table.names[column]) > 1;
    if (has_twin && is_one_of(key, choice.always))
      table.refuse(fmt::format("it has two columns {}; rename one", in_quotes(table.names[column])));
    if (has_twin || !table.can_scan(column, choice.structural.at(0))) {
      left_out.push_back(column);
      continue;
    }
    add(column, false);
    readings_.back().is_chance = is_one_of(key, "probability rate") && is_one_of(key, choice.always);
    if (is_one_of(key, "probability susceptibility infectiousness") && is_one_of(key, choice.always))
      readings_.back().reader.expect_shares();
  }
  if (left_out.empty()) return;
  importer.warn(fmt::format("{}: {} cannot be read as a column, or has another's name, and is left out",
                            table.label, finder.list(left_out)));
}

void FurtherColumns::append(const Block& block) {
  for (Reading& reading : readings_) {
    if (!reading.texts) {
      try {
        const std::span<const double> numbers = reading.reader.read(block);
        reserve_rows(block, reading.numbers);
        reading.numbers.insert(reading.numbers.end(), numbers.begin(), numbers.end());
        continue;
      } catch (const InputError&) {
        if (reading.must_hold_numbers) throw;
        turn_to_text(reading);
      }
    }
    const Cells& cells = block.columns[reading.reader.column()];
    for (std::size_t row = 0; row < block.size && !reading.is_too_wide; ++row)
      reading.is_too_wide = !append_spelling(*reading.texts, cells, row);
  }
  for (std::size_t row = 0; row < block.size && !readings_.empty(); ++row) {
    const std::size_t place = block.place(row);
    if (places_.empty() || places_.back().second != place) places_.emplace_back(place, place);
    ++places_.back().second;
  }
}

// The rows so far are read again, since their numbers no longer tell 007 from 7, or "no" from 0.
void FurtherColumns::turn_to_text(Reading& reading) const {
  const std::size_t column = reading.reader.column();
  reading.numbers = std::vector<double>();
  reading.texts.emplace(table_->names[column]);
  auto run = places_.begin();
  if (run == places_.end()) return;
  table_->scan({column}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size && run != places_.end(); ++row) {
      if (block.place(row) < run->first) continue;
      if (!append_spelling(*reading.texts, block.columns[column], row)) reading.is_too_wide = true;
      if (block.place(row) + 1 == run->second) ++run;
    }
    return run != places_.end();
  });
}

Columns FurtherColumns::finish() {
  Columns columns;
  std::vector<std::string> as_text;
  for (Reading& reading : readings_) {
    const std::string& name = table_->names[reading.reader.column()];
    if (reading.is_too_wide) {
      importer_->note(fmt::format("{}: {} is left out, since it holds a text of more than {} bytes",
                                  table_->label, in_quotes(name), max_id_bytes));
    } else if (reading.texts) {
      as_text.push_back(in_quotes(name));
      columns.add(std::move(*reading.texts).finish());
    } else if (reading.is_chance) {
      const std::size_t column = reading.reader.column();
      const double factor = name_key(name) == "rate" ? rate_factor(*table_, column, importer_->scale) : 1;
      for (double& chance : reading.numbers) chance *= factor;
      // It loses its unit, or it would be converted again when the network is read.
      const bool is_converted = factor != 1 || is_percent(table_->units[column]);
      columns.add(number_column(is_converted ? name_key(name) : name, std::move(reading.numbers)));
    } else {
      columns.add(number_column(name, std::move(reading.numbers)));
    }
  }
  if (!as_text.empty()) importer_->note(fmt::format("{}: kept as text: {}", table_->label, listed(as_text)));
  return columns;
}

NamedColumn stacked_column(const NamedColumn* upper, std::size_t upper_rows, const NamedColumn* lower,
                           std::size_t lower_rows) {
  const std::string& name = (upper != nullptr ? upper : lower)->name;
  const bool is_text = (upper != nullptr && upper->is_text()) || (lower != nullptr && lower->is_text());
  std::vector<double> numbers;
  TextColumnBuilder texts(name);
  for (const auto& [part, rows] : {std::pair{upper, upper_rows}, std::pair{lower, lower_rows}}) {
    for (std::size_t row = 0; row < rows; ++row) {
      if (!is_text) {
        numbers.push_back(part != nullptr ? part->numbers[row] : NAN);
      } else if (part == nullptr || part->is_blank(row)) {
        texts.append(no_id<TextId>);
      } else {
        part->is_text() ? texts.append(part->text(row)) : texts.append(fmt::format("{}", part->numbers[row]));
      }
    }
  }
  return is_text ? std::move(texts).finish() : number_column(name, std::move(numbers));
}

Columns stacked(const Columns& upper, std::size_t upper_rows, const Columns& lower, std::size_t lower_rows) {
  if (upper_rows == 0) return lower;
  Columns both;
  for (const Columns::Shared& column : upper)
    both.set(stacked_column(column.get(), upper_rows, lower.find(column->name), lower_rows));
  for (const Columns::Shared& column : lower) {
    if (upper.find(column->name) == nullptr)
      both.set(stacked_column(nullptr, upper_rows, column.get(), lower_rows));
  }
  return both;
}

void prepare_for_tests(Importer& importer) {
  NamedNetwork& named = importer.named;
  Network& network = named.network;
  const bool has_dates = named.contact_time_form >= TimeForm::date;
  const TimeReader read_time = [scale = importer.scale, order = importer.options.text.date_order,
                                has_dates](std::string_view text) -> std::optional<double> {
    const Value value = parse_value(text, '.', order);
    // Among dates, a clock time would be read as one in 1970.
    if (!value.is_time() || !scale.has_unit() || (has_dates && value.form == Value::Form::clock))
      return std::nullopt;
    const std::optional<double> seconds = value.is_date() ? scale.utc_seconds(value) : value.number;
    return seconds ? std::optional(scale.to_units(*seconds)) : std::nullopt;
  };
  if (network.edges) network.edges->read_time = read_time;
  if (network.contacts) {
    network.contacts->read_time = read_time;
    network.contacts->read_day_end = [scale = importer.scale, order = importer.options.text.date_order](
                                         std::string_view text) -> std::optional<double> {
      const Value value = parse_value(text, '.', order);
      if (!value.is_bare_day || !scale.has_unit()) return std::nullopt;
      return last_moment_of_day(value, scale);
    };
  }
  if (network.edges && !named.edge_ids.empty()) network.edges->columns.set(column_of_ids(named.edge_ids));
  if (network.contacts) network.vertices.columns.set(column_of_ids(named.vertex_ids.column()));
}

}  // namespace pathmill
