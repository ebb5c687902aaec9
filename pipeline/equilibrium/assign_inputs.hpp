// What `assign` is asked, and its inputs once they are read and checked.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/queries/read_queries.hpp"
#include "io/queries/read_zone_demand.hpp"
#include "jobs/roads/equilibrium/equilibrium_job.hpp"
#include "pipeline/engine/network_input.hpp"

namespace pathmill {

struct AssignOptions {
  std::vector<std::string> demands;  // a file for each class
  std::vector<TrafficClass> classes;
  ZoneOptions zones = {};
  std::optional<double> b = {};
  std::optional<double> power = {};
  std::optional<bool> is_capacity_per_lane = {};  // else as the network's format has it
  std::vector<QueryOptions> vehicle_sizes = {};   // for each class, as the defaults of those columns
  double gap = 1e-4;
  std::uint64_t max_iterations = 1000;
  std::filesystem::path start_from = {};

  // What is written. Each may be empty.
  std::filesystem::path flows = {};
  std::filesystem::path skims = {};
  std::filesystem::path saved_state = {};
  std::filesystem::path report = {};
  std::string against = {};  // the flows of another run, for the report
};

struct AssignInputs {
  // Throws InputError.
  AssignInputs(LoadedNetwork loaded, const AssignOptions& options, Observer& observer);

  const NamedNetwork& named() const { return *network.named; }
  const EdgeTable& edges() const { return named().network.edges.value(); }

  LoadedNetwork network;
  std::vector<TrafficClass> classes;
  EdgeDelays delays;
  Zones zones;
  std::vector<ZoneTrips> trips;  // by class and origin, and each by rising destination
  std::size_t pair_count = 0;
  double trip_count = 0;
  std::uint64_t hash = 0;  // of the classes, the delays and the trips
};

}  // namespace pathmill
