// Collects the tolls or the travel times that several tables give a network's edges.
#pragma once

#include <string_view>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "io/networks/traffic/profile_builder.hpp"

namespace pathmill {

// The parts of a network that belong to one kind of profile, while tables add to them. A table that the user
// gives replaces what the stored network has for the same edge or name, and leaves the rest. Where two given
// tables meet, tolls add up, and travel times are refused.
class ProfileSlots {
 public:
  ProfileSlots(Importer& importer, ProfileKind given_kind);

  ProfileRules rules() const;

  // As build_profiles, but writes rows that have a shorter period of their own out over the network's.
  ProfileTable build(const Table& from, const ProfileRows& rows, std::size_t count, ProfileRules rules) const;

  // `named` has an entry, perhaps without points, for each of `ids`.
  void add_named(const Table& from, const ProfileTable& named, bool is_given);
  // `rows` hold each profile under the row number of its edge. Outside its bands a profile is neutral by
  // default.
  void add_by_edge(const Table& from, ProfileRows rows,
                   const std::function<double(RowId)>& outside_bands = {});

  // From now on a table adds to the profiles of a stored network too, and does not replace them.
  void keep_all() { is_given_.assign(table.size(), true); }

  ProfileKind kind;
  std::string_view word;
  IdNumbering& numbering;
  IdVector<RowId, ProfileId>& of_edge;
  ProfileTable& table;
  IdColumn& ids;

 private:
  std::span<const ProfilePoint> points_of(ProfileId profile) const;
  void append(const Table& from, ProfileId earlier, std::span<const ProfilePoint> later,
              const std::string& name, ProfileTable& merged) const;

  Importer& importer_;
  std::vector<bool> is_given_;  // for each profile
};

}  // namespace pathmill
