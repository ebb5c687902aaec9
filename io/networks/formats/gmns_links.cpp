#include "io/networks/formats/gmns_links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "io/networks/formats/road_formats.hpp"
#include "io/networks/import/speeds.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/ids/likeness.hpp"
#include "io/tables/ids/similar_ids.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/table_view.hpp"

namespace pathmill {
namespace {

class KeptRows : public TableView {
 public:
  KeptRows(std::unique_ptr<Table> table, std::vector<bool> is_kept)
      : TableView(std::move(table)), is_kept_(std::move(is_kept)) {}

  std::vector<std::string> scan(const std::vector<std::size_t>& columns,
                                const Visitor& visit) const override {
    std::size_t first = 0;
    return table_->scan(columns, [&](Block& block) {
      std::vector<std::size_t> rows;
      for (std::size_t row = 0; row < block.size; ++row) {
        if (is_kept_.at(first + row)) rows.push_back(row);
      }
      first += block.size;
      block.keep(rows);
      return rows.empty() || visit(block);
    });
  }

 private:
  std::vector<bool> is_kept_;
};

// Shows the rows of one of GMNS's tables, whose cells are asked for by their column's name.
class GmnsRows {
 public:
  GmnsRows(Importer& importer, const Table& table, const TimeSets& sets, const std::vector<std::string>& more)
      : importer_(importer), table_(table), finder_(table, &importer.roles), when_(table, finder_, sets) {
    uses_ = finder_.take("allowed_uses", "allowedus");  // as a shapefile cuts it
    std::vector<std::string> names{"lanes", "free_speed", "toll"};
    names.insert(names.end(), more.begin(), more.end());
    for (const std::string& name : names) {
      if (const auto column = finder_.take(name))
        readers_.try_emplace(name, table, *column, importer.options.text);
    }
  }

  void for_each(const std::function<void()>& visit) {
    table_.scan(finder_.taken(), [&](const Block& block) {
      block_ = &block;
      for (row_ = 0; row_ < block.size; ++row_) visit();
      return true;
    });
  }

  std::string id(const std::string& name) const {
    const auto reader = readers_.find(name);
    if (reader == readers_.end()) return {};
    const Cells& cells = block_->columns[reader->second.column()];
    return cells.is_blank(row_) ? "" : LinkUses::key_of(cells.spelling(row_));
  }

  double number(const std::string& name) {
    const auto reader = readers_.find(name);
    const Value value = reader == readers_.end() ? Value() : reader->second.read(*block_, row_);
    return value.form == Value::Form::number ? value.number : NAN;
  }

  LinkValues values() {
    return {importer_.uses.access(uses_ ? block_->columns[*uses_].spelling(row_) : "", number("lanes")),
            number("free_speed"), number("toll")};
  }
  TimeSet when() const { return when_.read(*block_, row_); }

  // The part that the cell names, or null if it lies outside the network.
  template <class Part>
  Part* find(const std::string& name, const std::map<std::string, Part*>& parts) {
    if (!readers_.contains(name)) finder_.refuse_missing(fmt::format("no column '{}'", name), "add it");
    const std::string key = id(name);
    if (const auto found = parts.find(key); found != parts.end()) return found->second;
    const IdRule rule = importer_.options.text.ids;
    if (rule == IdRule::exact) return nullptr;
    if (by_loose_id_.empty()) {
      for (const auto& part : parts) by_loose_id_.emplace(loose_id(part.first), part.first);
    }
    const auto alike = by_loose_id_.find(loose_id(key));
    if (alike == by_loose_id_.end()) return nullptr;
    if (rule == IdRule::unstated) table_.refuse(*block_, row_, alike_ids_problem(key, alike->second));
    return parts.at(alike->second);
  }

 private:
  Importer& importer_;
  const Table& table_;
  ColumnFinder finder_;
  TimeSetReader when_;
  std::optional<std::size_t> uses_;
  std::map<std::string, ValueReader> readers_;
  std::map<std::string, std::string> by_loose_id_;
  const Block* block_ = nullptr;
  std::size_t row_ = 0;
};

class LinkReader {
 public:
  LinkReader(Importer& importer, const std::string& path) : importer_(importer), path_(path) {}

