#include "io/queries/stop_columns.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <unordered_map>
#include <utility>

#include "io/files/errors.hpp"
#include "io/tables/ids/similar_ids.hpp"

namespace pathmill {
namespace {

constexpr std::string_view other_names_of_tour = "tourid route routeid";

// Returns whether the row has a cell of its own that says something else.
bool inherit_cell(TypedQueries& typed, Field field, QueryId first, QueryId row) {
  auto& cells = typed.queries.table.fields[index_of(field)];
  if (cells.empty()) return false;
  const bool differs = !std::isnan(cells[row]) && cells[row] != cells[first];
  cells[row] = cells[first];
  if (auto& times = typed.instants[index_of(field)]; !times.empty()) {
    times.resize(cells.size());
    times[row] = times[first];
  }
  return differs;
}

}  // namespace

bool holds_tours(const Table& table, const QueryOptions& options) {
  if (options.kind) return options.kind == Kind::tour;
  const ColumnFinder finder(table);
  return finder.has("tour") && !finder.has("source", usual::source) && !finder.has("target", usual::target) &&
         options.source.empty() && options.target.empty() &&
         (finder.has("vertex") || finder.has("lon", usual::lon));
}

StopColumns::StopColumns(const Table& table, ColumnFinder& finder, const QueryOptions& options)
    : table_(table),
      options_(options),
      tour_(finder.take("tour", other_names_of_tour)),
      vertex_(finder.take("vertex", "node nodeid vertexid")),
      lon_column_(finder.take("lon", usual::lon)),
      lat_column_(finder.take("lat", usual::lat)) {
  if (!options.source.empty() || !options.target.empty())
    throw InputError("a tour starts and ends at its own rows. Leave out --source and --target.");
  if (!tour_) finder.refuse_missing("no column 'tour'", "add one that says to which tour each stop belongs");
  if (!vertex_ && !lon_column_)
    finder.refuse_missing("no column 'vertex'", "add it, or lon and lat, or name them with --column");
  if (!lon_column_ || !lat_column_) return;
  lon_.emplace(table, *lon_column_, options.text).expect_degrees();
  lat_.emplace(table, *lat_column_, options.text).expect_degrees();
}

void StopColumns::append(const Block& block) {
  const auto degrees = [&](std::optional<ValueReader>& reader, std::size_t row) {
    const Value value = reader ? reader->read(block, row) : Value{};
    return value.form == Value::Form::number ? value.number : not_given;
  };
  for (std::size_t row = 0; row < block.size; ++row) {
    ids_.add(block.columns[tour_.value()], row);
    rows_.lon.push_back(degrees(lon_, row));
    rows_.lat.push_back(degrees(lat_, row));
  }
}

void StopColumns::number_tours(NamedQueries& queries) const {
  const IdColumn& ids = queries.tours.value().ids;
  std::unordered_map<std::string, std::uint32_t> numbers;
  std::vector<std::string_view> distinct;
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const auto [entry, is_new] = numbers.try_emplace(ids.text(row), distinct.size());
    if (is_new) distinct.emplace_back(entry->first);
    queries.table.tour_of.push_back(entry->second);
  }
  const std::vector<std::uint32_t> merged = merge_alike(distinct, options_.text.ids, table_.label, "tour");
  for (std::uint32_t& tour : queries.table.tour_of) tour = merged[tour];
  queries.table.tours.resize(distinct.size());
}

void StopColumns::finish(TypedQueries& typed) {
  NamedQueries& queries = typed.queries;
  QueryTable& table = queries.table;
  rows_.ids = ids_.finish();
  TourRows& rows = queries.tours.emplace(std::move(rows_));
  number_tours(queries);
  std::vector<QueryId> first_rows(table.tours.size(), no_id<QueryId>);
  std::vector<std::int32_t> stop_counts(table.tours.size());
  bool has_warned = false;
  for (const QueryId row : table.tour_of.ids()) {
    if (rows.ids.is_blank(index_of(row)))
      throw InputError(queries.locate(row) +
                       ": the stop belongs to no tour; fill in the column 'tour' in every row");
    const std::uint32_t tour = table.tour_of[row];
    rows.stop.push_back(stop_counts[tour]++);
    if (rows.stop.back() == 0) first_rows[tour] = row;
    for (const Field field : all_fields) {
      if (contains(stop_fields, field) || !inherit_cell(typed, field, first_rows[tour], row)) continue;
      table.defect[row] = Reason::bad_value;
      if (std::exchange(has_warned, true)) continue;
      queries.warnings.push_back(
          fmt::format("{}: {} belongs on the tour's first row, and differs from it, so the row is invalid",
                      queries.locate(row), name_of(field)));
    }
  }
}

}  // namespace pathmill
