// Reads what a batch asks: the cells in the columns of the query schema.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "io/queries/read_queries.hpp"
#include "io/tables/cells/value_reader.hpp"
#include "io/tables/column_names.hpp"

namespace pathmill {

// Reads the columns of a batch that say what is asked: those of the schema, `kind`, `kernel` and `weight`.
class QueryFields {
 public:
  QueryFields(const Table& table, ColumnFinder& finder, const NamedNetwork& named,
              const QueryOptions& options, TypedQueries& typed);

  void append(const Block& block, std::size_t row);

 private:
  struct FieldColumn {
    Field field;
    ValueReader reader;
    std::size_t limit = 0;  // for Field::max: its place in the table's limits
    // What its header says of its cells, in brackets. At most one is set.
    double unit_seconds = 0;
    std::optional<double> factor = {};
    std::optional<TimeZone> zone = {};

    std::optional<bool> holds_only_days = {};  // of a column of a date type, once it is known
  };

  void read_header_unit(FieldColumn& column, const NamedNetwork& named) const;
  Value apply_header_unit(const FieldColumn& column, Value value) const;
  void add_limit_defaults(const NamedNetwork& named, const QueryOptions& options);
  void add_limit_columns(ColumnFinder& finder, const NamedNetwork& named, const QueryOptions& options);
  std::size_t limit_on(const std::string& column);
  double number_of_text(std::string_view text);
  Reason read_choices(const Block& block, std::size_t row);
  bool holds_only_days(FieldColumn& column) const;
  std::optional<Value> read_distribution(const FieldColumn& column, const Cells& cells, std::size_t row);
  Value read_value(FieldColumn& column, const Block& block, std::size_t row);

  const Table& table_;
  TypedQueries& typed_;
  QueryClock clock_;
  std::vector<FieldColumn> columns_;
  std::optional<std::size_t> kind_;
  std::optional<std::size_t> kernel_;
  std::optional<ValueReader> weight_;
  std::unordered_map<std::string, double> text_numbers_;
  bool has_warned_ = false;
};

}  // namespace pathmill
