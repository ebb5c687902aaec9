// Stores, describes and hashes a network's vehicle and closures. Its limits are stored as edge columns.
#pragma once

#include <string>

#include "io/files/hdf5/object.hpp"
#include "io/networks/named_network.hpp"
#include "io/tables/hasher.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {

// Writes /closures and the attribute `vehicle`, as far as the rules have them.
void write_road_rules(const h5::Object& file, const NamedNetwork& named, const RoadRules& rules);

// One line, for describe_network.
std::string describe_road_rules(const RoadRules& rules);

// Without a vehicle, the limits count only for rows that give a size, and so belong to those batches'
// identity.
void add_to_hash(Hasher& hasher, const RoadRules& rules);

}  // namespace pathmill
