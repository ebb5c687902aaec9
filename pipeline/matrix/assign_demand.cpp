#include "pipeline/matrix/assign_demand.hpp"

#include <fmt/format.h>

#include "io/files/checksum.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "pipeline/engine/rounds.hpp"
#include "pipeline/matrix/unrouted_demand.hpp"
#include "reports/export/exports.hpp"

namespace pathmill {
namespace {

// Each piece brings a load for every shortcut, so it has more origins than a block of a matrix.
constexpr std::size_t origins_in_a_piece = 32;

class FlowWork final : public RoundWork {
 public:
  FlowWork(MatrixWork& matrix, Demand demand, std::filesystem::path path, Observer& observer)
      : matrix_(matrix), demand_(std::move(demand)), path_(std::move(path)) {
    if (matrix.request().is_timed()) {
      throw InputError(
          "--flows loads the routes on the base weights. Leave out the time, or give 'pathmill run' the "
          "trips "
          "with it and use 'pathmill export --flows'.");
    }
    double total = 0;
    for (const auto& from_one : demand_.by_origin) {
      for (const Demand::Trips& trips : from_one) total += trips.weight;
    }
    if (total > TripSum::most)
      throw InputError(fmt::format("the demand adds up to {:g} trips, and the most is {:g}. Scale it down.",
                                   total, TripSum::most));
    observer.warn_all(demand_.warnings);
  }

  std::string_view name() const override { return "flows"; }
  WorkIdentity identity() const override {
    Hasher hasher;
    for (const auto& from_one : demand_.by_origin) {
      hasher.add(from_one.size());
      for (const auto [column, weight] : from_one) {
        hasher.add(column);
        hasher.add(weight);
      }
    }
    WorkIdentity identity = matrix_.identity();
    identity.options += " demand=" + hash_text(hasher.hash());
    return identity;
  }

  SearchBudget prepare(const Machine& machine, Observer& observer) override {
    constexpr std::size_t loader_bytes_for_a_vertex = 160;
    SearchBudget budget = matrix_.prepare(machine, observer);
    job_.emplace(matrix_.job(), matrix_.roads());
    budget.scratch += loader_bytes_for_a_vertex * matrix_.roads().network().vertex_count +
                      origins_in_a_piece * matrix_.request().destinations.size() * sizeof(double);
    return budget;
  }

  std::optional<Round> round() const override {
    const std::size_t origins = demand_.by_origin.size();
    if (is_finished_) return std::nullopt;
    return Round{(origins + origins_in_a_piece - 1) / origins_in_a_piece,
                 true,
                 "origins",
                 origins,
                 0,
                 origins_in_a_piece};
  }
  PieceSolver make_solver() override {
    return [this, loader = std::shared_ptr(job_.value().make_loader())](std::uint64_t piece,
                                                                        const Limits& limits) {
      return load(*loader, piece * origins_in_a_piece, *limits.stop);
    };
  }
  void end_round(Observer& /*observer*/) override { is_finished_ = true; }

  void transfer(StateArchive& archive) override { archive(job_.value().row_loads(), unrouted_); }
  void absorb(StateArchive& archive) override {
    FlowJob::RowLoads loads;
    UnroutedDemand unrouted;
    archive(loads, unrouted);
    job_.value().add(loads);
    unrouted_.add(unrouted);
  }

  EdgeFlows finish(Observer& observer) {
    if (unrouted_.pair_count > 0)
      observer.warn(unrouted_.warning(matrix_.origin_ids(), matrix_.destination_ids()));
    return job_.value().finish();
  }

  Summary publish(const Provenance& /*provenance*/, Observer& observer) override {
    const bool is_map = names_a_map(path_) && !matrix_.named().network.vertices.lon.empty();
    const std::uint64_t row_count = write_flows(matrix_.named(), finish(observer), path_, is_map).row_count;
    const bool is_unsettled = unrouted_.pair_count > 0 || matrix_.format().layout().unplaced_count > 0;
    return {.is_finished = true,
            .path = path_,
            .tally = {row_count},
            .outcome = Outcome{{"the flows on " + counted(row_count, "edge")}, is_unsettled}};
  }

 private:
  Fold load(TripLoader& loader, std::size_t first, const std::atomic<bool>& stop) {
    const std::size_t count = std::min(origins_in_a_piece, demand_.by_origin.size() - first);
    const std::size_t width = matrix_.request().destinations.size();
    std::vector<double> trips(count * width);
    for (std::size_t row = 0; row < count; ++row) {
      for (const auto [column, weight] : demand_.by_origin[first + row])
        trips[row * width + column] += weight;
    }
    RouteLoads loads = job_.value().load(loader, first, trips, stop);
    UnroutedDemand unrouted;
    for (std::size_t cell = 0; cell < trips.size(); ++cell) {
      if (trips[cell] != 0) unrouted.add({1, trips[cell], {first + cell / width, cell % width}});
    }
    return [this, unrouted, loads = std::move(loads)] {
      job_.value().add(loads);
      unrouted_.add(unrouted);
    };
  }

  MatrixWork& matrix_;
  Demand demand_;
  std::filesystem::path path_;
  std::optional<FlowJob> job_;
  UnroutedDemand unrouted_;
  bool is_finished_ = false;
};

}  // namespace

std::unique_ptr<RoundWork> flow_work(MatrixWork& matrix, Demand demand, std::filesystem::path path,
                                     Observer& observer) {
  return std::make_unique<FlowWork>(matrix, std::move(demand), std::move(path), observer);
}

std::optional<EdgeFlows> assign_demand(MatrixWork& matrix, const Demand& demand, const Machine& machine,
                                       Observer& observer, std::atomic<bool>& stop) {
  FlowWork work(matrix, demand, {}, observer);
  if (!run_rounds_in_memory(work, machine, observer, stop)) return std::nullopt;
  return work.finish(observer);
}

}  // namespace pathmill
