#include "io/networks/turns/movements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>

#include "io/tables/ids/id_cell.hpp"
#include "io/tables/ids/similar_ids.hpp"

namespace pathmill {
namespace {

// A shapefile cuts its headers to ten characters.
constexpr std::string_view inbound_link = "iblink";
constexpr std::string_view outbound_link = "oblink";

using TurnEnds = std::pair<Heading, Heading>;

// One row of movement.csv. Several, for different lanes, may make the same turn.
struct Movement {
  std::vector<TurnEnds> turns;
  Duration penalty;
  bool is_allowed = true;
  std::vector<std::pair<TimeSet, bool>> bands = {};  // each says whether it is allowed then

  bool is_allowed_at(double second_of_week) const {
    const auto band = std::find_if(bands.rbegin(), bands.rend(),
                                   [&](const auto& each) { return each.first.holds(second_of_week); });
    return band == bands.rend() ? is_allowed : band->second;
  }
};

// The times of the week at which none of the movements is allowed, as a closure rule. Empty if there is no
// such time.
std::string rule_of_bans(const std::vector<const Movement*>& movements) {
  std::set<double> changes;
  for (int day = 0; day <= 7; ++day) changes.insert(day * day_seconds);
  for (const Movement* const movement : movements) {
    for (const auto& band : movement->bands) {
      for (const auto& [start, end] : band.first.spans())
        changes.insert({start, std::fmod(end, 7 * day_seconds)});
    }
  }
  std::vector<ConditionalValue> bans;
  for (auto change = changes.begin(); std::next(change) != changes.end(); ++change) {
    if (std::ranges::any_of(movements, [&](const Movement* each) { return each->is_allowed_at(*change); }))
      continue;
    const auto day = static_cast<std::size_t>(*change / day_seconds);
    const auto clock = [day](double second) {
      const long minutes = std::lround((second - static_cast<double>(day) * day_seconds) / 60);
      return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
    };
    bans.push_back({"no",
                    {fmt::format("{} {}-{}", std::array{"Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"}.at(day),
                                 clock(*change), clock(*std::next(change)))}});
  }
  return joined_conditional(bans);
}

class MovementReader {
 public:
  MovementReader(Importer& importer, const TurnFinder& turns, const Table& table)
      : importer_(importer),
        turns_(turns),
        table_(&table),
        similar_ids_(importer.named.edge_ids, importer.options.text.ids),
        has_movements_(turns.network().vertex_count) {
    const IdColumn& ids = importer.named.edge_ids;
    if (ids.empty())
      table.refuse("it names links, and the network's edges have no 'link_id'; add that column");
    for (const VertexId vertex : has_movements_.ids()) {
      for (const Heading exit : turns.exits()[vertex])
        links_[ids.text(index_of(row_of(exit)))].push_back(exit);
    }
  }

  void read() {
    ColumnFinder finder(*table_, &importer_.roles);
    const std::size_t inbound = finder.require("ib_link_id", inbound_link);
    const std::size_t outbound = finder.require("ob_link_id", outbound_link);
    const auto id = finder.take("mvmt_id");
    const auto node = finder.take("node_id");
    std::size_t matched = 0;
    scan(finder, "movements",
         [&](const Block& block, std::size_t row, double seconds, std::optional<bool> is_allowed) {
           if (id) by_id_[LinkUses::key_of(block.columns[*id].spelling(row))] = movements_.size();
           movements_.push_back(
               {turns_between(link(block, row, inbound), turns_.vertex(*table_, block, row, node),
                              link(block, row, outbound)),
                in_units(seconds), is_allowed.value_or(true)});
           for (const TurnEnds& turn : movements_.back().turns)
             has_movements_[head_of(turns_.edges(), turn.first)] = 1;
           matched += movements_.back().turns.empty() ? 0U : 1U;
         });
    const bool lacks_links = !importer_.options.where.empty() || !importer_.uses.restricted.empty();
    if (!lacks_links || matched > 0)
      importer_.report_matches(*table_, matched, movements_.size(), "two links that meet",
                               lacks_links ? 0 : 100);
  }

  void read_times(const Table& times, const TimeSets& sets) {
    table_ = &times;
    ColumnFinder finder(times);
    const std::size_t id = finder.require("mvmt_id");
    const TimeSetReader when(times, finder, sets);
    const auto inbound = finder.take("ib_link_id", inbound_link);
    const auto outbound = finder.take("ob_link_id", outbound_link);
    scan(finder, "movements by day and hour",
         [&](const Block& block, std::size_t row, double seconds, std::optional<bool> is_allowed) {
           const auto found = by_id_.find(LinkUses::key_of(block.columns[id].spelling(row)));
           if (found == by_id_.end())
             times.refuse(block, row, id, "movement.csv has no such movement; correct the id");
           const std::size_t number = found->second;
           const Duration penalty = std::isnan(seconds) ? movements_[number].penalty : in_units(seconds);
           const bool is_open = is_allowed.value_or(movements_[number].is_allowed) && penalty.is_finite();
           if (is_open && penalty != movements_[number].penalty) {
             times.refuse(
                 block, row,
                 "a turn's penalty cannot change by the hour; give one in movement.csv, and empty this cell");
           }
           // A band that names other links moves the movement there for its hours.
           const bool names_links = inbound && outbound && !block.columns[*inbound].is_blank(row);
           std::vector<TurnEnds> turns = movements_[number].turns;
           if (names_links)
             turns = turns_between(link(block, row, *inbound), std::nullopt, link(block, row, *outbound));
           const bool is_moved = turns != movements_[number].turns;
           movements_[number].bands.emplace_back(when.read(block, row), is_open && !is_moved);
           if (is_moved)
             movements_.push_back({std::move(turns), penalty, false, {{when.read(block, row), is_open}}});
         });
  }

