// GMNS's link_tod. Speeds become time profiles; tolls, and hours in which the traveller may not use
// a link, become cost profiles.
#include <fmt/format.h>

#include <cfloat>
#include <cmath>
#include <map>
#include <set>

#include "io/networks/import/speeds.hpp"
#include "io/networks/import/weighted_sum.hpp"
#include "io/networks/traffic/edge_finder.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/cells/number_text.hpp"

namespace pathmill {
namespace {

class LinkTimes {
 public:
  LinkTimes(Importer& importer, const Table& table, const TimeSets& time_sets)
      : importer_(importer),
        table_(table),
        finder_(table),
        edge_finder_(importer, table, finder_),
        edges_(importer.edges()),
        when_(table, finder_, time_sets),
        uses_(finder_.take("allowed_uses", "allowedus")),
        speed_(column("free_speed")),
        toll_(column("toll")),
        lanes_(column("lanes")),
        toll_weight_(toll_weight(importer.options)) {
    times_.own_period = costs_.own_period = let_repeat(importer, table, 7);
  }

  void read(ProfileSlots& times, ProfileSlots& costs) {
    importer_.scan(table_, finder_, "changes by day and hour", [&](Block& block) { read_block(block); });
    edge_finder_.report();
    if (has_ignored_tolls_)
      importer_.note(table_.label +
                     ": its tolls count only if the cost has them, as in --cost 'toll + 0.25*length'");
    for (const RowId edge : shut_) {
      if (!part_time_.contains(edge)) edges_.time[edge] = Duration::infinite();
    }
    times.add_by_edge(table_, std::move(times_));
    // A profile only adds, so where a band is cheaper than the link, the difference moves into the profile.
    std::map<RowId, double> moved;
    for (std::size_t i = 0; i < costs_.points.size(); ++i)
      moved[edge_of(i)] = std::max(moved[edge_of(i)], -costs_.points[i].value);
    for (std::size_t i = 0; i < costs_.points.size(); ++i)
      costs_.points[i].value = tidy_decimal(costs_.points[i].value + moved[edge_of(i)]);
    for (const auto& [edge, amount] : moved) {
      edges_.cost[edge] = {std::max(0.0, tidy_decimal(edges_.cost[edge].value - amount))};
      importer_.cost_moved_to_profile[edge] += amount;
    }
    costs.add_by_edge(table_, std::move(costs_),
                      [&](RowId edge) { return part_time_.contains(edge) ? INFINITY : moved[edge]; });
    if (!part_time_.empty()) {
      importer_.note(fmt::format(
          "{}: {} edges are open only at some hours; a query without `depart` may use them at any",
          table_.label, part_time_.size()));
    }
  }

 private:
  RowId edge_of(std::size_t cost_row) const { return id_at<RowId>(index_of(costs_.profile[cost_row])); }

  std::optional<NumberColumn> column(std::string_view name) {
    const auto found = finder_.take(name);
    return found ? std::optional(importer_.numbers(table_, *found, Measure::plain)) : std::nullopt;
  }

  void add_bands(ProfileRows& rows, RowId edge, const TimeSet& set, double value) const {
    for (const auto& [start, end] : set.spans()) {
      rows.add(id_at<ProfileId>(index_of(edge)), importer_.scale.to_units(start), value);
      rows.ends.push_back({importer_.scale.to_units(end)});
    }
  }

  double own_value(std::string_view name, RowId edge) const {
    const NamedColumn* const found = find_edge_column(importer_.named, name);
    return found != nullptr ? found->numbers[index_of(edge)] : NAN;
  }

  double time_at(RowId edge, double speed) {
    if (!converter_) converter_.emplace(importer_, table_, importer_.named.length_unit, "", false);
    return converter_->time_of(own_value("length", edge), speed);
  }

