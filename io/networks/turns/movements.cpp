#include "io/networks/turns/movements.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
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

class MovementReader {
 public:
  MovementReader(Importer& importer, const TurnFinder& turns, const Table& table)
      : importer_(importer),
        turns_(turns),
        table_(table),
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

  std::vector<Turn> read() {
    ColumnFinder finder(table_, &importer_.roles);
    const std::size_t inbound = finder.require("ib_link_id", inbound_link);
    const std::size_t outbound = finder.require("ob_link_id", outbound_link);
    const auto node = finder.take("node_id");
    const auto uses = finder.take("allowed_uses", "allowedus");
    std::optional<NumberColumn> penalty;
    if (const auto column = finder.take("penalty"))
      penalty = importer_.numbers(table_, *column, Measure::plain);
    std::size_t seen = 0;
    std::size_t matched = 0;
    importer_.scan(table_, finder, "movements", [&](Block& block) {
      const auto seconds = penalty ? penalty->read_within(block, 0, INFINITY, "a penalty is at least 0", true)
                                   : std::span<const double>();
      for (std::size_t row = 0; row < block.size; ++row, ++seen) {
        const bool is_allowed =
            !uses || importer_.uses.access(block.columns[*uses].spelling(row), NAN).is_open();
        const Duration time = is_allowed ? in_units(penalty ? seconds[row] : 0) : Duration::infinite();
        if (add(link(block, row, inbound), turns_.vertex(table_, block, row, node),
                link(block, row, outbound), time))
          ++matched;
      }
    });
    const bool lacks_links = !importer_.options.where.empty() || !importer_.uses.restricted.empty();
    if (!lacks_links || matched > 0)
      importer_.report_matches(table_, matched, seen, "two links that meet", lacks_links ? 0 : 100);
    return all_turns();
  }

 private:
  Duration in_units(double seconds) const {
    if (!(seconds > 0)) return {};
    if (!importer_.scale.has_unit()) table_.refuse(fmt::format("its penalties {}", TimeScale::needs_unit));
    return {importer_.scale.to_units(seconds)};
  }

  std::span<const Heading> link(const Block& block, std::size_t row, std::size_t column) const {
    const Cells& cells = block.columns[column];
    if (cells.is_blank(row))
      table_.refuse(block, row, column, "the cell is empty; a movement names two links");
    if (const std::string defect = id_defect(cells, row); !defect.empty())
      table_.refuse(block, row, column, defect);
    const auto integer = integer_id(cells, row);
    const std::string id = integer ? std::to_string(*integer) : cells.spelling(row);
    auto found = links_.find(id);
    if (found == links_.end() && !importer_.uses.restricted.contains(LinkUses::key_of(id))) {
      const SimilarIds::Match match = similar_ids_.match(id);
      if (!match.problem.empty()) table_.refuse(block, row, column, match.problem);
      if (match.row) found = links_.find(importer_.named.edge_ids.text(*match.row));
    }
    return found == links_.end() ? std::span<const Heading>() : found->second;
  }

  // Several lanes may make the same turn, and the quickest counts.
  bool add(std::span<const Heading> inbound, std::optional<VertexId> node, std::span<const Heading> outbound,
           Duration time) {
    bool meets = false;
    for (const Heading from : inbound) {
      const VertexId via = head_of(turns_.edges(), from);
      for (const Heading to : outbound) {
        if (tail_of(turns_.edges(), to) != via || node.value_or(via) != via) continue;
        meets = true;
        has_movements_[via] = 1;
        Duration& least = allowed_.try_emplace({from, to}, time).first->second;
        least = std::min(least, time);
      }
    }
    return meets;
  }

  std::vector<Turn> all_turns() const {
    const EdgeTable& edges = turns_.edges();
    std::vector<Turn> turns;
    for (const VertexId tail : has_movements_.ids()) {
      for (const Heading from : turns_.exits()[tail]) {
        if (has_movements_[head_of(edges, from)] == 0) continue;
        for (const Heading to : turns_.exits()[head_of(edges, from)]) {
          const auto found = allowed_.find({from, to});
          const Duration time = found == allowed_.end() ? Duration::infinite() : found->second;
          // A U-turn without a penalty is left to --u-turn.
          if (time > Duration{}) turns.push_back({from, to, {importer_.cost_is_time ? time.value : 0}, time});
        }
      }
    }
    return turns;
  }

  Importer& importer_;
  const TurnFinder& turns_;
  const Table& table_;
  SimilarIds similar_ids_;
  std::unordered_map<std::string, std::vector<Heading>> links_;
  IdVector<VertexId, std::uint8_t> has_movements_;
  std::map<std::pair<Heading, Heading>, Duration> allowed_;
};

}  // namespace

bool is_movement_table(const Table& table) { return ColumnFinder(table).has("ib_link_id", inbound_link); }

std::vector<Turn> read_movements(Importer& importer, const TurnFinder& turns, const Table& table) {
  return MovementReader(importer, turns, table).read();
}

}  // namespace pathmill
