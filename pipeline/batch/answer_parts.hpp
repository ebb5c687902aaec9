// Answers as the engine handles them: the results of a block, and the files that hold them.
#pragma once

#include "io/answers/answer_writer.hpp"
#include "io/answers/list_file.hpp"
#include "io/networks/named_network.hpp"
#include "pipeline/engine/work.hpp"

namespace pathmill {

class AnswerBlock final : public Solved {
 public:
  explicit AnswerBlock(AnswerRows rows);

  std::optional<std::uint64_t> next_row() const override;
  std::size_t bytes() const override { return bytes_; }
  void move_next_to(AnswerRows& rows);  // all rows of the next query
  // Also those of the queries that follow it without a gap, which no other block can come between. Returns
  // the number of queries.
  std::uint64_t move_run_to(AnswerRows& rows);

 private:
  AnswerRows rows_;
  std::size_t bytes_;
  std::size_t written_ = 0;
};

class AnswerParts : public ResultFormat {
 public:
  // The lists' files are written along with the whole answers.
  // A map is drawn on the `network`, which is borrowed.
  explicit AnswerParts(AnswerLayout layout, ListFiles lists = {}, const NamedNetwork* network = nullptr)
      : layout_(std::move(layout)), lists_(std::move(lists)), network_(network) {}

  const AnswerLayout& layout() const { return layout_; }
  Names names() const override;
  std::uint64_t row_count() const override { return layout_.query_count; }
  std::unique_ptr<PartWriter> start_part(const std::filesystem::path& path, const ResultFile& result,
                                         std::uint64_t first_row) const override;
  bool is_written_as_parts_are(const ResultFile& result) const override;
  Contents inspect(const std::filesystem::path& part) const override;
  void copy_rows(const std::filesystem::path& part, const std::vector<std::uint64_t>& rows,
                 const std::filesystem::path& path) const override;
  std::optional<Tally> join(std::vector<SortedFile> parts, std::uint64_t row_count,
                            const std::filesystem::path& path, ResultFile result,
                            const std::atomic<bool>& stop) const override;

 protected:
  virtual std::unique_ptr<AnswerWriter> make_result_writer(const std::filesystem::path& path,
                                                           const ResultFile& result) const;

 private:
  bool writes_lists(const ResultFile& result) const;

  AnswerLayout layout_;
  ListFiles lists_;
  const NamedNetwork* network_;
};

}  // namespace pathmill
