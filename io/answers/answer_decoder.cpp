#include "io/answers/answer_decoder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathmill {
namespace {

std::vector<VertexId> decode_vertices(const AnswerCells& cells, std::size_t count, const VertexIds& known) {
  const AnswerType type = cells.column().type;
  IdColumn ids;
  ids.form = type == AnswerType::integer ? IdForm::integer : IdForm::text;
  for (std::size_t row = 0; row < count; ++row) {
    ids.is_text() ? ids.texts.push_back(cells.text(row)) : ids.integers.push_back(cells.integer(row));
  }
  std::vector<VertexId> vertices(count);
  for (std::size_t row = 0; row < count; ++row) vertices[row] = known.find(ids, row);
  return vertices;
}

void decode_steps(const AnswerRows& rows, const VertexIds& known, std::vector<Answer>& answers) {
  const AnswerCells table_rows = rows.step_cells("row");
  const std::vector<VertexId> vertices = decode_vertices(rows.step_cells("vertex"), rows.step_count(), known);
  const std::optional<AnswerCells> departures = rows.find_steps("depart");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Answer& answer = answers[row];
    for (std::size_t step = rows.offsets[row]; step < rows.offsets[row + 1]; ++step) {
      const std::int64_t number = table_rows.integer(step);
      const RowId table_row =
          std::in_range<std::uint32_t>(number) ? static_cast<RowId>(number) : no_id<RowId>;
      answer.steps.push_back({table_row, vertices[step]});
      if (departures) answer.departures.push_back({departures->number(step)});
    }
    const auto is_blank = [](Instant instant) { return std::isnan(instant.value); };
    if (std::all_of(answer.departures.begin(), answer.departures.end(), is_blank)) answer.departures.clear();
  }
}

// For a list without instants.
void decode_list(const AnswerRows& rows, List list, const VertexIds& known, std::vector<Answer>& answers) {
  const std::optional<ListView> view = rows.find_list(list);
  if (!view) return;
  const std::size_t count = view->first(rows.size());
  const std::span<const ListColumn> columns = spec_of(list).columns;
  std::vector<double> cells(count * columns.size());
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const AnswerCells stored = view->cells(columns[column].name);
    const bool is_vertex = columns[column].type == ListColumn::Type::vertex;
    const std::vector<VertexId> vertices = decode_vertices(stored, is_vertex ? count : 0, known);
    for (std::size_t entry = 0; entry < count; ++entry)
      cells[entry * columns.size() + column] =
          is_vertex ? static_cast<double>(index_of(vertices[entry])) : stored.number(entry);
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t entry = view->first(row); entry < view->first(row + 1); ++entry)
      answers[row].lists.add(list,
                             std::span<const double>(cells).subspan(entry * columns.size(), columns.size()));
  }
}

void move_to_kernel_clock(const NamedQueries& queries, Answer& answer) {
  if (index_of(answer.query) >= queries.table.row_count) return;
  answer.depart = queries.from_file(answer.query, answer.depart);
  answer.arrive = queries.from_file(answer.query, answer.arrive);
  for (Instant& departure : answer.departures) departure = queries.from_file(answer.query, departure);
}

}  // namespace

std::vector<Answer> decode_answers(const AnswerRows& rows, const NamedNetwork& named,
                                   const NamedQueries* queries) {
  std::vector<Answer> answers(rows.size());
  const auto fill_integers = [&]<class T>(std::string_view name, T Answer::*member) {
    const AnswerCells cells = rows.cells(name);
    for (std::size_t row = 0; row < rows.size(); ++row)
      answers[row].*member = static_cast<T>(cells.integer(row));
  };
  const auto fill_reals = [&]<class T>(std::string_view name, T Answer::*member) {
    const AnswerCells cells = rows.cells(name);
    for (std::size_t row = 0; row < rows.size(); ++row) answers[row].*member = T{cells.number(row)};
  };
  const auto fill_vertices = [&](std::string_view name, VertexId Answer::*member) {
    const std::vector<VertexId> vertices = decode_vertices(rows.cells(name), rows.size(), named.vertex_ids);
    for (std::size_t row = 0; row < rows.size(); ++row) answers[row].*member = vertices[row];
  };
  fill_integers("query", &Answer::query);
  fill_vertices("source", &Answer::source);
  fill_vertices("target", &Answer::target);
  fill_integers("status", &Answer::status);
  fill_integers("reason", &Answer::reason);
  fill_integers("kernel", &Answer::kernel);
  fill_integers("hops", &Answer::hops);
  fill_reals("cost", &Answer::cost);
  fill_reals("time", &Answer::time);
  fill_reals("depart", &Answer::depart);
  fill_reals("arrive", &Answer::arrive);
  fill_reals("lower_bound", &Answer::lower_bound);
  fill_reals("least_time", &Answer::least_time);
  for (const Figure figure : IdRange<Figure>(figure_names.size())) {
    const std::optional<AnswerCells> cells = rows.find_figure(figure);
    for (std::size_t row = 0; cells && row < rows.size(); ++row)
      answers[row].figures[figure] = cells->number(row);
  }
  for (const auto& [name, share] : share_columns) {
    const std::optional<AnswerCells> cells = rows.find(name);
    for (std::size_t row = 0; cells && row < rows.size(); ++row) {
      if (!std::isnan(cells->number(row))) answers[row].*share = cells->number(row);
    }
  }
  if (rows.layout->has_paths()) decode_steps(rows, named.vertex_ids, answers);
  decode_list(rows, List::pauses, named.vertex_ids, answers);
  if (queries == nullptr) return answers;
  for (Answer& answer : answers) move_to_kernel_clock(*queries, answer);
  return answers;
}

}  // namespace pathmill
