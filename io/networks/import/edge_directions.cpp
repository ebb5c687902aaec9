#include "io/networks/import/edge_directions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/hasher.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view one_way_names = "oneway isoneway";
constexpr std::string_view two_way_names = "twoway istwoway bidirectional bothways bothdirections undirected";

// 1.0 and 1 are one cell.
std::string plain_spelling(const Cells& cells, std::size_t row) {
  if (cells.is_blank(row)) return {};
  const std::string text = cells.spelling(row);
  const auto whole = whole_id(text);
  return whole ? std::to_string(whole->bits) : text;
}

std::set<std::string> distinct_cells(const Table& table, std::size_t column) {
  constexpr std::size_t enough = 64;
  std::set<std::string> cells;
  table.scan({column}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row)
      cells.insert(lower_case(plain_spelling(block.columns[column], row)));
    return cells.size() < enough;
  });
  cells.erase("");
  return cells;
}

}  // namespace

DirectionReader::DirectionReader(Importer& importer, const Table& table, ColumnFinder& finder,
                                 std::size_t source, std::size_t target)
    : table_(table), source_(source), target_(target) {
  if (importer.options.directed) return;
  column_ = finder.take("directed");
  // A stored network and pgRouting's reverse_cost have settled the directions already.
  const bool is_settled = table.dialect == Dialect::pathmill || importer.has_reverse_costs;
  if (!column_ && !is_settled && !finder.has_given("directed"))
    column_ = finder.take("oneway", fmt::format("{} {}", one_way_names, two_way_names));
  if (!column_) return;
  const std::string key = name_key(table.names[*column_]);
  if (key != "directed") meaning_ = is_one_of(key, two_way_names) ? Meaning::two_way : Meaning::one_way;
}

std::optional<std::size_t> DirectionReader::structural_column() const {
  return meaning_ == Meaning::directed ? column_ : std::nullopt;
}

bool DirectionReader::has_cell(std::string_view words) {
  if (!all_cells_) all_cells_ = distinct_cells(table_, column_.value());
  return std::ranges::any_of(*all_cells_, [&](const std::string& cell) { return is_one_of(cell, words); });
}

std::optional<DirectionReader::Travel> DirectionReader::meaning_of(const std::string& cell) {
  const std::string word = lower_case(cell);
  const Travel yes = meaning_ == Meaning::two_way ? Travel::both : Travel::forward;
  const Travel no = meaning_ == Meaning::two_way ? Travel::forward : Travel::both;
  if (word.empty()) return meaning_ == Meaning::directed ? yes : no;
  if (meaning_ == Meaning::one_way) {
    if (is_one_of(word, "forward ft")) return Travel::forward;
    if (is_one_of(word, "-1 reverse reversed backward tf")) return Travel::backward;
    if (is_one_of(word, "b both alternating unknown")) return Travel::both;
    // Beside FT and TF, N means that nobody may drive there.
    if (word == "reversible" || (word == "n" && has_cell("ft tf"))) return Travel::neither;
    // Beside B for both, F and T mean "from" and "to". Alone they may as well be false and true.
    if (is_one_of(word, "f t") && has_cell("b")) return word == "f" ? Travel::forward : Travel::backward;
    if (is_one_of(cell, "F T")) return std::nullopt;
    // OSMnx writes a list where it has joined roads that differ, and lists each direction that it allows.
    if (word.starts_with('[')) return Travel::forward;
  }
  if (is_one_of(word, "1 yes y true t")) return yes;
  if (is_one_of(word, "0 no n false f")) return no;
  return std::nullopt;
}

DirectionReader::Travel DirectionReader::travel_of(const Block& block, std::size_t row) {
  const std::size_t column = column_.value();
  const std::string cell = plain_spelling(block.columns[column], row);
  if (const auto known = known_cells_.find(cell); known != known_cells_.end()) return known->second;
  const std::optional<Travel> travel = meaning_of(cell);
  if (!travel) {
    table_.refuse(
        block, row, column,
        fmt::format("{} does not clearly say which way the road leads; write yes or no{}, or give "
                    "--directed or --undirected for all rows",
                    in_quotes(cell), meaning_ == Meaning::one_way ? ", or -1 for against the row" : ""));
  }
  return known_cells_[cell] = *travel;
}

DirectionReader::Ends DirectionReader::ends_of(const Block& block, std::size_t row) const {
  const auto hash = [&](std::size_t column) {
    const std::string id = plain_spelling(block.columns[column], row);
    return hash_bytes(id.data(), id.size());
  };
  return {hash(source_), hash(target_)};
}

void DirectionReader::note_listed_ways(const Block& block) {
  if (meaning_ == Meaning::directed) return;
  for (std::size_t row = 0; row < block.size; ++row) {
    if (travel_of(block, row) == Travel::both) listed_.insert(ends_of(block, row));
  }
}

void DirectionReader::apply(const Block& block, EdgeTable& edges) {
  for (std::size_t row = 0; column_ && row < block.size; ++row) {
    const auto edge = id_at<RowId>(edges.size() - block.size + row);
    const Travel travel = travel_of(block, row);
    has_one_way_rows_ |= travel == Travel::forward || travel == Travel::backward;
    if (travel == Travel::backward) std::swap(edges.source[edge], edges.target[edge]);
    if (travel == Travel::neither) in_no_direction_.push_back(edge);
    if (travel == Travel::both)
      two_way_.emplace_back(edge, meaning_ == Meaning::directed ? Ends{} : ends_of(block, row));
  }
}

std::vector<RowId> DirectionReader::rows_without_way_back() const {
  std::vector<RowId> rows;
  for (const auto& [row, ends] : two_way_) {
    if (!listed_.contains(Ends{ends.second, ends.first})) rows.push_back(row);
  }
  return rows;
}

bool holds_bearings(const Table& table, std::size_t column) {
  const std::set<std::string> cells = distinct_cells(table, column);
  const auto is_compass_point = [](const std::string& cell) {
    return is_one_of(cell,
                     "n e s w ne nw se sw nb eb sb wb north east south west northbound eastbound southbound "
                     "westbound inbound outbound");
  };
  const auto is_wide_angle = [](const std::string& cell) { return parse_value(cell).number > 10; };
  return std::ranges::all_of(cells, is_compass_point) || std::ranges::any_of(cells, is_wide_angle);
}

}  // namespace pathmill