  void read_links(const Table& table) {
    GmnsRows rows(importer_, table, sets_, {"link_id", "to_node_id", "length"});
    rows.for_each([&] {
      GmnsLink& link = links.emplace_back(rows.id("link_id"), GmnsLink{}).second;
      link.own = rows.values();
      if (std::isnan(link.own.speed)) link.own.speed = importer_.options.default_speed.value_or(NAN);
      link.to_node = rows.id("to_node_id");
      link.length = rows.number("length");
      link.lane_count = rows.number("lanes");
    });
    for (auto& [id, link] : links) links_.emplace(id, &link);
  }

  void read_parts() {
    if (const auto table = open_beside("time_set_definitions")) sets_ = read_time_sets(importer_, *table);
    read_beside(
        "segment",
        {"segment_id", "link_id", "ref_node_id", "start_lr", "end_lr", "l_lanes_added", "r_lanes_added"},
        [&](GmnsRows& rows) { add_segment(rows); });
    read_bands("segment_tod", "segment_id", segments_);
    // Those who walk or cycle have a pavement or a verge, and not only the lanes.
    if (!importer_.uses.needs_lanes()) return;
    read_beside("lane", {"lane_id", "link_id"}, [&](GmnsRows& rows) {
      if (GmnsLink* const link = rows.find("link_id", links_))
        lanes_[rows.id("lane_id")] = &(link->lanes[rows.id("lane_id")] = {rows.values()});
    });
    read_bands("lane_tod", "lane_id", lanes_);
    read_beside("segment_lane", {"segment_lane_id", "segment_id", "lane_num", "parent_lane_id"},
                [&](GmnsRows& rows) {
                  LinkSegment* const segment = rows.find("segment_id", segments_);
                  if (segment == nullptr) return;
                  SegmentLane& lane = segment->lanes[rows.id("segment_lane_id")];
                  lane = {{lane_values(rows)}, rows.id("parent_lane_id")};
                  segment_lanes_[rows.id("segment_lane_id")] = &lane;
                });
    read_bands("segment_lane_tod", "segment_lane_id", segment_lanes_);
  }

  // Returns for each row whether it still counts by itself, since its link has no parts.
  std::vector<bool> read_link_bands(const LinkTimeTable& times) {
    std::vector<bool> is_kept;
    GmnsRows rows(importer_, *times.table, times.sets, {"link_id"});
    rows.for_each([&] {
      const auto link = links_.find(rows.id("link_id"));
      if (link != links_.end()) link->second->bands.emplace_back(rows.when(), rows.values());
      is_kept.push_back(link == links_.end() || !link->second->has_parts());
    });
    return is_kept;
  }

  std::vector<std::pair<std::string, GmnsLink>> links;  // in the table's order, with their ids

 private:
  std::unique_ptr<Table> open_beside(const std::string& name) const {
    const std::string file = path_.empty() ? "" : file_beside(path_, name + ".csv");
    return file.empty() ? nullptr : open_table(file, name, companion_hints(importer_.options.text));
  }

  void read_beside(const std::string& name, const std::vector<std::string>& columns,
                   const std::function<void(GmnsRows&)>& visit) {
    const std::unique_ptr<Table> table = open_beside(name);
    if (!table) return;
    GmnsRows rows(importer_, *table, sets_, columns);
    rows.for_each([&] { visit(rows); });
    importer_.note(table->label + ": its uses, lanes, speeds and tolls apply to the links");
  }

  // The number 0 marks a lane that is dropped.
  static LinkValues lane_values(GmnsRows& rows) {
    LinkValues values = rows.values();
    if (const double number = rows.number("lane_num"); !std::isnan(number))
      values.access.has_lanes = number != 0;
    return values;
  }

  template <class Part>
  void read_bands(const std::string& name, const std::string& id, const std::map<std::string, Part*>& parts) {
    read_beside(name, {id, "lane_num"}, [&](GmnsRows& rows) {
      if (Part* const part = rows.find(id, parts)) part->bands.emplace_back(rows.when(), lane_values(rows));
    });
  }