  Movements finish() const {
    std::map<TurnEnds, std::vector<const Movement*>> by_turn;
    for (const Movement& movement : movements_) {
      if (!movement.is_allowed && movement.bands.empty()) continue;
      for (const TurnEnds& turn : movement.turns) by_turn[turn].push_back(&movement);
    }
    Movements result;
    const auto add = [&](Heading from, Heading to) {
      Duration time = Duration::infinite();
      if (const auto found = by_turn.find({from, to}); found != by_turn.end()) {
        for (const Movement* const movement : found->second) time = std::min(time, movement->penalty);
        const auto has_bands = [](const Movement* movement) { return !movement->bands.empty(); };
        std::string rule = std::ranges::any_of(found->second, has_bands) ? rule_of_bans(found->second) : "";
        if (!rule.empty()) result.part_time[found->first] = std::move(rule);
      }
      // A U-turn without a penalty is left to --u-turn.
      if (time > Duration{})
        result.turns.push_back({from, to, {importer_.cost_is_time ? time.value : 0}, time});
    };
    const EdgeTable& edges = turns_.edges();
    for (const VertexId tail : has_movements_.ids()) {
      for (const Heading from : turns_.exits()[tail]) {
        if (has_movements_[head_of(edges, from)] == 0) continue;
        for (const Heading to : turns_.exits()[head_of(edges, from)]) add(from, to);
      }
    }
    std::ranges::sort(result.turns, {}, [](const Turn& turn) { return TurnEnds(turn.from, turn.to); });
    return result;
  }

 private:
  // Calls visit(block, row, penalty in seconds or NaN, whether its allowed_uses let the traveller pass).
  template <class Visit>
  void scan(ColumnFinder& finder, std::string_view what, Visit visit) {
    const auto uses = finder.take("allowed_uses", "allowedus");
    std::optional<NumberColumn> penalty;
    if (const auto column = finder.take("penalty"))
      penalty = importer_.numbers(*table_, *column, Measure::plain);
    importer_.scan(*table_, finder, what, [&](Block& block) {
      const auto seconds = penalty ? penalty->read_within(block, 0, INFINITY, "a penalty is at least 0", true)
                                   : std::span<const double>();
      for (std::size_t row = 0; row < block.size; ++row) {
        visit(block, row, penalty ? seconds[row] : not_given,
              importer_.uses.access(uses ? block.columns[*uses].spelling(row) : "", NAN).is_allowed);
      }
    });
  }

  Duration in_units(double seconds) const {
    if (!(seconds > 0)) return {};
    if (!importer_.scale.has_unit()) table_->refuse(fmt::format("its penalties {}", TimeScale::needs_unit));
    return {importer_.scale.to_units(seconds)};
  }

  std::span<const Heading> link(const Block& block, std::size_t row, std::size_t column) const {
    const Cells& cells = block.columns[column];
    if (cells.is_blank(row))
      table_->refuse(block, row, column, "the cell is empty; a movement names two links");
    if (const std::string defect = id_defect(cells, row); !defect.empty())
      table_->refuse(block, row, column, defect);
    const auto integer = integer_id(cells, row);
    const std::string id = integer ? std::to_string(*integer) : cells.spelling(row);
    auto found = links_.find(id);
    if (found == links_.end() && !importer_.uses.restricted.contains(LinkUses::key_of(id))) {
      const SimilarIds::Match match = similar_ids_.match(id);
      if (!match.problem.empty()) table_->refuse(block, row, column, match.problem);
      if (match.row) found = links_.find(importer_.named.edge_ids.text(*match.row));
    }
    return found == links_.end() ? std::span<const Heading>() : found->second;
  }

  std::vector<TurnEnds> turns_between(std::span<const Heading> inbound, std::optional<VertexId> node,
                                      std::span<const Heading> outbound) const {
    std::vector<TurnEnds> turns;
    for (const Heading from : inbound) {
      const VertexId via = head_of(turns_.edges(), from);
      for (const Heading to : outbound) {
        if (tail_of(turns_.edges(), to) == via && node.value_or(via) == via) turns.emplace_back(from, to);
      }
    }
    return turns;
  }

  Importer& importer_;
  const TurnFinder& turns_;
  const Table* table_;  // that is being read
  SimilarIds similar_ids_;
  std::unordered_map<std::string, std::vector<Heading>> links_;
  IdVector<VertexId, std::uint8_t> has_movements_;
  std::vector<Movement> movements_;
  std::unordered_map<std::string, std::size_t> by_id_;
};

}  // namespace

bool is_movement_table(const Table& table) { return ColumnFinder(table).has("ib_link_id", inbound_link); }

Movements read_movements(Importer& importer, const TurnFinder& turns, const Table& table, const Table* times,
                         const TimeSets& sets) {
  MovementReader reader(importer, turns, table);
  reader.read();
  if (times != nullptr) reader.read_times(*times, sets);
  return reader.finish();
}

}  // namespace pathmill
