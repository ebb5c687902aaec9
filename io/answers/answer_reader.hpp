// Reads answers files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/answers/answer_format.hpp"
#include "io/answers/answer_lists.hpp"
#include "io/files/errors.hpp"
#include "io/files/hdf5/provenance.hpp"

namespace pathmill {

// Streams the rows of an answers, shard or checkpoint file, in little memory. Failures throw DamagedFile.
//
//   AnswerReader reader(path);
//   while (reader.next()) use(reader.rows());
class AnswerReader {
 public:
  enum class Paths : bool { skipped, read };

  explicit AnswerReader(const std::filesystem::path& path, Paths paths = Paths::read);
  AnswerReader(const AnswerReader&) = delete;
  AnswerReader& operator=(const AnswerReader&) = delete;

  const std::string& file_name() const { return file_.file_name(); }
  const std::string& format() const { return format_; }
  const Provenance& provenance() const { return provenance_; }
  const AnswerLayout& layout() const { return layout_; }  // without step columns if paths are skipped
  std::uint64_t row_count() const { return row_count_; }

  // Throws InputError for a checkpoint or a shard, whose rows would pass for the whole batch.
  void refuse_partial() const;
  // Throws InputError unless the answers were computed on the network that has this hash.
  void refuse_other_network(std::uint64_t hash, const std::string& path) const {
    if (provenance_.work.network_hash == hash_text(hash)) return;
    throw InputError(path +
                     ": the answers were computed on another network. Give the network of that run, with the "
                     "same options.");
  }

  // Moves on to the next block of rows. False at the end, if every cell that was read is as it was written.
  bool next();
  const AnswerRows& rows() const { return rows_; }

 private:
  struct Source {
    h5::Object dataset;
    h5::Handle type;
    std::size_t width;  // 0 for long texts
  };

  std::vector<Source> open_columns(const std::string& group, const std::vector<AnswerColumn>& columns,
                                   std::uint64_t length) const;
  static void read_columns(const std::vector<Source>& sources, std::uint64_t first, std::size_t count,
                           std::vector<CellBytes>& into);
  void read_long_texts();
  void check_intact() const;
  void read_offsets(std::size_t most_rows);
  [[noreturn]] void fail_as_damaged(const std::string& cause) const;

  h5::Object file_;
  std::string format_;
  Provenance provenance_;
  AnswerLayout layout_;
  AnswerRows rows_;
  std::vector<Source> columns_;
  std::vector<Source> step_columns_;
  std::vector<AnswerListReader> lists_;
  h5::Object offsets_;
  std::uint64_t row_count_ = 0;
  std::uint64_t step_count_ = 0;
  std::uint64_t rows_read_ = 0;
  std::uint64_t steps_read_ = 0;
  AnswerChecksum checksum_;
};

}  // namespace pathmill
