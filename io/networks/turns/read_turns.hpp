// Reads a network's rules for turns: tables of turns, banned sequences, U-turns and roads for access only.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "io/networks/import/importer.hpp"
#include "io/networks/traffic/time_sets.hpp"

namespace pathmill {

// What a network's own files say about turns. Any of it may be absent.
struct TurnTables {
  std::unique_ptr<Table> turns;           // /turns, or GMNS's movements
  std::unique_ptr<Table> sequences;       // /banned_sequences
  std::unique_ptr<Table> closures;        // /closures: sequences of one or more edges, each with its rule
  std::unique_ptr<Table> movement_times;  // GMNS's movement_tod
  TimeSets time_sets;
  std::string u_turn;  // as --u-turn takes it
  bool u_turns_need_junction = false;
};

// Sets the network's turn rules from these tables, the options and the edge column `destination_only`.
// The edges and the vertices must be complete.
void read_turn_rules(Importer& importer, const TurnTables& own);

}  // namespace pathmill
