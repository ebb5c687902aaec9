// Counts the trips that have no route, for the warning that flows and an equilibrium share.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <utility>

#include "io/tables/counts.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

struct UnroutedDemand {
  std::uint64_t pair_count = 0;
  long double weight = 0;
  std::pair<std::size_t, std::size_t> first = {};  // the origin and the destination

  void add(const UnroutedDemand& more) {
    if (more.pair_count > 0 && (pair_count == 0 || more.first < first)) first = more.first;
    pair_count += more.pair_count;
    weight += more.weight;
  }
  void transfer(auto& archive) { archive(pair_count, weight, first.first, first.second); }

  std::string warning(const IdColumn& origins, const IdColumn& destinations) const {
    return fmt::format("{} no route, so a demand of {:.12g} is on no edge; the first leads from {} to {}",
                       counted(pair_count, "pair has", "pairs have"), static_cast<double>(weight),
                       in_quotes(origins.text(first.first)), in_quotes(destinations.text(first.second)));
  }
};

}  // namespace pathmill
