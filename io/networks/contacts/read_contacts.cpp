// Reads a table of contacts: instants or intervals, undirected or with a direction.
#include <fmt/format.h>

#include <cfloat>
#include <numeric>

#include "io/networks/contacts/contact_tables.hpp"
#include "io/networks/import/day_column.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/networks/import/read_tables.hpp"
#include "io/networks/import/row_filter.hpp"
#include "io/networks/import/weighted_sum.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string contact_time_names(const ColumnFinder& finder) {
  return finder.has("time", "t") ? "t" : std::string(usual::contact_time);
}

bool starts_with_date(const Importer& importer, const Table& table, std::size_t column) {
  bool is_date = false;
  table.scan({column}, [&](const Block& block) {
    is_date = ValueReader(table, column, importer.options.text).read(block, 0).is_date();
    return false;
  });
  return is_date;
}

// Where each contact ends: in a column of ends, or of durations.
class IntervalEnds {
 public:
  IntervalEnds(Importer& importer, const Table& table, ColumnFinder& finder) : table_(&table) {
    const ImportOptions& options = importer.options;
    const bool asks_for_ends = options.intervals || !options.step.empty();
    // With --min-exposure, --step also says what an instant counts for.
    const bool needs_ends = options.intervals || (asks_for_ends && options.min_exposure.empty());
    if (const auto end = finder.take("end", usual::end)) {
      ends_.emplace(importer, table, *end, DayColumn::Midnights::are_days_if_all);
    } else if (finder.has("duration") && (asks_for_ends || table.dialect != Dialect::pathmill)) {
      durations_ = importer.numbers(table, finder.require("duration"), Measure::duration);
    } else if (needs_ends) {
      finder.refuse_missing("no column 'end' or 'duration'",
                            fmt::format("{} needs one; name it with --column end=NAME",
                                        options.intervals ? "--intervals" : "--step"));
    }
  }

  // Without this, such contacts would quietly be instants.
  void refuse_lookalikes(const ColumnFinder& finder) const {
    if (ends_ || durations_ || table_->dialect == Dialect::pathmill || finder.has_given("end") ||
        finder.has_given("duration"))
      return;
    for (const std::size_t column : finder.left_over()) {
      const std::string& name = table_->names[column];
      for (const std::string& word : words_of(name)) {
        if (!is_one_of(word, "end ended finish finished duration")) continue;
        table_->refuse(
            fmt::format("the column {0} may say how long a contact lasts; use it with --column {1}={0}, "
                        "or leave it out with --ignore {0}",
                        in_quotes(name), word == "duration" ? word : "end"));
      }
    }
  }

  bool is_duration(std::size_t column) const { return durations_ && durations_->column() == column; }

  // For the contacts that the block has added.
  void append(const Block& block, ContactTable& contacts) {
    if (!ends_ && !durations_ && contacts.end.empty()) return;
    reserve_rows(block, contacts.end);
    contacts.end.insert(contacts.end.end(), contacts.time.data() + contacts.end.size(),
                        contacts.time.data() + contacts.size());
    const std::span<Instant> added(contacts.end.data() + contacts.size() - block.size, block.size);
    if (durations_) {
      const auto lengths = durations_->read_within(
          block, 0, DBL_MAX,
          fmt::format("correct it, leave such rows out with --where, or make every contact an instant with "
                      "--ignore {}",
                      in_quotes(table_->names[durations_->column()])));
      for (std::size_t row = 0; row < block.size; ++row) added[row] = added[row] + Duration{lengths[row]};
    } else if (ends_) {
      const auto ends = ends_->read_finite(block, "an interval needs an end");
      for (std::size_t row = 0; row < block.size; ++row) {
        const Instant end{(contacts.open_end ? ends[row].first : ends[row].last) + 0.0};
        if (end < std::exchange(added[row], end)) {
          table_->refuse(
              block, row, ends_->numbers().column(),
              "the interval ends before it starts; correct it, or leave such rows out with --where");
        }
      }
    }
  }

 private:
  const Table* table_;
  std::optional<DayColumn> ends_;
  std::optional<NumberColumn> durations_;
};

// Which rows lead one way. --directed and --undirected override the column, as they do for edges.
class Directions {
 public:
  Directions(Importer& importer, const Table& table, ColumnFinder& finder, bool as_before)
      : table_(&table), of_all_(importer.options.directed.value_or(table.directed.value_or(as_before))) {
    if (table.dialect == Dialect::pathmill) return;
    const auto column = finder.take("directed");
    if (column && !importer.options.directed) column_ = importer.numbers(table, *column, Measure::flag);
  }

  void append(const Block& block, std::size_t first_row) {
    if (!column_) return;
    const auto flags =
        read_flags(*column_, *table_, block, "write 1 if the contact leads one way, and else 0");
    for (std::size_t row = 0; row < block.size; ++row) {
      const bool is_one_way = std::isnan(flags[row]) ? of_all_ : flags[row] == 1;
      has_one_way_ |= is_one_way;
      if (!is_one_way) two_way_.push_back(first_row + row);
    }
  }

