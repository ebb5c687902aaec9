// An origin-destination matrix as work for the engine, whether its places come from files or from a program.
#pragma once

#include "io/queries/read_places.hpp"
#include "jobs/roads/matrix/matrix_job.hpp"
#include "jobs/roads/view/road_view.hpp"
#include "pipeline/engine/network_input.hpp"
#include "pipeline/matrix/matrix_parts.hpp"

namespace pathmill {

struct MatrixOptions {
  QueryOptions queries = {};  // of these: the departure, the kernel, the snapping and how text is read
  std::vector<std::string> sums = {};
  Objective objective = Objective::time;
  double unreachable = not_given;
  MatrixViewOptions terms = {};  // with a sum to minimise, the objective is `cost`
};

class MatrixWork final : public Work {
 public:
  // Without destinations the matrix is square.
  MatrixWork(LoadedNetwork network, const Table& origins, const Table* destinations,
             const MatrixOptions& options, Observer& observer);

  WorkIdentity identity() const override { return identity_; }
  const MatrixParts& format() const override { return parts_.value(); }
  SearchBudget prepare(const Machine& machine, Observer& observer) override;
  std::unique_ptr<BlockQueue> blocks(Shard shard, std::vector<bool> is_done) const override;
  BlockSolver make_solver() const override;

  // Tells it, before `prepare`, that only these pairs are wanted.
  void expect_near_pairs(PairLimits limits) {
    if (!is_kernel_forced_ && !network_.has_index) request_.near_only = limits;
  }

  const NamedNetwork& named() const { return *network_.named; }
  const MatrixRequest& request() const { return request_; }
  const IdColumn& origin_ids() const { return origin_ids_; }
  const IdColumn& destination_ids() const { return destination_ids_; }
  const MatrixViewOptions& view_options() const { return terms_; }
  // These come after `prepare`, which may be called again.
  const DrivableNetwork& roads() const { return roads_.value(); }
  const MatrixJob& job() const { return job_.value(); }

 private:
  SearchBudget budget_on(const Machine& machine) const;

  LoadedNetwork network_;
  MatrixRequest request_;
  MatrixViewOptions terms_;
  bool is_kernel_forced_ = false;
  IdColumn origin_ids_;
  IdColumn destination_ids_;
  WorkIdentity identity_;
  std::optional<MatrixParts> parts_;
  std::vector<EdgePoint> points_;
  std::optional<DrivableNetwork> roads_;
  std::optional<RoadView> view_;
  std::optional<MatrixJob> job_;
};

// Consecutive rows, so many at a time, without those that are done.
std::unique_ptr<BlockQueue> origin_blocks(RowRange rows, std::size_t block_rows, Kernel kernel,
                                          std::vector<bool> is_done);

struct SkimJob {
  NetworkInput network;
  std::string origins;
  std::string destinations = {};  // empty for a square matrix
  MatrixOptions options = {};
  Machine machine = {};
  bool is_sparse = false;  // a list of pairs, of which these two keep some
  std::string within = {};
  std::optional<std::uint64_t> nearest = {};
};

// Reads and checks the inputs, and prepares nothing.
std::unique_ptr<MatrixWork> load_matrix(const SkimJob& job, Observer& observer, StageTimes& times);

}  // namespace pathmill
