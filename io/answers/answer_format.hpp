// What the reader and the writer of answer files agree on. Answers, shards and checkpoints share it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/files/checksum.hpp"
#include "io/files/hdf5/object.hpp"

namespace pathmill {

inline constexpr std::string_view answers_format = "pathmill-answers";
inline constexpr std::string_view shard_format = "pathmill-shard";
inline constexpr std::string_view checkpoint_format = "pathmill-checkpoint";

AnswerColumn describe_answer_column(const h5::Object& dataset, const std::string& name);
h5::Handle type_of_column(const AnswerColumn& column);

// The columns must have been written before.
void write_layout(const h5::Object& file, const AnswerLayout& layout);
AnswerLayout read_layout(const h5::Object& file);

// The checksum of all cells of a file, however they are cut into blocks of rows.
class AnswerChecksum {
 public:
  void add(const AnswerRows& rows);
  std::string text() const;
  std::string text_of_rows(const AnswerLayout& layout) const;  // without the paths

 private:
  std::vector<Checksum> columns_;
};

}  // namespace pathmill
