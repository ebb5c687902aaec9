// Applies the tables of --update: new weights, speeds and closures, and new values of the further columns. A
// weight that came from such a column follows it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/files/errors.hpp"
#include "io/networks/import/speeds.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/traffic/edge_finder.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// What the updates have done to one edge.
struct EdgeChanges {
  bool has_given_cost = false;
  bool has_given_time = false;
  bool has_stale_cost = false;  // a column of its origin has changed
  bool has_stale_time = false;
};

// The edges while updates change them.
class UpdatedEdges {
 public:
  explicit UpdatedEdges(Importer& importer)
      : importer_(importer), edges_(importer.edges()), changes_(edges_.size()) {
    importer.is_closed.resize(edges_.size());
    const std::vector<OriginTerm>& terms = importer.time_origin.terms;
    if (terms.size() == 1 && !terms[0].key.empty())
      time_column_ = find_edge_column(importer.named, terms[0].key);
  }

  void set_cost(RowId edge, double cost) {
    edges_.cost[edge] = {cost + 0.0};
    changes_[edge].has_given_cost = true;
  }

  void set_time(RowId edge, double time) {
    // The column that the time came from must not keep the old one.
    if (const double old = edges_.time[edge].value; time_column_ != nullptr && old > 0 && std::isfinite(old))
      time_column_->numbers[index_of(edge)] =
          tidy_decimal(time_column_->numbers[index_of(edge)] / old * time);
    change_time(edge, time);
    changes_[edge].has_given_time = true;
  }

  void scale_time(RowId edge, double factor) {
    change_time(edge, tidy_decimal(edges_.time[edge].value * factor));
  }

  void set_term(OriginTerm& term, bool is_of_cost, RowId edge, double value) {
    term.values[index_of(edge)] = value;
    (is_of_cost ? changes_[edge].has_stale_cost : changes_[edge].has_stale_time) = true;
  }

  // Where one weight stands for both.
  void let_time_follow_cost(RowId edge) {
    if (edges_.time[edge].is_finite()) edges_.time[edge] = {edges_.cost[edge].value};
  }
  void let_cost_follow_time(RowId edge) { edges_.cost[edge] = {edges_.time[edge].value}; }

  // Works out the weights whose columns have changed.
  void finish() {
    const bool has_one_weight = importer_.named.has_one_weight;
    for (const RowId edge : changes_.ids()) {
      if (!edges_.time[edge].is_finite()) continue;
      if (changes_[edge].has_stale_time && !changes_[edge].has_given_time) {
        change_time(edge, sum_at(importer_.time_origin, "time", edge));
        if (has_one_weight) let_cost_follow_time(edge);
      }
      if (changes_[edge].has_stale_cost && !changes_[edge].has_given_cost) {
        const auto moved = importer_.cost_moved_to_profile.find(edge);
        const double in_profile = moved == importer_.cost_moved_to_profile.end() ? 0 : moved->second;
        edges_.cost[edge] = {
            std::max(0.0, tidy_decimal(sum_at(importer_.cost_origin, "cost", edge) - in_profile))};
        if (has_one_weight) let_time_follow_cost(edge);
      }
    }
  }

 private:
  void change_time(RowId edge, double time) {
    edges_.time[edge] = {time + 0.0};
    for (OriginTerm& term : importer_.cost_origin.terms) {
      if (term.per_time != 0) set_term(term, true, edge, time * term.per_time);
    }
  }

  static double sum_at(const WeightOrigin& origin, std::string_view weight, RowId edge) {
    double sum = 0;
    for (const OriginTerm& term : origin.terms) {
      const double value = term.key.empty() ? 1 : term.values[index_of(edge)];
      if (!std::isnan(value) && term.factor != 0) sum += value * term.factor / term.divisor;
    }
    if (sum >= 0) return tidy_decimal(sum);
    throw InputError(
        fmt::format("after the update, the {} of edge row {} comes to {}; a weight is at least 0", weight,
                    index_of(edge), sum));
  }

  Importer& importer_;
  EdgeTable& edges_;
  IdVector<RowId, EdgeChanges> changes_;
  NamedColumn* time_column_ = nullptr;  // the further column that alone gave the time
};

