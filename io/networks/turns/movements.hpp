// Reads GMNS's movement.csv, which lists the turns that are allowed, and movement_tod.csv, which changes that
// by the hour.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/traffic/time_sets.hpp"
#include "io/networks/turns/turn_finder.hpp"

namespace pathmill {

bool is_movement_table(const Table& table);

struct Movements {
  std::vector<Turn> turns;  // rising
  std::map<std::pair<Heading, Heading>, std::string>
      part_time;  // the rule that says when each of these is banned
};

// At a node that has movements every other turn is banned. A node without any is left free.
Movements read_movements(Importer& importer, const TurnFinder& turns, const Table& table,
                         const Table* times = nullptr, const TimeSets& sets = {});

}  // namespace pathmill
