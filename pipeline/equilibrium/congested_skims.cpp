#include "pipeline/equilibrium/congested_skims.hpp"

#include <algorithm>
#include <cmath>

#include "io/answers/matrix/matrix_writer.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "jobs/roads/matrix/matrix_job.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// One class's matrix. The kernels take what it weighs for the cost, and add up the edges' own cost beside it.
struct ClassSkim {
  ClassSkim(const AssignInputs& inputs, const EquilibriumJob& job, std::size_t traffic_class,
            InstructionSet instructions)
      : network(job.congested_network(traffic_class)),
        store(job.shape()),
        matrix(network,
               {inputs.zones.vertices,
                inputs.zones.vertices,
                Objective::cost,
                {},
                {job.own_costs(traffic_class)}},
               instructions, store) {}

  Network network;
  ArrayStore store;
  MatrixJob matrix;
};

}  // namespace

MatrixLayout skim_layout(const AssignInputs& inputs) {
  MatrixLayout layout;
  layout.origin_count = layout.destination_count = inputs.zones.vertices.size();
  layout.labels = {label_of_ids("lookup/origin", inputs.zones.ids),
                   label_of_ids("lookup/destination", inputs.zones.ids)};
  layout.unreachable = not_given;
  layout.time_unit = inputs.named().time_frame.unit;
  for (const TrafficClass& each : inputs.classes) {
    const std::string ending = inputs.classes.size() > 1 ? "_" + each.name : "";
    layout.layers.insert(layout.layers.end(), {"cost" + ending, "time" + ending});
    if (!each.view.sum.empty()) layout.layers.push_back("objective" + ending);
  }
  return layout;
}

std::uint64_t compute_skims(const AssignInputs& inputs, const EquilibriumJob& job, const Machine& machine,
                            const TakeSkimRows& take) {
  constexpr std::size_t block_rows = 16;
  const std::size_t zone_count = inputs.zones.vertices.size();
  const std::size_t class_count = inputs.classes.size();
  std::vector<std::unique_ptr<ClassSkim>> skims;
  for (std::size_t each = 0; zone_count > 0 && each < class_count; ++each)
    skims.push_back(std::make_unique<ClassSkim>(inputs, job, each, machine.instructions));
  const auto threads = static_cast<std::size_t>(machine.threads);
  std::vector<std::unique_ptr<RowSearch>> searches(threads * class_count);
  std::vector<MatrixRows> rows(threads * class_count);
  const std::atomic<bool> never = false;
  std::uint64_t unreachable_count = 0;
  for (std::size_t first = 0; first < zone_count; first += threads * block_rows) {
    const std::size_t block_count = std::min(threads, (zone_count - first + block_rows - 1) / block_rows);
    parallel_tasks(block_count * class_count, [&](std::size_t task) {
      const MatrixJob& matrix = skims[task % class_count]->matrix;
      const std::size_t start = first + task / class_count * block_rows;
      if (!searches[task]) searches[task] = matrix.make_search();
      matrix.solve(*searches[task], start, std::min(block_rows, zone_count - start), rows[task], never);
    });
    for (std::size_t block = 0; block < block_count; ++block) {
      std::vector<std::span<const double>> layers;
      for (std::size_t each = 0; each < class_count; ++each) {
        MatrixRows& own = rows[block * class_count + each];
        layers.insert(layers.end(),
                      {own.layer(MatrixRows::first_sum_layer), own.layer(MatrixRows::time_layer)});
        if (!inputs.classes[each].view.sum.empty()) layers.emplace_back(own.layer(MatrixRows::cost_layer));
      }
      for (std::size_t cell = 0; cell < layers.front().size(); ++cell)
        unreachable_count +=
            std::any_of(layers.begin(), layers.end(), [&](auto layer) { return std::isnan(layer[cell]); })
                ? 1U
                : 0U;
      take(layers);
    }
  }
  return unreachable_count;
}

void write_skims(const std::filesystem::path& path, const AssignInputs& inputs, const EquilibriumJob& job,
                 const Machine& machine, const Provenance& provenance) {
  const MatrixLayout layout = skim_layout(inputs);
  PendingFile pending(path, {.format = matrix_format});
  MatrixWriter writer(pending.temporary(), path, layout, {0, layout.origin_count});
  const std::uint64_t unreachable_count =
      compute_skims(inputs, job, machine, [&](auto layers) { writer.append(layers); });
  writer.close(matrix_format, provenance, unreachable_count);
  pending.publish();
}

}  // namespace pathmill
