// The tables that `export` makes of an answers file. Each reads it once, in little memory.
#pragma once

#include <functional>

#include "io/answers/answer_reader.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/answer.hpp"
#include "kernels/model/edge_flows.hpp"
#include "kernels/model/route.hpp"
#include "reports/export/feature_writer.hpp"

namespace pathmill {

struct ExportTask {
  AnswerReader& answers;
  const NamedNetwork* network;  // may be null, unless a map or the flows are wanted
  std::filesystem::path output;
  bool is_map;

  const VertexTable* coordinates() const { return is_map ? &network->network.vertices : nullptr; }
};

struct Exported {
  std::uint64_t row_count = 0;
  std::vector<std::string> warnings{};
};

// The cost and time of each step of an answer on the edges, whose departures are on the profiles' clock.
// Empty if they do not add up to the answer's own.
using StepMeter = std::function<std::vector<Totals>(const Network&, const Answer&)>;

Exported export_answers(const ExportTask& task);
Exported export_steps(const ExportTask& task, const StepMeter& meter);
Exported export_flows(const ExportTask& task);

Exported write_flows(const NamedNetwork& named, const EdgeFlows& flows, const std::filesystem::path& path,
                     bool is_map);

// The common end of the three.
Exported finish_export(FeatureWriter& writer);

}  // namespace pathmill