// Applies one table. An empty cell changes nothing.
class UpdateReader {
 public:
  UpdateReader(Importer& importer, const Table& table, UpdatedEdges& updated, bool is_feed = false)
      : importer_(importer),
        table_(table),
        updated_(updated),
        edges_(importer.edges()),
        finder_(table, &importer.roles),
        edge_finder_(importer, table, finder_,
                     is_feed ? EdgeFinder::Parallel::means_all : EdgeFinder::Parallel::is_refused),
        is_feed_(is_feed) {}

  void apply() {
    is_feed_ ? find_speeds() : find_changes();
    const bool keeps_one_weight = gives_cost_ != gives_time_ && importer_.named.has_one_weight;
    std::vector<std::span<const double>> values(changes_.size());
    importer_.scan(table_, finder_, "changes", [&](Block& block) {
      block_ = &block;
      for (std::size_t i = 0; i < changes_.size(); ++i) values[i] = changes_[i].read(block);
      for (row_ = 0; row_ < block.size; ++row_) {
        for (const RowId edge : edge_finder_.find(block, row_)) {
          for (std::size_t i = 0; i < changes_.size(); ++i) apply_cell(changes_[i], edge, values[i][row_]);
          if (keeps_one_weight && gives_time_) updated_.let_cost_follow_time(edge);
          if (keeps_one_weight && gives_cost_) updated_.let_time_follow_cost(edge);
        }
      }
    });
    edge_finder_.report(is_feed_);
    if (gives_cost_ && gives_time_) importer_.named.has_one_weight = false;
    if (const auto unused = finder_.left_over(); !unused.empty())
      importer_.warn(fmt::format("{}: these columns change nothing: {}", table_.label, finder_.list(unused)));
  }

 private:
  using Setter = std::function<void(RowId, double)>;

  // What one column does.
  struct Change {
    std::size_t column;
    std::function<std::span<const double>(const Block&)> read;  // NaN for an empty cell
    Setter set;
    IdVector<RowId, double> earlier;  // what rows above have given each edge, or NaN
  };

  void apply_cell(Change& change, RowId edge, double value) {
    if (std::isnan(value)) return;
    const double earlier = std::exchange(change.earlier[edge], value);
    if (!std::isnan(earlier) && earlier != value)
      table_.refuse(*block_, row_, change.column,
                    "a row above gives this edge another value; keep one of them");
    change.set(edge, value);
  }

  void add(std::size_t column, Measure measure, double least, Setter set) {
    auto reader = std::make_shared<NumberColumn>(importer_.numbers(table_, column, measure));
    const auto read = [reader, least](const Block& block) {
      return reader->read_within(block, least, INFINITY, "it must be at least 0, and inf closes an edge",
                                 true);
    };
    changes_.push_back({column, read, std::move(set), IdVector<RowId, double>(edges_.size(), not_given)});
  }

  // What turns the column's numbers into `unit`, which is that of the network's column.
  double factor_to(std::size_t column, std::string_view unit) const {
    const std::string& given = table_.units[column];
    // A currency, say, is most likely the network's own, and `minutes` has its unit in its name.
    if (given.empty() ||
        (unit.empty() && (!is_known_unit(given) || unit_in_name(table_.names[column]).empty())))
      return 1;
    if (const auto factor = unit_factor(given, unit)) return *factor;
    table_.refuse(
        fmt::format("the unit of {} cannot be converted, since that of the network's column is {}; "
                    "write its numbers as the network has them, and drop the unit",
                    in_quotes(table_.names[column]), unit.empty() ? "unknown" : in_quotes(unit)));
  }

  // Returns whether the cost or the time came from this column.
  bool add_term_changes(std::size_t column, const std::string& key, bool is_amount) {
    bool has_term = false;
    for (const bool is_of_cost : {true, false}) {
      for (OriginTerm& term : (is_of_cost ? importer_.cost_origin : importer_.time_origin).terms) {
        if (term.key != key || (key == "cost" && !is_of_cost)) continue;
        has_term = true;
        const double own_seconds = parse_seconds(term.unit).value_or(0);
        const bool lacks_unit = table_.units[column].empty();
        // A duration with a unit is converted as it is read. Without one it counts as its column did.
        const double factor = term.measure != Measure::duration ? factor_to(column, unit_of(key, term.unit))
                              : lacks_unit && own_seconds > 0   ? importer_.scale.to_units(own_seconds)
                                                                : 1;
        add(column, term.measure, -HUGE_VAL, [=, this, &term](RowId edge, double value) {
          updated_.set_term(term, is_of_cost, edge,
                            factor * (is_amount ? edge_finder_.part_of(value, edge) : value));
        });
      }
    }
    return has_term;
  }

