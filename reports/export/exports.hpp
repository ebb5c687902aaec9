// The tables that `export` makes of an answers file. Each reads it once, in little memory.
#pragma once

#include <functional>
#include <optional>

#include "io/answers/answer_reader.hpp"
#include "io/networks/named_network.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "kernels/model/answer.hpp"
#include "kernels/model/edge_flows.hpp"
#include "kernels/model/route.hpp"
#include "reports/export/line_geometry.hpp"
#include "reports/export/step_times.hpp"

namespace pathmill {

// Gives the writer for a table with these columns: that of a file, or one that keeps the rows in memory.
using TableOpener = std::function<TableWriter&(const std::vector<std::string>& names)>;

struct ExportTask {
  AnswerReader& answers;
  const NamedNetwork* network;  // may be null, unless a map or the flows are wanted
  TableOpener open;
  bool is_map;  // the rows get shapes
};

struct Exported {
  std::uint64_t row_count = 0;
  std::vector<std::string> warnings{};
};

Exported export_answers(const ExportTask& task);
// With a `street_column`, which needs the network, the steps that agree in it are joined.
Exported export_steps(const ExportTask& task, const StepMeter& meter, const std::string& street_column = "");
Exported export_flows(const ExportTask& task);

// A map has only the edges that some trip uses. `more` are further columns, with a number for each edge.
Exported write_flows(const NamedNetwork& named, const EdgeFlows& flows, const TableOpener& open, bool is_map,
                     std::span<const NamedColumn> more = {});
Exported write_flows(const NamedNetwork& named, const EdgeFlows& flows, const std::filesystem::path& path,
                     bool is_map);

// The common end of the three. `drawer` is empty unless it is a map.
Exported finish_export(const TableWriter& writer, const std::optional<LineDrawer>& drawer);

}  // namespace pathmill
