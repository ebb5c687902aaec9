#include "pipeline/matrix/assign_demand.hpp"

#include <fmt/format.h>

#include "io/tables/counts.hpp"
#include "jobs/roads/matrix/flow_job.hpp"
#include "pipeline/engine/engine.hpp"

namespace pathmill {
namespace {

struct Unassigned {
  std::uint64_t pair_count = 0;
  long double weight = 0;
  std::size_t origin = 0;  // of the first pair
  std::size_t destination = 0;

  void add(const Unassigned& more) {
    if (pair_count == 0) std::tie(origin, destination) = std::tie(more.origin, more.destination);
    pair_count += more.pair_count;
    weight += more.weight;
  }
};

struct LoadedBlock final : Solved {
  std::optional<std::uint64_t> next_row() const override { return first_row; }
  std::size_t bytes() const override { return loads.down.size() * sizeof(double); }

  std::optional<std::uint64_t> first_row;
  RouteLoads loads;
  Unassigned unassigned;
};

class FlowWork final : public Work {
 public:
  FlowWork(MatrixWork& matrix, const Demand& demand) : matrix_(matrix), demand_(demand) {}

  WorkIdentity identity() const override { return matrix_.identity(); }
  const ResultFormat& format() const override { return matrix_.format(); }
  SearchBudget prepare(const Machine& machine, Observer& observer) override {
    const SearchBudget budget = matrix_.prepare(machine, observer);
    job_.emplace(matrix_.job(), matrix_.roads());
    return budget;
  }
  // Each block brings a load for every shortcut, so they are larger than a matrix's.
  std::unique_ptr<BlockQueue> blocks(Shard /*shard*/, std::vector<bool> /*is_done*/) const override {
    return origin_blocks({0, demand_.by_origin.size()}, 32, Kernel::none, {});
  }
  BlockSolver make_solver() const override {
    return [this, loader = std::shared_ptr(job_.value().make_loader())](
               const WorkBlock& block, const Limits& limits) { return load(*loader, block, *limits.stop); };
  }

  FlowJob& job() { return job_.value(); }

 private:
  std::unique_ptr<Solved> load(TripLoader& loader, const WorkBlock& block,
                               const std::atomic<bool>& stop) const {
    const std::size_t width = matrix_.request().destinations.size();
    std::vector<double> trips(block.row_count * width);
    for (std::size_t row = 0; row < block.row_count; ++row) {
      for (const auto [column, weight] : demand_.by_origin[block.first_row + row])
        trips[row * width + column] += weight;
    }
    auto loaded = std::make_unique<LoadedBlock>();
    loaded->first_row = block.first_row;
    loaded->loads = job_.value().load(loader, block.first_row, trips, stop);
    for (std::size_t cell = 0; cell < trips.size(); ++cell) {
      if (trips[cell] != 0)
        loaded->unassigned.add({1, trips[cell], block.first_row + cell / width, cell % width});
    }
    return loaded;
  }

  MatrixWork& matrix_;
  const Demand& demand_;
  std::optional<FlowJob> job_;
};

}  // namespace

std::optional<EdgeFlows> assign_demand(MatrixWork& matrix, const Demand& demand, const Machine& machine,
                                       Observer& observer, std::atomic<bool>& stop) {
  if (matrix.request().is_timed()) {
    throw InputError(
        "--flows loads the routes on the base weights. Leave out the time, or give 'pathmill run' the trips "
        "with "
        "it and use 'pathmill export --flows'.");
  }
  observer.warn_all(demand.warnings);
  FlowWork work(matrix, demand);
  Unassigned unassigned;
  const bool is_complete = run_in_memory(work, machine, observer, stop, [&](Solved& solved) {
    auto& block = static_cast<LoadedBlock&>(solved);
    work.job().add(block.loads);
    unassigned.add(block.unassigned);
    block.first_row.reset();
  });
  if (!is_complete) return std::nullopt;
  if (unassigned.pair_count > 0) {
    observer.warn(fmt::format(
        "{} no route, so a demand of {:.12g} is on no edge; the first leads from {} to {}",
        counted(unassigned.pair_count, "pair has", "pairs have"), static_cast<double>(unassigned.weight),
        in_quotes(matrix.origin_ids().text(unassigned.origin)),
        in_quotes(matrix.destination_ids().text(unassigned.destination))));
  }
  return work.job().finish();
}

}  // namespace pathmill
