// Decides from GMNS's `allowed_uses` and `lanes` whether the traveller of --uses may use a link.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

// What a GMNS link, or one of its bands of hours, says of the traveller. Nothing where its cell is empty.
struct LinkAccess {
  std::optional<bool> is_allowed;
  std::optional<bool> has_lanes;

  bool is_open(const LinkAccess& otherwise = {}) const {
    return is_allowed.value_or(otherwise.is_allowed.value_or(true)) &&
           has_lanes.value_or(otherwise.has_lanes.value_or(true));
  }
};

// Who travels on a GMNS network.
class LinkUses {
 public:
  // `list` is that of --uses: empty for cars, or "all".
  explicit LinkUses(std::string_view list = {});

  // Lets the traveller use each group that has one of its uses, directly or through other groups.
  void add_groups(const std::multimap<std::string, std::string>& members);

  // From the cells `allowed_uses` and `lanes`. Lanes are for motor vehicles only.
  LinkAccess access(std::string_view allowed_uses, double lanes) const;

  bool needs_lanes() const { return needs_lanes_ && !takes_all_; }
  bool takes_all() const { return takes_all_; }

  // The links that are not always open, by key_of their id.
  std::map<std::string, LinkAccess, std::less<>> restricted;
  static std::string key_of(std::string_view id);

 private:
  std::set<std::string, std::less<>> uses_;
  bool takes_all_ = false;
  bool needs_lanes_ = true;
};

}  // namespace pathmill
