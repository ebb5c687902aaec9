#include "io/networks/turns/read_turns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "io/files/errors.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/turns/movements.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

auto ends_of(const Turn& turn) { return std::pair(turn.from, turn.to); }

class TurnReader {
 public:
  TurnReader(Importer& importer, const TurnFinder& turns, const Table& table)
      : importer_(importer), turns_(turns), table_(table), finder_(table) {
    from_row_ = numbers("from_row", Measure::plain);
    to_row_ = numbers("to_row", Measure::plain);
    source_ = finder_.take("source", usual::source);
    via_ = finder_.take("via", "vianode viaid vianodeid through node");
    target_ = finder_.take("target", usual::target);
    if (!(source_ && via_ && target_) && !(from_row_ && to_row_))
      finder_.refuse_missing("no columns that name a turn",
                             "add 'source', 'via' and 'target', or 'from_row' and 'to_row'");
    cost_ = numbers("cost", Measure::plain);
    time_ = numbers("time", Measure::duration);
    if (!cost_ && !time_)
      finder_.refuse_missing("no column 'cost' or 'time'", "add one, with inf for a turn that is banned");
    refuse_unread_columns(table, finder_, {.remedy = "write inf as the time of a turn that is banned"});
    refuse_unread_times(table, finder_,
                        "a turn of this table holds at all times and for all. Split the table");
    refuse_unread_values(table, finder_, "name it 'cost' or 'time'");
    std::vector<std::size_t> others = finder_.left_over();
    std::erase_if(others,
                  [&](std::size_t column) { return is_one_of(name_key(table.names[column]), "id index"); });
    if (!others.empty())
      importer.warn(fmt::format("{}: a turn has only a cost and a time, so {} is not used", table.label,
                                finder_.list(others)));
  }

  std::vector<Turn> read() {
    std::size_t seen = 0;
    std::size_t matched = 0;
    std::string first_miss;
    importer_.scan(table_, finder_, "turns", [&](Block& block) {
      const auto weights = [&](std::optional<NumberColumn>& column) {
        return column
                   ? column->read_within(block, 0, INFINITY, "a turn adds at least 0, and inf bans it", true)
                   : std::span<const double>();
      };
      const auto rows = [&](std::optional<NumberColumn>& column) {
        return column ? read_row_numbers(*column, table_, block) : std::span<const double>();
      };
      const auto costs = weights(cost_), times = weights(time_), from_rows = rows(from_row_),
                 to_rows = rows(to_row_);
      reserve_rows(block, found_);
      for (std::size_t row = 0; row < block.size; ++row, ++seen) {
        const auto cell = [row](std::span<const double> column) {
          return column.empty() ? not_given : column[row];
        };
        const auto weight = [&](std::span<const double> column) {
          return cell(column) > 0 ? cell(column) : 0;
        };
        if (add(block, row, cell(from_rows), cell(to_rows), {weight(costs)}, {weight(times)})) {
          ++matched;
        } else if (first_miss.empty()) {
          first_miss = table_.locate(block, row);
        }
      }
    });
    // A network's own turns may all have gone with the edges that --where left out.
    const bool is_filtered = !importer_.options.where.empty();
    if (!is_filtered || matched > 0)
      importer_.report_matches(table_, matched, seen, "two edges that meet", is_filtered ? 0 : 100,
                               first_miss);
    return distinct_turns();
  }

 private:
  struct FoundTurn {
    Turn turn;
    std::uint32_t vagueness;  // the number of its edges that are named by their ends alone
    std::uint32_t place;
  };

  std::optional<NumberColumn> numbers(std::string_view name, Measure measure) {
    const auto column = finder_.take(name);
    return column ? std::optional(importer_.numbers(table_, *column, measure)) : std::nullopt;
  }

  bool add(const Block& block, std::size_t row, double from_row, double to_row, Cost cost, Duration time) {
    const auto source = turns_.vertex(table_, block, row, source_);
    const auto via = turns_.vertex(table_, block, row, via_);
    const auto target = turns_.vertex(table_, block, row, target_);
    const auto find = [&](double number, std::optional<VertexId> tail, std::optional<VertexId> head,
                          std::vector<Heading>& headings) {
      headings.clear();
      if (std::isnan(number)) {
        if (!tail || !head)
          table_.refuse(block, row, "a cell is empty; give source, via and target, or from_row and to_row");
        return turns_.add_headings_between(*tail, *head, headings);
      }
      turns_.add_headings_of(static_cast<std::size_t>(number), headings);
      std::erase_if(headings, [&](Heading heading) {
        return (tail && *tail != tail_of(turns_.edges(), heading)) ||
               (head && *head != head_of(turns_.edges(), heading));
      });
    };
    find(from_row, source, via, from_);
    find(to_row, via, target, to_);
    const std::size_t before = found_.size();
    const std::uint32_t vagueness = (std::isnan(from_row) ? 1U : 0U) + (std::isnan(to_row) ? 1U : 0U);
    for (const Heading from : from_) {
      for (const Heading to : to_) {
        if (head_of(turns_.edges(), from) == tail_of(turns_.edges(), to))
          found_.push_back({{from, to, cost, time}, vagueness, static_cast<std::uint32_t>(block.place(row))});
      }
    }
    return found_.size() > before;
  }

