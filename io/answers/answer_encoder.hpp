// Turns the searches' answers into rows as files hold them.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"
#include "kernels/model/summed_column.hpp"

namespace pathmill {

struct ColumnToSum {
  std::string total;  // as in sum_toll
  std::span<const double> values;
  std::string name = {};  // among the edges' columns
};

struct EncoderOptions {
  bool has_paths = true;
  bool has_departures = false;
  std::vector<ColumnToSum> sums = {};
  FigureSet figures = {};
  std::map<std::string, std::string> defaults = {};  // as typed, by the name of their option
  bool has_all_people = false;
  ListSet lists = {};
};

// The rows get the user's ids and times. The columns and their types follow
// from the inputs alone, so all shards agree on them. The rows must have their questions.
class AnswerEncoder {
 public:
  AnswerEncoder(const NamedNetwork& named, const NamedQueries& queries, EncoderOptions options);
  AnswerEncoder(const AnswerEncoder&) = delete;
  AnswerEncoder& operator=(const AnswerEncoder&) = delete;

  const AnswerLayout& layout() const { return layout_; }
  AnswerRows encode(std::span<const Answer> answers) const;

 private:
  // Fills a column's cells for many answers, since a call for each cell would take longer than a swept pair.
  using ColumnFiller = std::function<void(std::span<const Answer>, std::byte* cells)>;
  using StepFiller = std::function<void(const Answer&, std::byte* cells)>;

  template <class FillCell>
  void add(AnswerColumn column, FillCell fill_cell);
  template <class ValueOf>
  void add_real(const std::string& name, ValueOf value);
  template <class CodeOf>
  void add_name(const std::string& name, std::span<const std::string_view> names, CodeOf code);
  void add_end(const std::string& name, const IdColumn& given, VertexId Answer::*end);
  // Of a text for each query. Returns whether the texts are so uneven that it has added them as long texts.
  bool add_if_uneven(const std::string& name, const TextColumn& texts);
  void add_query_columns();
  void add_result_columns();
  void add_stop_columns(const TourRows& tours);
  void add_optional_columns();
  void add_figures(IdRange<Figure> figures);
  void add_kept_columns();
  void add_step_columns();
  void add_pause_columns();
  void add_list(List list);
  void append_entries(const Answer& answer, List list, const ListLayout& layout, ListCells& cells) const;

  const NamedNetwork& named_;
  const NamedQueries& queries_;
  EncoderOptions options_;
  AnswerLayout layout_;
  std::vector<ColumnFiller> fillers_;
  std::map<std::size_t, const TextColumn*> long_texts_;  // by their column, which has no filler
  std::vector<StepFiller> step_fillers_;
  std::vector<List> lists_;  // those of the layout
};

}  // namespace pathmill