  void add_row(RowId edge, const TimeSet& set, double speed, double toll, const LinkAccess& band) {
    const auto& restricted = importer_.uses.restricted;
    const IdColumn& ids = importer_.named.edge_ids;
    const auto found =
        ids.empty() ? restricted.end() : restricted.find(LinkUses::key_of(ids.text(index_of(edge))));
    static const LinkAccess unrestricted;
    const LinkAccess& link = found == restricted.end() ? unrestricted : found->second;
    const bool lacks_speed = !edges_.time[edge].is_finite() || without_speed_.contains(edge);
    if (!band.is_open(link) || speed == 0 || (lacks_speed && !(speed > 0))) {
      if (link.is_open() && !lacks_speed) add_bands(costs_, edge, set, INFINITY);
      if (!link.is_open() && !part_time_.contains(edge)) shut_.insert(edge);
      return;
    }
    if (!edges_.time[edge].is_finite()) {
      edges_.time[edge] = {time_at(edge, speed)};
      if (!edges_.time[edge].is_finite()) return;  // it has no length either
      if (importer_.cost_is_time) edges_.cost[edge] = {edges_.time[edge].value};
      without_speed_.insert(edge);
    }
    if (speed > 0 && edges_.time[edge].value > 0) {
      const double factor = time_at(edge, speed) / edges_.time[edge].value;
      if (!std::isfinite(factor) || factor < 0)
        table_.refuse(fmt::format("edge row {} has speeds but no length; give it one", index_of(edge)));
      add_bands(times_, edge, set, factor);
    }
    has_ignored_tolls_ |= toll > 0 && toll_weight_ == 0;
    const bool has_toll = toll >= 0 && toll_weight_ > 0;
    const double own_toll = own_value("toll", edge);
    if (lacks_speed || !link.is_open()) part_time_.insert(edge);
    if (has_toll || part_time_.contains(edge))
      add_bands(costs_, edge, set,
                has_toll ? toll_weight_ * (toll - (std::isfinite(own_toll) ? own_toll : 0)) : 0);
  }

  void read_block(const Block& block) {
    const std::vector<double> blanks(block.size, NAN);
    const auto read = [&](std::optional<NumberColumn>& cells) {
      return cells ? cells->read_within(block, 0, DBL_MAX, "correct it", true) : std::span(blanks);
    };
    const auto speeds = read(speed_);
    const auto tolls = read(toll_);
    const auto lanes = read(lanes_);
    for (std::size_t row = 0; row < block.size; ++row) {
      const TimeSet set = when_.read(block, row);
      const LinkAccess access =
          importer_.uses.access(uses_ ? block.columns[*uses_].spelling(row) : "", lanes[row]);
      for (const RowId edge : edge_finder_.find(block, row))
        add_row(edge, set, speeds[row], tolls[row], access);
    }
  }

  Importer& importer_;
  const Table& table_;
  ColumnFinder finder_;
  EdgeFinder edge_finder_;
  EdgeTable& edges_;
  TimeSetReader when_;
  std::optional<std::size_t> uses_;
  std::optional<NumberColumn> speed_;
  std::optional<NumberColumn> toll_;
  std::optional<NumberColumn> lanes_;
  double toll_weight_;
  bool has_ignored_tolls_ = false;
  std::optional<SpeedConverter> converter_;
  std::set<RowId> part_time_;      // closed outside their bands
  std::set<RowId> without_speed_;  // outside their bands
  std::set<RowId> shut_;           // outside their bands, and in some
  ProfileRows times_;
  ProfileRows costs_;
};

}  // namespace

double toll_weight(const ImportOptions& options) {
  double weight = 0;
  if (options.cost.empty()) return weight;
  for (const SumTerm& term : parse_sum_option(options.cost, "--cost").terms) {
    if (name_key(term.column) == "toll") weight += term.factor / term.divisor;
  }
  return std::max(0.0, weight);
}

void read_link_times(Importer& importer, const Table& table, const TimeSets& time_sets, ProfileSlots& times,
                     ProfileSlots& costs) {
  LinkTimes(importer, table, time_sets).read(times, costs);
}

}  // namespace pathmill
