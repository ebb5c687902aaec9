#include "api/translation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <type_traits>

namespace pathmill::v1 {
namespace {

template <class Link>
void add_member(MemoryTable& table, const std::string& name, const std::vector<Link>& rows,
                std::string Link::*id) {
  TextColumn ids;
  for (const Link& row : rows) ids.push_back(row.*id);
  table.add(name, std::move(ids));
}

// To a reader NaN is an empty cell, which closes an edge. Here it can only be a mistake.
template <class Link>
void add_member(MemoryTable& table, const std::string& name, const std::vector<Link>& rows,
                double Link::*number) {
  std::vector<double> numbers;
  for (const Link& row : rows) {
    if (std::isnan(row.*number))
      table.refuse(fmt::format("the {} of row {} is NaN; give a number", name, numbers.size()));
    numbers.push_back(row.*number);
  }
  table.add(name, std::move(numbers));
}

template <class Link>
std::shared_ptr<MemoryTable> table_of_links(const std::vector<Link>& rows) {
  constexpr bool are_edges = std::is_same_v<Link, Edge>;
  auto table = std::make_shared<MemoryTable>();
  table->label = are_edges ? "the edges" : "the contacts";
  add_member(*table, "source", rows, &Link::source);
  add_member(*table, "target", rows, &Link::target);
  add_member(*table, "time", rows, &Link::time);
  if constexpr (are_edges) add_member(*table, "cost", rows, &Link::cost);
  return table;
}

// Numbers stay numbers unless the column also has text.
void add_column(MemoryTable& table, const std::string& name, const std::vector<Row>& rows) {
  std::vector<double> numbers;
  TextColumn texts;
  bool has_text = false;
  for (const Row& row : rows) {
    const auto cell = row.find(name);
    const std::string* text = cell == row.end() ? nullptr : std::get_if<std::string>(&cell->second);
    numbers.push_back(cell == row.end() || text != nullptr ? not_given : std::get<double>(cell->second));
    texts.push_back(text != nullptr              ? *text
                    : std::isnan(numbers.back()) ? ""
                                                 : fmt::format("{}", numbers.back()));
    has_text = has_text || text != nullptr;
  }
  has_text ? table.add(name, std::move(texts)) : table.add(name, std::move(numbers));
}

std::vector<Risk> people_at_risk(const AnswerRows& rows, std::size_t row) {
  std::vector<Risk> risks;
  if (const std::optional<ListView> people = rows.find_list(List::people)) {
    for (std::size_t entry = people->first(row); entry < people->first(row + 1); ++entry)
      risks.push_back({people->cells("id").text(entry), people->cells("probability").number(entry)});
  }
  return risks;
}

std::vector<RoutePause> pauses_of(const AnswerRows& rows, std::size_t row) {
  std::vector<RoutePause> pauses;
  const std::optional<ListView> list = rows.find_list(List::pauses);
  for (std::size_t entry = list ? list->first(row) : 0; list && entry < list->first(row + 1); ++entry) {
    pauses.push_back({static_cast<std::size_t>(list->cells("step").integer(entry)),
                      list->cells("vertex").text(entry), list->cells("length").number(entry),
                      list->cells("is_break").integer(entry) != 0, list->cells("charged").number(entry)});
  }
  return pauses;
}

std::vector<Incidence> incidence_of(const AnswerRows& rows, std::size_t row) {
  std::vector<Incidence> days;
  if (const std::optional<ListView> list = rows.find_list(List::incidence)) {
    for (std::size_t entry = list->first(row); entry < list->first(row + 1); ++entry) {
      const auto cell = [&](const char* column) { return list->cells(column).number(entry); };
      days.push_back({static_cast<std::size_t>(cell("day")), cell("mean"), cell("p05"), cell("p25"),
                      cell("median"), cell("p75"), cell("p95")});
    }
  }
  return days;
}

void add_cell(const AnswerRows& rows, std::size_t place, std::size_t row, Row& cells) {
  const AnswerCells column = rows.cells_at(place);
  cells[column.column().name] =
      column.column().type == AnswerType::real ? Cell(column.number(row)) : column.text(row);
}

Row further_columns(const AnswerRows& rows, std::size_t row) {
  Row cells;
  for (std::size_t i = rows.layout->columns.size(); i-- > 0 && rows.layout->columns[i].name != "kernel";)
    add_cell(rows, i, row, cells);
  if (const auto id = rows.find("id")) cells["id"] = id->text(row);
  return cells;
}

}  // namespace

std::shared_ptr<MemoryTable> table_of(const std::vector<Edge>& edges) { return table_of_links(edges); }

std::shared_ptr<MemoryTable> table_of(const std::vector<Contact>& contacts) {
  return table_of_links(contacts);
}

Row row_of(const Query& query) {
  Row row;
  const auto put_text = [&](const char* name, const std::string& text) {
    if (!text.empty()) row[name] = text;
  };
  put_text("source", query.source);
  put_text("target", query.target);
  put_text("kind", query.kind);
  put_text("kernel", query.kernel);
  // These members are the schema's first columns, in its order. Later ones have no member.
  std::size_t field = 0;
  for (const std::optional<double>& number :
       {query.budget, query.slack, query.epsilon, query.depart, query.depart_by, query.arrive_after,
        query.arrive_by, query.max_wait, query.min_wait, query.max_hops}) {
    if (number) row[std::string(query_schema[field].name)] = *number;
    ++field;
  }
  return row;
}

std::shared_ptr<MemoryTable> table_of(const std::vector<Row>& rows, const std::string& label,
                                      std::set<std::string> names) {
  for (const Row& row : rows) {
    for (const auto& [name, cell] : row) names.insert(name);
  }
  auto table = std::make_shared<MemoryTable>();
  table->label = label;
  for (const std::string& name : names) add_column(*table, name, rows);
  return table;
}

std::shared_ptr<MemoryTable> table_of_queries(const std::vector<Row>& rows,
                                              const pathmill::Network& network) {
  // A missing end is a fault of its rows, and not of the call. On contacts, one end alone asks for `reach`.
  const auto has_an_end = [](const Row& row) { return row.contains("source") || row.contains("target"); };
  if (network.contacts && std::ranges::any_of(rows, has_an_end)) return table_of(rows, "the queries");
  return table_of(rows, "the queries", {"source", "target"});
}

std::vector<Row> public_rows(const TableRows& table) {
  std::vector<Row> rows(table.size());
  for (const Column& column : table.columns) {
    for (std::size_t row = 0; row < rows.size(); ++row)
      rows[row][column.name] = column.type == CellType::real ? Cell(column.reals[row]) : column.spelling(row);
  }
  return rows;
}

void append_public_rows(const AnswerRows& rows, std::vector<Row>& result) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Row& cells = result.emplace_back();
    for (std::size_t i = 0; i < rows.columns.size(); ++i) add_cell(rows, i, row, cells);
  }
}