  std::string_view unit_of(const std::string& key, std::string_view in_header) const {
    return key == "length" && !importer_.named.length_unit.empty() ? importer_.named.length_unit : in_header;
  }

  void add_text_change(std::size_t column, NamedColumn& cells) {
    auto codes = std::make_shared<std::map<std::string, TextId>>();
    for (const TextId code : cells.dictionary.ids()) (*codes)[cells.dictionary[code]] = code;
    const auto read = [=, &cells, numbers = std::make_shared<std::vector<double>>()](const Block& block) {
      numbers->assign(block.size, not_given);
      for (std::size_t row = 0; row < block.size; ++row) {
        if (block.columns[column].is_blank(row)) continue;
        const auto [found, is_new] =
            codes->try_emplace(block.columns[column].spelling(row), id_at<TextId>(cells.dictionary.size()));
        if (is_new) cells.dictionary.push_back(found->first);
        (*numbers)[row] = static_cast<double>(index_of(found->second));
      }
      return std::span<const double>(*numbers);
    };
    const auto set = [&cells](RowId edge, double code) {
      cells.codes[index_of(edge)] = id_at<TextId>(static_cast<std::size_t>(code));
    };
    changes_.push_back({column, read, set, IdVector<RowId, double>(edges_.size(), not_given)});
  }

  void add_further_change(std::size_t column) {
    const std::string& name = table_.names[column];
    const std::string key = name_key(name);
    NamedColumn* const cells = edges_.columns.edit(name);
    const bool has_term = add_term_changes(column, key, true);
    if (!has_term && cells == nullptr) return;
    finder_.mark_taken(column);
    finder_.add_reading(name);
    if (cells == nullptr) return;
    if (cells->is_text()) {
      const NamedNetwork& named = importer_.named;
      if (!has_term && is_one_of(key, columns_of_formula(named.cost_formula + " " + named.time_formula)))
        table_.refuse(
            fmt::format("a weight came from {}, which is stored as text; name this column 'cost' or 'time'",
                        in_quotes(name)));
      return add_text_change(column, *cells);
    }
    const double factor = factor_to(column, unit_of(key, unit_in_name(cells->name)));
    const bool is_amount = has_term || is_one_of(key, "toll length");
    const bool scales_time = key == "length" && importer_.time_origin.is_length_over_speed;
    add(column, Measure::flag, -HUGE_VAL, [=, this](RowId edge, double value) {
      double& cell = cells->numbers[index_of(edge)];
      const double old =
          std::exchange(cell, factor * (is_amount ? edge_finder_.part_of(value, edge) : value));
      if (scales_time && old > 0 && edges_.time[edge].is_finite()) updated_.scale_time(edge, cell / old);
    });
  }

  void add_speed_change(std::size_t column) {
    add_term_changes(column, name_key(table_.names[column]), false);
    const NamedColumn* const lengths = find_edge_column(importer_.named, "length");
    if (lengths == nullptr)
      table_.refuse("speeds need a column 'length' in the table of edges; give 'time' instead");
    const SpeedConverter converter(importer_, table_, importer_.named.length_unit,
                                   unit_of_speed(table_, column), false);
    NamedColumn* const kmh =
        importer_.named.is_from_osm ? find_edge_column(importer_.named, "speed_kph") : nullptr;
    add(column, Measure::plain, 0, [this, lengths, converter, kmh](RowId edge, double speed) {
      const double length = lengths->numbers[index_of(edge)];
      if (!(length >= 0))
        table_.refuse(*block_, row_, "its edge has no length; give 'time' instead of a speed");
      updated_.set_time(edge, converter.time_of(length, speed));
      if (kmh != nullptr) kmh->numbers[index_of(edge)] = converter.in_kmh(speed);
      // Tonight's speed is what the traffic is, so the usual traffic must not slow it down again.
      if (!edges_.time_profile.empty()) edges_.time_profile[edge] = no_id<ProfileId>;
    });
  }