  std::vector<Turn> distinct_turns() {
    // Few turns follow one edge, so this is far quicker than sorting them all.
    Buckets order = sort_into_buckets(found_.size(), 2 * turns_.edges().size(),
                                      [&](std::size_t index) { return index_of(found_[index].turn.from); });
    const auto key = [&](std::uint32_t index) {
      return std::tuple(found_[index].turn.to, found_[index].vagueness, index);
    };
    parallel_for(order.first.size() - 1, [&](std::size_t from) {
      std::sort(order.items.data() + order.first[from], order.items.data() + order.first[from + 1],
                [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
    });
    std::vector<Turn> turns;
    turns.reserve(found_.size());
    const FoundTurn* kept = nullptr;
    for (const std::uint32_t index : order.items) {
      const FoundTurn& found = found_[index];
      if (kept == nullptr || ends_of(kept->turn) != ends_of(found.turn)) {
        kept = &found;
        turns.push_back(found.turn);
      } else if (kept->vagueness == found.vagueness && !(kept->turn.is_banned() && found.turn.is_banned()) &&
                 (kept->turn.cost != found.turn.cost || kept->turn.time != found.turn.time)) {
        Block block;
        block.places = {found.place, kept->place};
        table_.refuse(block, 0,
                      fmt::format("this turn has another cost or time at {}; keep one of the two",
                                  table_.locate(block, 1)));
      }
    }
    return turns;
  }

  Importer& importer_;
  const TurnFinder& turns_;
  const Table& table_;
  ColumnFinder finder_;
  std::optional<std::size_t> source_, via_, target_;
  std::optional<NumberColumn> from_row_, to_row_, cost_, time_;
  std::vector<Heading> from_, to_;
  std::vector<FoundTurn> found_;
};

// The table's turns replace those that `turns` has for the same two edges.
void add_turns(Importer& importer, const TurnFinder& finder, const Table& table, std::vector<Turn>& turns) {
  require_names(table);
  std::vector<Turn> all = is_movement_table(table) ? read_movements(importer, finder, table).turns
                                                   : TurnReader(importer, finder, table).read();
  if (turns.empty() && !is_movement_table(table)) return all.swap(turns);
  all.insert(all.end(), turns.begin(), turns.end());
  const auto is_before = [](const Turn& a, const Turn& b) { return ends_of(a) < ends_of(b); };
  std::stable_sort(all.begin(), all.end(), is_before);
  all.erase(std::unique(all.begin(), all.end(),
                        [](const Turn& a, const Turn& b) { return ends_of(a) == ends_of(b); }),
            all.end());
  turns = std::move(all);
}

struct EdgeSequence {
  std::vector<Heading> steps;
  std::string rule;
};

// Leaves out the sequences that --where has taken an edge from.
std::vector<EdgeSequence> read_sequences(Importer& importer, const TurnFinder& turns, const Table& table,
                                         bool has_rules) {
  ColumnFinder finder(table);
  NumberColumn numbers = importer.numbers(table, finder.require("sequence"), Measure::plain);
  NumberColumn rows = importer.numbers(table, finder.require("row"), Measure::plain);
  const std::size_t vertex_column = finder.require("vertex");
  const auto rule_column = has_rules ? std::optional(finder.require("rule")) : std::nullopt;
  std::map<double, EdgeSequence> by_number;
  importer.scan(table, finder, has_rules ? "closures" : "banned sequences", [&](Block& block) {
    const auto sequence = numbers.read_within(block, 0, INFINITY, "number the sequences from 0");
    const auto file_row = read_row_numbers(rows, table, block);
    for (std::size_t row = 0; row < block.size; ++row) {
      const auto vertex = turns.vertex(table, block, row, vertex_column);
      if (!vertex || std::isnan(file_row[row]))
        table.refuse(block, row, "a cell is empty; give the row and the vertex");
      std::vector<Heading> headings;
      turns.add_headings_of(static_cast<std::size_t>(file_row[row]), headings);
      const bool is_left_out = headings.empty() && !importer.options.where.empty();
      std::erase_if(headings, [&](Heading heading) { return head_of(turns.edges(), heading) != *vertex; });
      std::vector<Heading>& steps = by_number[sequence[row]].steps;
      if (rule_column) by_number[sequence[row]].rule = block.columns[*rule_column].spelling(row);
      if (!is_left_out && (headings.empty() ||
                           (!steps.empty() && steps.back() != no_id<Heading> &&
                            head_of(turns.edges(), steps.back()) != tail_of(turns.edges(), headings[0])))) {
        table.refuse(block, row,
                     "its edge does not lead from the step before to its vertex; correct the row");
      }
      steps.push_back(is_left_out ? no_id<Heading> : headings[0]);
    }
  });
  std::vector<EdgeSequence> sequences;
  for (auto& [number, sequence] : by_number) {
    const std::vector<Heading>& steps = sequence.steps;
    if (steps.size() < 3 && !has_rules)
      table.refuse(fmt::format("sequence {} has fewer than three edges; put it into /turns", number));
    if (std::find(steps.begin(), steps.end(), no_id<Heading>) == steps.end())
      sequences.push_back(std::move(sequence));
  }
  return sequences;
}

void add_closure(Importer& importer, EdgeSequence closure, TurnRules& rules) {
  const RuleId rule = importer.rule_of(closure.rule);
  if (closure.steps.size() == 1) return importer.rules.closures.push_back({row_of(closure.steps[0]), rule});
  rules.conditional_sequences.push_back(std::move(closure.steps));
  importer.rules.of_sequences.push_back(rule);
}

Duration u_turn_time(const std::string& text, const TimeScale& scale, std::string_view where) {
  const Value value = parse_value(text);
  const bool is_plain = value.form == Value::Form::number;
  if ((is_plain || value.form == Value::Form::duration) && value.number == 0) return {};
  if (is_plain && value.number == Duration::infinite().value) return Duration::infinite();
  return {parse_duration_option(text, scale, where)};
}

IdVector<RowId, std::uint8_t> access_only_rows(const Importer& importer, const EdgeTable& edges) {
  const NamedColumn* column = edges.columns.find("destination_only");
  if (column == nullptr) return {};
  if (column->is_text())
    throw InputError(importer.edges_label +
                     ": the column 'destination_only' holds text; write 1 or 0, or rename it");
  IdVector<RowId, std::uint8_t> is_access_only(edges.size());
  for (const RowId row : is_access_only.ids())
    is_access_only[row] = column->numbers[index_of(row)] > 0 ? 1 : 0;
  if (std::find(is_access_only.begin(), is_access_only.end(), 1) == is_access_only.end()) return {};
  return is_access_only;
}

}  // namespace

void read_turn_rules(Importer& importer, const TurnTables& own) {
  const ImportOptions& options = importer.options;
  Network& network = importer.named.network;
  if (!network.edges) {
    if (options.turns.empty() && options.u_turn.empty()) return;
    throw InputError("--turns and --u-turn are for edges, and the network has none; leave them out");
  }
  TurnRules rules;
  rules.is_access_only = access_only_rows(importer, *network.edges);
  const bool reads_own = !options.ignores_own_turns;
  if (!options.u_turn.empty()) {
    rules.u_turn = u_turn_time(options.u_turn, importer.scale, "--u-turn");
  } else if (reads_own && !own.u_turn.empty()) {
    rules.u_turn = u_turn_time(own.u_turn, importer.scale, importer.edges_label + ": the attribute u_turn");
  }
  rules.u_turns_need_junction = own.u_turns_need_junction && (reads_own || !options.u_turn.empty());
  if ((reads_own && (own.turns || own.sequences)) || own.closures || !options.turns.empty()) {
    const TurnFinder finder(importer);
    if (reads_own && own.movement_times) {
      Movements movements =
          read_movements(importer, finder, *own.turns, own.movement_times.get(), own.time_sets);
      rules.listed = std::move(movements.turns);
      for (auto& [turn, rule] : movements.part_time)
        add_closure(importer, {{turn.first, turn.second}, rule}, rules);
    } else if (reads_own && own.turns) {
      add_turns(importer, finder, *own.turns, rules.listed);
    }
    if (reads_own && own.sequences) {
      for (EdgeSequence& sequence : read_sequences(importer, finder, *own.sequences, false))
        rules.banned_sequences.push_back(std::move(sequence.steps));
    }
    if (own.closures) {
      for (EdgeSequence& closure : read_sequences(importer, finder, *own.closures, true)) {
        if (reads_own || closure.steps.size() == 1) add_closure(importer, std::move(closure), rules);
      }
    }
    if (!options.turns.empty())
      add_turns(importer, finder, *open_table(options.turns, "turns", importer.hints()), rules.listed);
  }
  if (!rules.is_empty()) network.turns = std::make_shared<const TurnRules>(std::move(rules));
}

}  // namespace pathmill
