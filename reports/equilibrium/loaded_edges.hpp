// The edges under the flows of an equilibrium, and the table that holds them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/tables/text_options.hpp"
#include "reports/export/exports.hpp"

namespace pathmill {

// One direction of an edge.
struct LoadedWay {
  double flow = 0;  // in car units
  double time = 0;  // NaN if the edge is closed
  double load = 0;  // the flow over the capacity; NaN without a capacity
};

struct LoadedEdges {
  struct Class {
    std::string name;
    std::vector<double> trips;  // on each edge
  };

  std::vector<LoadedWay> ways;  // one for each directed edge; an undirected edge has two, forward first
  std::vector<Class> classes;

  const LoadedWay& busier_way(const EdgeTable& edges, RowId row) const;
  double flow(const EdgeTable& edges, RowId row) const;  // both ways together
};

Exported write_loaded_edges(const NamedNetwork& named, const LoadedEdges& loaded, const TableOpener& open,
                            bool is_map);
Exported write_loaded_edges(const NamedNetwork& named, const LoadedEdges& loaded,
                            const std::filesystem::path& path);

// The flows of another run, perhaps on another version of the network. Edges are matched by their ends, and
// parallel ones in their order.
struct EarlierFlows {
  std::string label;
  IdVector<RowId, double> of_edge;  // NaN for an edge that the other run lacks
  std::size_t removed_count = 0;    // of its edges that this network lacks
};

// Throws InputError, also if no edge matches.
EarlierFlows read_earlier_flows(const std::string& path, const NamedNetwork& named, const TextOptions& text);

}  // namespace pathmill
