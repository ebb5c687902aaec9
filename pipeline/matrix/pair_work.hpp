// A sparse matrix as work for the engine. Its parts are files of answers, with a query for each origin; an
// origin without a pair has one row that says so, which the final CSV file leaves out.
#pragma once

#include "jobs/roads/matrix/pair_job.hpp"
#include "pipeline/batch/answer_parts.hpp"
#include "pipeline/matrix/matrix_work.hpp"

namespace pathmill {

class PairParts final : public AnswerParts {
 public:
  using AnswerParts::AnswerParts;
  static bool describes(const AnswerLayout& layout);
  // What the user gets of the parts: the pairs that have a route, from the column `origin` on.
  static AnswerLayout shown_layout(const AnswerLayout& whole);
  static AnswerRows shown_rows(const AnswerRows& rows, const AnswerLayout& shown);

  Names names() const override;
  Summary summary_of(const ResultFile& result, const Tally& tally) const override;
  bool is_written_as_parts_are(const ResultFile& result) const override {
    return result.format != names().whole;
  }

 private:
  std::unique_ptr<AnswerWriter> make_result_writer(const std::filesystem::path& path,
                                                   const ResultFile& result) const override;
};

class PairWork final : public Work {
 public:
  // `within` is as typed, and empty for no limit.
  PairWork(std::unique_ptr<MatrixWork> matrix, const std::string& within,
           std::optional<std::uint64_t> nearest);

  WorkIdentity identity() const override;
  const PairParts& format() const override { return parts_; }
  SearchBudget prepare(const Machine& machine, Observer& observer) override;
  std::unique_ptr<BlockQueue> blocks(Shard shard, std::vector<bool> is_done) const override;
  BlockSolver make_solver() const override;

 private:
  void append(std::uint64_t origin, KeptPairs& pairs, AnswerRows& rows) const;

  std::unique_ptr<MatrixWork> matrix_;
  PairLimits limits_;
  const MatrixLabel& origins_;
  const MatrixLabel& destinations_;
  PairParts parts_;
  std::optional<PairJob> job_;
};

// The matrix itself, or the job's pairs of it.
std::unique_ptr<Work> work_of(std::unique_ptr<MatrixWork> matrix, const SkimJob& job);

inline std::unique_ptr<Work> load_work(const SkimJob& job, Observer& observer, StageTimes& times) {
  return work_of(load_matrix(job, observer, times), job);
}

}  // namespace pathmill