void append_public_answers(const AnswerRows& rows, std::vector<FullAnswer>& answers) {
  const AnswerView view(rows);
  const std::optional<AnswerCells> edges = rows.find_steps("row");
  const std::optional<AnswerCells> vertices = rows.find_steps("vertex");
  const std::optional<AnswerCells> departures = rows.find_steps("depart");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto number = [&](const char* name) { return rows.cells(name).number(row); };
    Answer answer{.query = rows.query(row),
                  .source = view.source.text(row),
                  .target = view.target.text(row),
                  .status = static_cast<Status>(view.status_of(row)),
                  .reason = view.reason.integer(row) == 0 ? "" : view.reason.text(row),
                  .kernel = view.kernel.text(row),
                  .cost = view.cost.number(row),
                  .time = view.time.number(row),
                  .hops = static_cast<std::size_t>(view.hops.integer(row)),
                  .depart = number("depart"),
                  .arrive = number("arrive"),
                  .lower_bound = number("lower_bound"),
                  .least_time = number("least_time"),
                  .path = {}};
    for (std::size_t step = rows.offsets[row]; edges && vertices && step < rows.offsets[row + 1]; ++step) {
      answer.path.push_back({static_cast<std::size_t>(edges->integer(step)), vertices->text(step),
                             departures ? departures->number(step) : not_given});
    }
    answers.push_back({std::move(answer), further_columns(rows, row), people_at_risk(rows, row)});
    answers.back().pauses = pauses_of(rows, row);
    answers.back().incidence = incidence_of(rows, row);
  }
}

}  // namespace pathmill::v1