  void add_segment(GmnsRows& rows) {
    GmnsLink* const link = rows.find("link_id", links_);
    if (link == nullptr) return;
    LinkSegment& segment = *(segments_[rows.id("segment_id")] = &link->segments[rows.id("segment_id")]);
    segment.own = rows.values();
    const double length =
        link->length * unit_factor(importer_.options.length_unit, importer_.short_length_unit).value_or(1);
    const auto share = [&](const std::string& name, double otherwise) {
      const double from_reference = rows.number(name) / length;
      const double part = std::isfinite(from_reference) ? std::clamp(from_reference, 0.0, 1.0) : otherwise;
      return rows.id("ref_node_id") == link->to_node ? 1 - part : part;
    };
    std::tie(segment.from, segment.to) =
        std::pair<double, double>(std::minmax(share("start_lr", 0), share("end_lr", 1)));
    for (const char* const name : {"l_lanes_added", "r_lanes_added"})
      segment.lanes_added += std::isnan(rows.number(name)) ? 0 : rows.number(name);
  }

  Importer& importer_;
  const std::string& path_;
  TimeSets sets_;
  std::map<std::string, GmnsLink*> links_;
  std::map<std::string, LinkPart*> lanes_;
  std::map<std::string, LinkSegment*> segments_;
  std::map<std::string, SegmentLane*> segment_lanes_;
};

bool differ(double one, double other) { return one != other && !(std::isnan(one) && std::isnan(other)); }

// A table like link_tod.csv, with a row for each time of the week in which a link with parts is not as usual.
class WholeLinkTimes {
 public:
  // Returns whether the link is open in any of these rows.
  bool add(const std::string& id, const GmnsLink& link, const LinkValues& usual) {
    bool is_ever_open = false;
    const std::vector<double> changes = link.changes();
    for (std::size_t at = 0; at + 1 < changes.size(); ++at) {
      const LinkValues now = link.whole_at(changes[at]);
      const bool is_open = now.access.is_open();
      if (is_open == usual.access.is_open() &&
          (!is_open || (!differ(now.speed, usual.speed) && !differ(now.toll, usual.toll))))
        continue;
      is_ever_open |= is_open;
      const double day = std::floor(changes[at] / seconds_per_day);
      const auto clock = [&](double second) {
        const long minutes = std::lround((second - day * seconds_per_day) / 60);
        return fmt::format("{:02}{:02}", minutes / 60, minutes % 60);
      };
      std::string days = "00000000";  // from Sunday, and then holidays
      days[(static_cast<std::size_t>(day) + 1) % 7] = '1';
      ids_.push_back(id);
      times_.push_back(fmt::format("{}_{}_{}", days, clock(changes[at]), clock(changes[at + 1])));
      uses_.push_back(is_open ? "all" : "nobody");
      lanes_.push_back(is_open ? 1 : 0);
      speeds_.push_back(now.speed);
      tolls_.push_back(now.toll);
    }
    return is_ever_open;
  }

  void finish(const std::string& label, std::vector<LinkTimeTable>& link_times) && {
    if (lanes_.empty()) return;
    auto table = std::make_unique<MemoryTable>();
    table->label = label + ", with its lanes and segments";
    table->add("link_id", std::move(ids_));
    table->add("time_day", std::move(times_));
    table->add("allowed_uses", std::move(uses_));
    table->add("lanes", std::move(lanes_));
    table->add("free_speed", std::move(speeds_));
    table->add("toll", std::move(tolls_));
    link_times.push_back({std::move(table), {}});
  }

