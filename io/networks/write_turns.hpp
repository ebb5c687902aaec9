// Stores, describes and hashes a network's rules for turns.
#pragma once

#include <string>

#include "io/files/hdf5/object.hpp"
#include "io/networks/named_network.hpp"
#include "io/tables/hasher.hpp"

namespace pathmill {

// Writes /turns, /banned_sequences and the attributes for U-turns, as far as the rules have them.
void write_turn_rules(const h5::Object& file, const NamedNetwork& named, const TurnRules& rules);

// One line, for describe_network.
std::string describe_turn_rules(const TurnRules& rules);

void add_to_hash(Hasher& hasher, const TurnRules& rules);

}  // namespace pathmill
