#include "io/networks/traffic/profile_slots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/cells/number_text.hpp"
#include "kernels/model/profile_sums.hpp"

namespace pathmill {

ProfileSlots::ProfileSlots(Importer& importer, ProfileKind given_kind)
    : kind(given_kind),
      word(kind == ProfileKind::cost ? "cost" : "time"),
      numbering(kind == ProfileKind::cost ? importer.cost_profiles : importer.time_profiles),
      of_edge(kind == ProfileKind::cost ? importer.edges().cost_profile : importer.edges().time_profile),
      table(kind == ProfileKind::cost ? importer.named.network.cost_profiles
                                      : importer.named.network.time_profiles),
      ids(kind == ProfileKind::cost ? importer.named.cost_profile_ids : importer.named.time_profile_ids),
      importer_(importer) {}

ProfileRules ProfileSlots::rules() const {
  ProfileRules rules;
  rules.kind = kind;
  rules.period = importer_.named.network.period;
  rules.ramp = {importer_.scale.has_unit() ? importer_.scale.to_units(1) : 1e-3};
  rules.outside_bands = [neutral = kind == ProfileKind::cost ? 0 : 1](ProfileId /*any*/) { return neutral; };
  rules.name_of = [this](ProfileId profile) { return "profile " + in_quotes(ids.text(index_of(profile))); };
  return rules;
}

std::span<const ProfilePoint> ProfileSlots::points_of(ProfileId profile) const {
  return profile != no_id<ProfileId> && index_of(profile) < table.size() ? table[profile]
                                                                         : std::span<const ProfilePoint>();
}

void ProfileSlots::append(const Table& from, ProfileId earlier, std::span<const ProfilePoint> later,
                          const std::string& name, ProfileTable& merged) const {
  const std::span<const ProfilePoint> before = points_of(earlier);
  if (later.empty() || before.empty() || !is_given_[index_of(earlier)]) {
    append_profile(later.empty() ? before : later, merged);
    return;
  }
  if (kind == ProfileKind::time)
    from.refuse(
        fmt::format("{} has travel times in another table too; keep those of one, or join the tables", name));
  std::vector<ProfilePoint> sum = summed_tolls(before, later, importer_.named.network.period.has_value());
  for (ProfilePoint& point : sum) point.value = tidy_decimal(point.value);
  append_profile(sum, merged);
}

ProfileTable ProfileSlots::build(const Table& from, const ProfileRows& rows, std::size_t count,
                                 ProfileRules rules) const {
  const std::optional<Duration> period = rules.period;
  if (!rows.own_period || !period || rows.own_period == period)
    return build_profiles(from, rows, count, rules);
  rules.period = rows.own_period;
  return repeated_profiles(build_profiles(from, rows, count, rules), *rows.own_period,
                           static_cast<std::size_t>(std::round(period->value / rows.own_period->value)));
}

void ProfileSlots::add_named(const Table& from, const ProfileTable& named, bool is_given) {
  is_given_.resize(named.size());
  const bool is_first = table.points.empty();  // then it needs no copy
  ProfileTable merged;
  for (const ProfileId profile : IdRange<ProfileId>(named.size())) {
    const bool may_clash = !points_of(profile).empty();
    if (!is_first) append(from, profile, named[profile], may_clash ? rules().name_of(profile) : "", merged);
    if (!named[profile].empty()) is_given_[index_of(profile)] = is_given;
  }
  table = is_first ? named : merged;
}

void ProfileSlots::add_by_edge(const Table& from, ProfileRows rows,
                               const std::function<double(RowId)>& outside_bands) {
  if (rows.points.empty()) return;
  const std::size_t edge_count = importer_.edges().size();
  IdVector<RowId, ProfileId> added_for(edge_count, no_id<ProfileId>);
  std::vector<RowId> edge_of;
  for (ProfileId& profile : rows.profile) {
    const auto edge = id_at<RowId>(index_of(profile));
    if (added_for[edge] == no_id<ProfileId>) {
      added_for[edge] = id_at<ProfileId>(edge_of.size());
      edge_of.push_back(edge);
    }
    profile = added_for[edge];
  }
  ProfileRules by_edge = rules();
  if (outside_bands)
    by_edge.outside_bands = [&](ProfileId profile) { return outside_bands(edge_of[index_of(profile)]); };
  by_edge.name_of = [&](ProfileId profile) {
    const std::size_t row = index_of(edge_of[index_of(profile)]);
    const IdColumn& edge_ids = importer_.named.edge_ids;
    return edge_ids.empty() ? fmt::format("edge row {}", row) : "edge " + in_quotes(edge_ids.text(row));
  };
  const ProfileTable added = build(from, rows, edge_of.size(), by_edge);

  // The new profiles come first, then the earlier ones that some edge still has.
  of_edge.resize(edge_count, no_id<ProfileId>);
  ProfileTable merged;
  for (const ProfileId profile : IdRange<ProfileId>(added.size())) {
    const ProfileId earlier = of_edge[edge_of[index_of(profile)]];
    append(from, earlier, added[profile], points_of(earlier).empty() ? "" : by_edge.name_of(profile), merged);
  }
  std::vector<bool> is_given(added.size(), true);
  std::vector<ProfileId> renumbered(table.size(), no_id<ProfileId>);
  for (const RowId edge : of_edge.ids()) {
    const ProfileId earlier = std::exchange(of_edge[edge], added_for[edge]);
    if (earlier == no_id<ProfileId> || added_for[edge] != no_id<ProfileId>) continue;
    if (points_of(earlier).empty()) {
      throw InputError(fmt::format(
          "{}: edge row {} names a {}_profile that no table holds; add that table, or write -1 for none",
          importer_.edges_label, index_of(edge), word));
    }
    if (renumbered[index_of(earlier)] == no_id<ProfileId>) {
      renumbered[index_of(earlier)] = id_at<ProfileId>(merged.size());
      is_given.push_back(is_given_[index_of(earlier)]);
      append_profile(table[earlier], merged);
    }
    of_edge[edge] = renumbered[index_of(earlier)];
  }
  table = std::move(merged);
  is_given_ = std::move(is_given);
  ids = {};
  importer_.note(
      fmt::format("{}: it gives {} of {} edges a {} profile", from.label, edge_of.size(), edge_count, word));
}

}  // namespace pathmill