 private:
  TextColumn ids_, times_, uses_;
  std::vector<double> lanes_, speeds_, tolls_;
};

void leave_out_links(Importer& importer, std::unique_ptr<Table>& links, std::vector<bool> is_kept) {
  const auto left_out = static_cast<std::size_t>(std::count(is_kept.begin(), is_kept.end(), false));
  if (left_out == 0) return;
  const std::string who = importer.options.uses.empty() ? "cars" : in_quotes(importer.options.uses);
  if (left_out == is_kept.size())
    links->refuse(fmt::format(
        "none of its links is open to {}; give --uses a name from its allowed_uses, or all", who));
  importer.note(fmt::format(
      "{}: {} of {} links are left out, since their allowed_uses or lanes shut out {}; --uses names others",
      links->label, left_out, is_kept.size(), who));
  links = std::make_unique<KeptRows>(std::move(links), std::move(is_kept));
}

}  // namespace

LinkTimeTable with_time_sets(Importer& importer, std::unique_ptr<Table> table, const std::string& path) {
  const std::string sets = file_beside(path, "time_set_definitions.csv");
  if (sets.empty()) return {std::move(table), {}};
  return {std::move(table), read_time_sets(importer, *open_table(sets, "time_set_definitions",
                                                                 companion_hints(importer.options.text)))};
}

SegmentValues settle_links(Importer& importer, const std::string& path, std::unique_ptr<Table>& links,
                           std::vector<LinkTimeTable>& link_times) {
  const std::string folder_path = gmns_siblings(path).empty() ? "" : path;
  LinkReader reader(importer, folder_path);
  reader.read_links(*links);
  reader.read_parts();
  for (LinkTimeTable& times : link_times) {
    std::vector<bool> is_kept = reader.read_link_bands(times);
    if (std::ranges::find(is_kept, false) == is_kept.end()) continue;
    const bool keeps_any = std::ranges::find(is_kept, true) != is_kept.end();
    times.table =
        keeps_any ? std::make_unique<KeptRows>(std::move(times.table), std::move(is_kept)) : nullptr;
  }
  std::erase_if(link_times, [](const LinkTimeTable& times) { return !times.table; });

  SegmentValues segment_values;
  WholeLinkTimes whole_times;
  std::vector<bool> is_kept;
  for (const auto& [id, link] : reader.links) {
    const LinkValues usual = link.has_parts() ? link.whole_at(NAN) : link.own;
    const auto opens = [&usual](const auto& band) { return band.second.access.is_open(usual.access); };
    const bool is_ever_open =
        link.has_parts() ? whole_times.add(id, link, usual) : std::ranges::any_of(link.bands, opens);
    is_kept.push_back(importer.uses.takes_all() || usual.access.is_open() || is_ever_open);
    if (!importer.uses.takes_all() && !usual.access.is_open()) importer.uses.restricted[id] = usual.access;
    const auto if_changed = [](double value, double own) { return differ(value, own) ? value : NAN; };
    if (differ(usual.speed, link.own.speed) || differ(usual.toll, link.own.toll))
      segment_values[id] = {
          {}, if_changed(usual.speed, link.own.speed), if_changed(usual.toll, link.own.toll)};
  }
  std::move(whole_times).finish(links->label, link_times);
  leave_out_links(importer, links, std::move(is_kept));
  return segment_values;
}

void apply_segment_values(Importer& importer, const Table& links, const SegmentValues& values) {
  if (values.empty()) return;
  EdgeTable& edges = importer.edges();
  if (edges.columns.find("toll") == nullptr)
    edges.columns.add(number_column("toll", std::vector<double>(edges.size(), NAN)));
  NamedColumn* const tolls = find_edge_column(importer.named, "toll");
  const NamedColumn* const lengths = find_edge_column(importer.named, "length");
  std::optional<SpeedConverter> converter;
  if (importer.time_origin.is_length_over_speed && lengths != nullptr)
    converter.emplace(importer, links, importer.named.length_unit, "", false);
  const double weight = toll_weight(importer.options);
  for (const RowId edge : edges.source.ids()) {
    const auto found = values.find(LinkUses::key_of(importer.named.edge_ids.text(index_of(edge))));
    if (found == values.end()) continue;
    const LinkValues& link = found->second;
    if (converter && !std::isnan(link.speed)) {
      edges.time[edge] = {converter->time_of(lengths->numbers[index_of(edge)], link.speed)};
      if (importer.cost_is_time) edges.cost[edge] = {edges.time[edge].value};
    }
    if (tolls == nullptr || std::isnan(link.toll)) continue;
    const double own = std::exchange(tolls->numbers[index_of(edge)], link.toll);
    edges.cost[edge] = {tidy_decimal(edges.cost[edge].value + weight * (link.toll - (own > 0 ? own : 0)))};
  }
}

}  // namespace pathmill
