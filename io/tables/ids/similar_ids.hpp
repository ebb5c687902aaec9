// Applies `--ids` to ids that are alike: equal but for case, spaces, leading zeros or Unicode's spelling.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/id_column.hpp"
#include "io/tables/id_rule.hpp"

namespace pathmill {

// The cause and the remedy, for a message about two ids that are alike. `what` is "id" or "place".
std::string alike_ids_problem(std::string_view one, std::string_view other, std::string_view what = "id");

// For each of the distinct `texts`, the index of the first one that is like it; mostly its own.
std::vector<std::uint32_t> first_alike(std::span<const std::string_view> texts);

// For each of the distinct `texts` of the table `label`, the index of the one that it counts as under `rule`.
// Throws InputError if two are alike and the rule is unstated.
std::vector<std::uint32_t> merge_alike(std::span<const std::string_view> texts, IdRule rule,
                                       std::string_view label, std::string_view what = "id");

// Tells what an id that is none of the known ones stands for. The index is built when it is first needed.
// Several threads may share one object.
class SimilarIds {
 public:
  // `known` must outlive the object. Its ids may come in any order and repeat.
  SimilarIds(const IdColumn& known, IdRule rule) : known_(&known), rule_(rule) {}

  // With neither member set, the id lies outside the network.
  struct Match {
    std::optional<std::size_t> row = {};  // of the first known id that it is taken for, under `--ids loose`
    std::string problem = {};             // why the table must be refused, or the row is invalid
  };
  Match match(std::string_view unknown) const;

 private:
  std::optional<std::size_t> row_like(std::string_view unknown) const;

  const IdColumn* known_;
  IdRule rule_;
  mutable std::once_flag is_indexed_;
  mutable absl::flat_hash_map<std::string, std::size_t> rows_;  // by the loose form of their id
};

}  // namespace pathmill