  void add_closure_change(std::size_t column) {
    NamedColumn* const cells = find_edge_column(importer_.named, "closed");
    add(column, Measure::flag, 0, [this, column, cells](RowId edge, double flag) {
      if (flag == 0 && !edges_.time[edge].is_finite()) {
        table_.refuse(
            *block_, row_, column,
            "this cannot open an edge whose time is inf; give it a time too, empty the cell, or update "
            "the network as it was before the closure");
      }
      importer_.is_closed[edge] = flag != 0 ? 1 : 0;
      if (cells != nullptr) cells->numbers[index_of(edge)] = flag;
    });
  }

  void find_speeds() {
    add_speed_change(finder_.require("speed", usual::speed));
    gives_time_ = true;
    refuse_unread_columns(table_, finder_);
    refuse_unread_times(table_, finder_, "give its times as 'at', or as 'start' and 'end'");
  }

  // In the order in which they apply to a row.
  void find_changes() {
    const auto cost = finder_.take("cost");
    auto time = finder_.take("time", usual::travel_time);
    const auto speed = finder_.take("speed", usual::speed);
    const auto closed = finder_.take("closed", closed_column_names);
    for (const std::size_t column : finder_.left_over()) add_further_change(column);
    if (const auto named = time ? std::nullopt : find_time_by_name(table_, finder_))
      time = finder_.take("time", name_key(table_.names[*named]));
    gives_cost_ = cost.has_value();
    gives_time_ = time || speed;
    if (speed) add_speed_change(*speed);
    // In --cost 'cost + toll', a new cost is a new term.
    if (cost && (importer_.options.cost.empty() || !add_term_changes(*cost, "cost", true))) {
      add(*cost, Measure::plain, 0,
          [this](RowId edge, double value) { updated_.set_cost(edge, edge_finder_.part_of(value, edge)); });
    }
    if (time) {
      add(*time, Measure::duration, 0,
          [this](RowId edge, double value) { updated_.set_time(edge, edge_finder_.part_of(value, edge)); });
    }
    if (closed) add_closure_change(*closed);
    refuse_unread_changes();
    if (changes_.empty())
      finder_.refuse_missing("no column 'cost', 'time', 'speed' or 'closed'",
                             "add one, or name it as in --column cost=NAME");
    refuse_unread_values(table_, finder_,
                         "name its role, as in --column time=NAME, or add it with --edge-columns");
  }

  void refuse_unread_changes() const {
    refuse_unread_columns(table_, finder_, {.remedy = "name it as the network's column, or 'closed'"});
    refuse_unread_times(
        table_, finder_,
        "an update holds at all times. Give the table to --closures, --speeds or --cost-profiles");
  }

  Importer& importer_;
  const Table& table_;
  UpdatedEdges& updated_;
  EdgeTable& edges_;
  ColumnFinder finder_;
  EdgeFinder edge_finder_;
  bool is_feed_;  // of speeds alone
  std::vector<Change> changes_;
  bool gives_cost_ = false;
  bool gives_time_ = false;
  const Block* block_ = nullptr;  // with `row_`, the row that is being applied
  std::size_t row_ = 0;
};

}  // namespace

void apply_speeds(Importer& importer, const std::vector<std::unique_ptr<Table>>& tables) {
  if (tables.empty()) return;
  UpdatedEdges updated(importer);
  for (const std::unique_ptr<Table>& table : tables) UpdateReader(importer, *table, updated, true).apply();
  updated.finish();
}

void apply_updates(Importer& importer, const std::vector<std::unique_ptr<Table>>& tables) {
  if (!tables.empty()) {
    UpdatedEdges updated(importer);
    for (const std::unique_ptr<Table>& table : tables) UpdateReader(importer, *table, updated).apply();
    updated.finish();
  }
  for (const RowId edge : importer.is_closed.ids()) {
    if (importer.is_closed[edge] != 0) importer.edges().time[edge] = Duration::infinite();
  }
}

}  // namespace pathmill
