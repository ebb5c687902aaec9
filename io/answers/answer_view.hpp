// Named access to the columns of a block of stored answers.
#pragma once

#include <string>

#include "io/answers/answer_rows.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {

// The columns that every answers file has, found once for a block of rows. Borrows the rows.
struct AnswerView {
  explicit AnswerView(const AnswerRows& block);

  Status status_of(std::size_t row) const { return static_cast<Status>(status.integer(row)); }
  bool has_kind(std::size_t row, Kind wanted) const;
  bool has_path(std::size_t row) const;  // perhaps one of no steps
  bool is_on_contacts(std::size_t row) const;
  TimeForm time_form_of(std::size_t row) const;
  std::string instant_text(std::size_t row, double instant) const;  // as that row's query wrote its times

  const AnswerRows& rows;
  std::optional<AnswerCells> id;
  AnswerCells source;
  AnswerCells target;
  AnswerCells status;
  AnswerCells reason;
  AnswerCells cost;
  AnswerCells time;
  AnswerCells hops;
  AnswerCells kernel;
  AnswerCells kind;
  std::optional<AnswerCells> time_form;
};

}  // namespace pathmill
