#include "io/networks/traffic/edge_finder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "io/tables/hasher.hpp"
#include "io/tables/ids/id_cell.hpp"

namespace pathmill {

EdgeFinder::EdgeFinder(Importer& importer, const Table& table, ColumnFinder& finder, Parallel parallel)
    : importer_(&importer), named_(&importer.named), table_(&table), parallel_(parallel) {
  const NamedNetwork& named = importer.named;
  if (!named.network.edges) table.refuse("it is about edges, and the network has none; leave it out");
  const EdgeTable& edges = *named.network.edges;
  const IdColumn& ids = named.edge_ids;
  if (!ids.empty())
    id_ = finder.take(
        "id", fmt::format("{} {}", usual::edge_id, named.is_from_osm ? "way wayid osmid osmwayid" : ""));
  if (!id_) row_ = finder.take("row");
  if (row_) return;
  if (!id_ && !finder.has("source", usual::source)) {
    finder.refuse_missing("no column that names an edge",
                          ids.empty()
                              ? "add 'row', or 'source' and 'target'; the network's edges have no 'id'"
                              : "add 'id', 'row', or 'source' and 'target'");
  }
  if (!id_) {
    source_ = finder.require("source", usual::source);
    target_ = finder.require("target", usual::target);
  }
  if (id_) similar_ids_ = std::make_unique<SimilarIds>(ids, importer.options.text.ids);
  keyed_rows_.reserve(edges.size());
  for (const RowId row : edges.source.ids()) {
    const std::size_t index = index_of(row);
    if (!id_) {
      keyed_rows_.emplace_back(key_of_ends(edges.source[row], edges.target[row]), row);
    } else if (!ids.is_blank(index)) {
      keyed_rows_.emplace_back(ids.is_text() ? hash_bytes(ids.texts[index].data(), ids.texts[index].size())
                                             : static_cast<std::uint64_t>(ids.integers[index]),
                               row);
    }
  }
  if (!std::is_sorted(keyed_rows_.begin(), keyed_rows_.end()))
    std::sort(keyed_rows_.begin(), keyed_rows_.end());
  if (id_) return;
  first_of_source_.resize(named.network.vertex_count + 1);
  for (const auto& keyed : keyed_rows_) ++first_of_source_[(keyed.first >> 32) + 1];
  std::partial_sum(first_of_source_.begin(), first_of_source_.end(), first_of_source_.begin());
}

std::uint64_t EdgeFinder::key_of_ends(VertexId source, VertexId target) const {
  const auto& edges = named_->network.edges;
  if (edges && !edges->directed && target < source) std::swap(source, target);
  return index_of(source) << 32 | index_of(target);
}

std::string EdgeFinder::id_in(const Block& block, std::size_t row, std::size_t column) const {
  const Cells& cells = block.columns[column];
  if (const std::string defect = id_defect(cells, row); !defect.empty())
    table_->refuse(block, row, column, defect);
  const auto integer = integer_id(cells, row);
  return integer ? std::to_string(*integer) : cells.spelling(row);
}

void EdgeFinder::find_by_key(std::uint64_t key) {
  for (auto at = std::lower_bound(keyed_rows_.begin(), keyed_rows_.end(), std::pair(key, RowId{}));
       at != keyed_rows_.end() && at->first == key; ++at)
    found_.push_back(at->second);
}

void EdgeFinder::find_by_ends(VertexId source, VertexId target) {
  if (source == no_id<VertexId> || target == no_id<VertexId>) return;
  const std::uint64_t key = key_of_ends(source, target);
  for (std::uint32_t at = first_of_source_[key >> 32]; at < first_of_source_[(key >> 32) + 1]; ++at) {
    if (keyed_rows_[at].first == key) found_.push_back(keyed_rows_[at].second);
  }
}

void EdgeFinder::find_by_id(const std::string& id) {
  const IdColumn& ids = named_->edge_ids;
  if (ids.is_text()) {
    find_by_key(hash_bytes(id.data(), id.size()));
    std::erase_if(found_, [&](RowId edge) { return ids.texts[index_of(edge)] != id; });
  } else if (const auto whole = whole_id(id)) {
    find_by_key(static_cast<std::uint64_t>(whole->bits));
  }
}

const std::vector<RowId>& EdgeFinder::find(const Block& block, std::size_t row) {
  found_.clear();
  road_length_.reset();
  block_ = &block;
  block_row_ = row;
  if (id_) {
    const std::string id = id_in(block, row, *id_);
    find_by_id(id);
    // A GMNS link that the traveller may not use is left out on purpose.
    if (found_.empty() && importer_->uses.restricted.contains(LinkUses::key_of(id))) return found_;
    if (found_.empty() && (named_->edge_ids.is_text() || !short_integer(id))) {
      const SimilarIds::Match match = similar_ids_->match(id);
      if (!match.problem.empty()) table_->refuse(block, row, *id_, match.problem);
      if (match.row) find_by_id(named_->edge_ids.text(*match.row));
    }
  } else if (row_) {
    const auto number = whole_id(id_in(block, row, *row_));
    if (!number)
      table_->refuse(block, row, *row_, "this is no number of a row; the edges' rows count from 0");
    if (static_cast<std::size_t>(number->bits) < importer_->edges().size())
      found_.push_back(id_at<RowId>(static_cast<std::size_t>(number->bits)));
  } else {
    const VertexId source = importer_->find_vertex(*table_, block, row, source_);
    find_by_ends(source, importer_->find_vertex(*table_, block, row, target_));
    if (found_.size() > 1 && parallel_ == Parallel::is_refused) {
      table_->refuse(block, row,
                     fmt::format("its source and target fit {} parallel edges, such as the rows {} and {}; "
                                 "name the edge by 'id' or 'row'",
                                 found_.size(), index_of(found_[0]), index_of(found_[1])));
    }
  }
  ++seen_;
  matched_ += found_.empty() ? 0U : 1U;
  if (found_.empty() && first_miss_.empty()) first_miss_ = table_->locate(block, row);
  return found_;
}

void EdgeFinder::measure_road() {
  road_length_ = 0;
  const EdgeTable& edges = importer_->edges();
  std::map<std::pair<VertexId, VertexId>, RowId> segments;
  for (const RowId edge : found_) segments.emplace(std::minmax(edges.source[edge], edges.target[edge]), edge);
  if (segments.size() == 1) return;
  if (!importer_->options.shares_by_length) {
    table_->refuse(
        *block_, block_row_,
        fmt::format("its id is that of a road of {} segments; give --share-by-length if the value is "
                    "for the whole road, or name each segment by 'source' and 'target'",
                    segments.size()));
  }
  lengths_ = edges.columns.find("length");
  double length = lengths_ == nullptr || lengths_->is_text() ? NAN : 0;
  for (const auto& segment : segments)
    length += std::isnan(length) ? 0 : lengths_->numbers[index_of(segment.second)];
  if (!(length > 0) || std::isinf(length))
    table_->refuse(
        fmt::format("--share-by-length needs a 'length' for edge row {} and the others of its id; add it",
                    index_of(found_[0])));
  road_length_ = length;
}

double EdgeFinder::part_of(double amount, RowId edge) {
  if (found_.size() == 1 || amount == 0 || !std::isfinite(amount)) return amount;
  if (!road_length_) measure_road();
  return road_length_ == 0.0 ? amount
                             : amount * (lengths_->numbers[index_of(edge)] / road_length_.value_or(1));
}

void EdgeFinder::report(bool is_feed) const {
  importer_->report_matches(*table_, matched_, seen_, "an edge", is_feed ? 0 : 100, first_miss_);
}

}  // namespace pathmill
