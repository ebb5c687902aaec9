// A sparse matrix as work for the engine. Its parts are files of answers, with a query for each origin, or
// for each destination where the searches run backward. One without a pair has a row that says so, which the
// final table leaves out.
#pragma once

#include "jobs/roads/matrix/pair_job.hpp"
#include "pipeline/batch/answer_parts.hpp"
#include "pipeline/matrix/matrix_work.hpp"
#include "pipeline/matrix/pair_sorter.hpp"

namespace pathmill {

// Turns the rows of the parts into what the user gets: the pairs that have a route, origin by origin.
class ShownPairs {
 public:
  using Take = std::function<void(const AnswerRows&)>;

  // The paths are those of PairSorter.
  ShownPairs(const AnswerLayout& of_parts, Take take, const std::filesystem::path& scratch = {},
             const std::filesystem::path& shown_as = {});
  ShownPairs(const ShownPairs&) = delete;
  ShownPairs& operator=(const ShownPairs&) = delete;

  const AnswerLayout& layout() const { return layout_; }
  void append(const AnswerRows& rows);
  void finish();

 private:
  AnswerLayout layout_;
  Take take_;
  std::optional<PairSorter> sorter_;
};

class PairParts final : public AnswerParts {
 public:
  using AnswerParts::AnswerParts;
  static bool describes(const AnswerLayout& layout);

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
  void append(std::uint64_t line, KeptPairs& pairs, AnswerRows& rows) const;

  std::unique_ptr<MatrixWork> matrix_;
  PairLimits limits_;
  bool is_by_destination_;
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