  // If only some rows are undirected, their opposite directions follow as further rows.
  void apply(ContactTable& contacts, std::size_t earlier_rows) {
    const bool was_directed = earlier_rows > 0 && contacts.directed;
    contacts.directed = column_ ? has_one_way_ || was_directed : of_all_;
    if (earlier_rows > 0 && contacts.directed != was_directed) {
      table_->refuse(
          "of it and the table before it, only one is directed; give --directed or --undirected for both");
    }
    if (!contacts.directed || two_way_.empty()) return;
    const std::size_t given = contacts.size();
    if (given + two_way_.size() > max_table_rows) table_->refuse("there are too many contacts; import fewer");
    std::vector<std::size_t> rows(given);
    std::iota(rows.begin(), rows.end(), std::size_t{0});
    rows.insert(rows.end(), two_way_.begin(), two_way_.end());
    select_contacts(contacts, rows);
    for (const RowId row : IdRange<RowId>(id_at<RowId>(given), id_at<RowId>(rows.size())))
      std::swap(contacts.source[row], contacts.target[row]);
  }

 private:
  const Table* table_;
  bool of_all_;
  std::optional<NumberColumn> column_;
  bool has_one_way_ = false;
  std::vector<std::size_t> two_way_;
};

}  // namespace

RowKind kind_of_rows(Importer& importer, const Table& table) {
  const ImportOptions& options = importer.options;
  if (options.rows != RowKind::unknown) return options.rows;
  if (!options.step.empty() || options.intervals || !options.min_exposure.empty()) return RowKind::contacts;
  ColumnFinder finder(table, &importer.roles);
  finder.require("source", usual::source);
  finder.require("target", usual::target);
  const bool has_edge_options = !options.cost.empty() || !options.time.empty() ||
                                !options.cost_profiles.empty() || !options.time_profiles.empty() ||
                                !options.update.empty();
  if (has_edge_options || finder.has("cost", "length costprofile timeprofile") ||
      finder.has("travel_time", usual::travel_time)) {
    return RowKind::edges;
  }
  const auto time = finder.take("time", "t");
  if (!time) return finder.has("time", usual::contact_time) ? RowKind::contacts : RowKind::edges;
  if (starts_with_date(importer, table, *time)) return RowKind::contacts;
  table.refuse(
      fmt::format("{} may be how long an edge takes or when a contact happens; say which with --edges or "
                  "--contacts",
                  in_quotes(table.names[*time])));
}

void read_contacts(Importer& importer, const Table& table) {
  ColumnFinder finder(table, &importer.roles);
  const std::size_t source = finder.require("source", usual::source);
  const std::size_t target = finder.require("target", usual::target);
  // Where a network also has edges, --time is theirs.
  const std::string& sum = importer.options.time;
  WeightedSum time =
      sum.empty() || importer.named.network.edges
          ? WeightedSum(importer, table, finder.require("time", contact_time_names(finder)), Measure::instant)
          : WeightedSum(importer, table, finder, sum, Measure::instant);
  auto& all = importer.named.network.contacts;
  ContactTable& contacts = all ? *all : all.emplace();
  contacts.open_end = importer.options.open_end;
  const std::size_t earlier_rows = contacts.size();
  IntervalEnds ends(importer, table, finder);
  Directions directions(importer, table, finder, contacts.directed);
  std::vector<std::size_t> structural = finder.taken();
  // A test may still ask for the duration.
  std::erase_if(structural, [&](std::size_t column) { return ends.is_duration(column); });
  RowFilter filter(importer, table, finder);
  ends.refuse_lookalikes(finder);
  refuse_unread_columns(table, finder);
  FurtherColumns further(
      importer, table, finder,
      {structural, fmt::format("source target time end {}", usual::end), "probability rate"});

  importer.scan(table, finder, "contacts", [&](Block& block) {
    filter.apply(block);
    if (contacts.size() + block.size > max_table_rows)
      table.refuse("there are too many contacts; import fewer");
    directions.append(block, contacts.size());
    reserve_rows(block, contacts.source, contacts.target, contacts.time);
    importer.vertices.add(table, block, source, contacts.source);
    importer.vertices.add(table, block, target, contacts.target);
    const auto times = time.read(block);
    append_numbers(contacts.time, times);
    ends.append(block, contacts);
    further.append(block);
  });
  filter.report();
  contacts.columns =
      stacked(contacts.columns, earlier_rows, further.finish(), contacts.size() - earlier_rows);
  directions.apply(contacts, earlier_rows);
  if (time.form() != TimeForm::number) importer.named.contact_time_form = time.form();
}

}  // namespace pathmill
