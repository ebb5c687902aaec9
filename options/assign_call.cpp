// The call `assign` of calls.hpp.

#include <algorithm>
#include <optional>
#include <utility>

#include "io/files/errors.hpp"
#include "options/assign_options.hpp"
#include "options/call_arguments.hpp"
#include "pipeline/engine/rounds.hpp"
#include "pipeline/equilibrium/congested_skims.hpp"
#include "pipeline/equilibrium/equilibrium_work.hpp"
#include "pipeline/version.hpp"

namespace pathmill::calls {
namespace {

DenseMatrix skims_of(const EquilibriumWork& work, const Machine& machine) {
  DenseMatrix skims{skim_layout(work.inputs())};
  skims.layers.resize(skims.layout.layers.size());
  for (Buffer<double>& layer : skims.layers)
    layer.resize(skims.layout.origin_count * skims.layout.destination_count);
  std::size_t filled = 0;
  compute_skims(work.inputs(), work.job(), machine, [&](std::span<const std::span<const double>> layers) {
    for (std::size_t layer = 0; layer < layers.size(); ++layer)
      std::copy(layers[layer].begin(), layers[layer].end(), skims.layers[layer].data() + filled);
    filled += layers.front().size();
  });
  return skims;
}

}  // namespace

TrafficEquilibrium assign(const LoadedNetwork& network, const Request& request, Caller caller) {
  const Arguments arguments = arguments_of(request);
  const Machine machine = machine_of(arguments);
  const ThreadScope threads(machine.threads);
  ImportOptions reading = reading_of(request);
  const std::size_t role_count = reading.column_roles.size();
  AssignOptions options = assign_options(arguments, reading);
  if (options.zones.column_roles.size() < role_count)
    throw InputError(
        "--column is for the demand here. Give it only the roles origin, destination and weight.");
  EquilibriumWork work(network, std::move(options), caller.observer);
  if (!run_rounds_in_memory(work, machine, caller.observer, caller.stop)) return {};

  Provenance provenance;
  provenance.work = work.identity();
  provenance.version = program_version();
  provenance.command = "assign";
  const Outcome outcome = work.publish(provenance, caller.observer).outcome.value();
  std::optional<TableWriter> table;
  write_loaded_edges(
      *network.named, work.loaded_edges(),
      [&](const std::vector<std::string>& names) -> TableWriter& { return table.emplace(names); }, false);
  TrafficEquilibrium result{table.value().take(), outcome.gaps, !outcome.falls_short};
  if (arguments.has("skims")) result.skims = skims_of(work, machine);
  const IdColumn& zones = work.inputs().zones.ids;
  for (std::size_t zone = 0; zone < zones.size(); ++zone) result.zones.push_back(zones.text(zone));
  result.has_text_zones = zones.is_text();
  return result;
}

}  // namespace pathmill::calls
