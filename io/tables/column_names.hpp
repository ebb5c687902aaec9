// Which column plays which role.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table.hpp"

namespace pathmill {

// A column's name without case, spaces, punctuation and unit: "Travel Time (min)" gives "traveltime".
std::string name_key(std::string_view name);

// The "min" of "Travel Time (min)" or "time [min]".
std::string_view unit_in_name(std::string_view name);

// The words of a name in lower case, without digits: "pickupLon_2" gives "pickup" and "lon". The last may be
// empty.
std::vector<std::string> words_of(std::string_view name);

// Whether some table of pathmill's has a use for a column of this name.
bool is_usual_name(std::string_view name);

// The keys that stand for a role, apart from the role's own name.
namespace usual {
inline constexpr std::string_view source =
    "from u i src origin tail id1 node1 person1 initnode fromnode fromnodeid fromid sourceid sourcenode "
    "originid startnode anode";
inline constexpr std::string_view target =
    "to v j dst dest destination head id2 node2 person2 termnode tonode tonodeid toid targetid targetnode "
    "destinationid endnode bnode";
inline constexpr std::string_view cost = "weight length distance";
inline constexpr std::string_view travel_time = "traveltime freeflowtime fftt";
inline constexpr std::string_view contact_time =
    "timestamp contacttime date datetime departure start starttime";
inline constexpr std::string_view end = "endtime stop until";
inline constexpr std::string_view speed = "freespeed speedkph speedkmh speedmph";
inline constexpr std::string_view patient_number =
    "mrn medicalrecordnumber hospitalnumber hospitalno nhsnumber nhsno patientnumber patientno subjectid";
inline constexpr std::string_view edge_id = "edgeid linkid edge link";
inline constexpr std::string_view vertex_id = "node nodeid vertex vertexid osmid person";
inline constexpr std::string_view lon = "longitude lng long x xcoord";
inline constexpr std::string_view lat = "latitude y ycoord";
}  // namespace usual

// What `--column ROLE=NAME` says. Each pair applies to every table that has such a column.
class ColumnRoles {
 public:
  explicit ColumnRoles(const std::vector<std::string>& pairs = {});

  struct Pair {
    std::string role;
    std::string name;  // "_" leaves the role empty
    std::string typed;
    bool is_used = false;

    std::vector<std::string> parts() const;  // of a name such as "house+member"
  };
  std::vector<Pair> pairs;

  // Returns those that are used only `elsewhere`. Both lists hold them as they were typed.
  std::vector<std::string> refuse_unused(const std::vector<std::string>& elsewhere = {}) const;
};

// Hands out the columns of one table, each at most once.
class ColumnFinder {
 public:
  explicit ColumnFinder(const Table& table, ColumnRoles* roles = nullptr);

  // By `--column`, else by the role's own name, else by the one key of `others` that the table has.
  std::optional<std::size_t> take(std::string_view role, std::string_view others = {});
  std::size_t require(std::string_view role, std::string_view others = {});
  bool has(std::string_view role, std::string_view others = {}) const;
  bool has_given(
      std::string_view role) const;  // whether it has handed out a column for it, or --column has none

  // The column that the user names in `option`, whether or not it has a role.
  std::size_t named(std::string_view name, std::string_view option) const;
  std::optional<std::size_t> lookup(std::string_view name) const;

  void add_reading(std::string reading) { readings_.push_back(std::move(reading)); }
  void mark_taken(std::size_t column) { is_taken_[column] = true; }
  std::vector<std::size_t> taken() const;
  std::vector<std::size_t> left_over() const;  // those with a name
  const std::vector<std::string>& missing_roles() const {
    return missing_roles_;
  }  // which `take` did not find
  // A warning about two or more columns that are left over and named like coordinates. Else empty.
  std::string unread_coordinates(std::string_view remedy) const;
  std::string list(const std::vector<std::size_t>& columns) const;
  const std::vector<std::string>& readings() const { return readings_; }  // as in "source = 'from'"

  [[noreturn]] void refuse_missing(std::string_view what, std::string_view remedy) const;

 private:
  std::vector<std::size_t> candidates(std::string_view role, std::string_view others) const;

  const Table* table_;
  ColumnRoles* roles_;
  std::vector<std::string> keys_;
  std::vector<bool> is_taken_;
  std::vector<std::string> readings_;
  std::vector<std::string> given_roles_;
  std::vector<std::string> missing_roles_;
};

}  // namespace pathmill
