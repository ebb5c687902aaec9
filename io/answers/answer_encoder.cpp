#include "io/answers/answer_encoder.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

template <class T>
void put_cell(std::byte* cells, std::size_t position, T value) {
  std::memcpy(cells + position * sizeof(T), &value, sizeof(T));
}

constexpr std::size_t longest_integer_text = 20;

// What a column needs to hold every id that it has seen.
struct IdNeeds {
  IdNeeds& add(const IdColumn& ids) {
    if (ids.empty()) return *this;
    is_text = is_text || ids.is_text();
    is_unsigned = is_unsigned || ids.form == IdForm::unsigned_integer;
    if (!ids.is_text()) width = std::max(width, longest_integer_text);
    for (std::size_t row = 0; row < ids.size(); ++row) {
      if (ids.is_text()) {
        width = std::max(width, ids.texts[row].size());
      } else if (ids.integers[row] < 0 && !ids.is_blank(row)) {
        has_negative = has_negative || ids.form == IdForm::integer;
        has_minus_one = has_minus_one || ids.integers[row] == -1;
      }
    }
    return *this;
  }

  AnswerColumn column(const std::string& name) const {
    if (is_text || (is_unsigned && has_negative)) return {name, AnswerType::text, width};
    return {name, is_unsigned ? AnswerType::unsigned_integer : AnswerType::integer, 8, {}, !has_minus_one};
  }

  bool is_text = false;
  bool is_unsigned = false;
  bool has_negative = false;
  bool has_minus_one = false;
  std::size_t width = 1;
};

IdNeeds needs_of_vertices(const NamedNetwork& named) {
  return *named.network.memo.find_or_make("ids/needs",
                                          [&] { return IdNeeds().add(named.vertex_ids.column()); });
}

// Nothing unless all fit.
std::optional<std::vector<std::int32_t>> narrowed(const IdColumn& ids) {
  if (ids.form != IdForm::integer ||
      !std::all_of(ids.integers.begin(), ids.integers.end(), std::in_range<std::int32_t, std::int64_t>))
    return std::nullopt;
  return std::vector<std::int32_t>(ids.integers.begin(), ids.integers.end());
}

std::size_t longest_of(const TextColumn& texts) {
  std::size_t width = 1;
  for (std::size_t row = 0; row < texts.size(); ++row) width = std::max(width, texts[row].size());
  return width;
}

void put_padded(const AnswerColumn& column, std::string_view text, std::byte* cell) {
  std::fill_n(cell, column.width, std::byte{0});
  std::copy_n(reinterpret_cast<const std::byte*>(text.data()), text.size(), cell);
}

void put_id(const AnswerColumn& column, const IdColumn& ids, std::size_t row, std::byte* cell) {
  if (column.type != AnswerType::text) return put_cell(cell, 0, ids.integers[row]);
  if (ids.is_text()) return put_padded(column, ids.texts[row], cell);
  put_padded(column, ids.text(row), cell);
}

void put_blank_id(const AnswerColumn& column, std::byte* cell) {
  if (column.type == AnswerType::text) return put_padded(column, "", cell);
  put_cell(cell, 0, std::int64_t{-1});
}

bool gives_an_instant(const NamedQueries& queries) {
  const auto is_given = [&](Field field) {
    const auto& cells = queries.table.fields[index_of(field)];
    return is_instant(field) &&
           (queries.defaults.fields.has(field) ||
            std::any_of(cells.begin(), cells.end(), [](double cell) { return !std::isnan(cell); }));
  };
  return fields_where(is_given) != 0;
}

}  // namespace

AnswerEncoder::AnswerEncoder(const NamedNetwork& named, const NamedQueries& queries, EncoderOptions options)
    : named_(named), queries_(queries), options_(std::move(options)) {
  layout_.query_count = queries.whole_row_count();
  layout_.time_frame = named.time_frame;
  if (named.is_cost_a_length) {
    layout_.cost_unit = named.length_unit;
  } else if (named.has_one_weight && !named.time_frame.unit.empty() && !has_tolls(named.network)) {
    layout_.cost_unit = "time";
  }
  layout_.time_form = gives_an_instant(queries) ? queries.time_form : named.contact_time_form;
  layout_.defaults = options_.defaults;
  add_query_columns();
  add_result_columns();
  if (queries.tours) add_stop_columns(*queries.tours);
  add_optional_columns();
  add_figures(IdRange(Figure{}, first_trailing_figure));
  add_kept_columns();
  add_figures(IdRange(first_trailing_figure, id_at<Figure>(figure_names.size())));
  if (options_.has_paths) add_step_columns();
  for (const List list : IdRange<List>(list_schema.size())) {
    if (options_.lists[index_of(list)]) add_list(list);
  }
  layout_.has_all_people = options_.has_all_people && layout_.has_list(List::people);
}

template <class FillCell>
void AnswerEncoder::add(AnswerColumn column, FillCell fill_cell) {
  fillers_.emplace_back([fill_cell, width = column.width](std::span<const Answer> answers, std::byte* cells) {
    for (std::size_t row = 0; row < answers.size(); ++row) fill_cell(answers[row], cells + row * width);
  });
  layout_.columns.push_back(std::move(column));
}

template <class ValueOf>
void AnswerEncoder::add_real(const std::string& name, ValueOf value) {
  add({name}, [value = std::move(value)](const Answer& answer, std::byte* cell) {
    const double number = value(answer);
    put_cell(cell, 0, std::isnan(number) ? not_given : number);  // one NaN, so that files compare by bytes
  });
}

template <class CodeOf>
void AnswerEncoder::add_name(const std::string& name, std::span<const std::string_view> names, CodeOf code) {
  add({name, AnswerType::name, 1, {names.begin(), names.end()}},
      [code = std::move(code)](const Answer& answer, std::byte* cell) {
        *cell = static_cast<std::byte>(code(answer));
      });
}

bool AnswerEncoder::add_if_uneven(const std::string& name, const TextColumn& texts) {
  // Padded to one width, texts are read and written many times faster, so that is kept while it is
  // affordable.
  constexpr std::size_t affordable_bytes = 32 << 20;
  const std::size_t width = longest_of(texts);
  const std::size_t padded_bytes = width * texts.size();
  if (width <= 256 || padded_bytes <= std::max(affordable_bytes, 8 * texts.characters().size())) return false;
  long_texts_[layout_.columns.size()] = &texts;
  layout_.columns.push_back({name, AnswerType::long_text});
  fillers_.emplace_back();
  return true;
}

// The id as the query gave it, even if unknown; for an end that it left open, the one that was found.
void AnswerEncoder::add_end(const std::string& name, const IdColumn& given, VertexId Answer::*end) {
  const IdColumn& known = named_.vertex_ids.column();
  const AnswerColumn column = needs_of_vertices(named_).add(given).column(name);
  add(column, [column, end, &known, &given](const Answer& answer, std::byte* cell) {
    const std::size_t row = index_of(answer.query);
    if (index_of(answer.*end) < known.size()) return put_id(column, known, index_of(answer.*end), cell);
    if (!given.empty() && !given.is_blank(row)) return put_id(column, given, row, cell);
    put_blank_id(column, cell);
  });
}

void AnswerEncoder::add_query_columns() {
  add({"query", AnswerType::integer},
      [this](const Answer& answer, std::byte* cell) { put_cell(cell, 0, queries_.whole_row(answer.query)); });
  if (!queries_.ids.empty() && !add_if_uneven("id", queries_.ids.texts)) {
    const AnswerColumn column = IdNeeds().add(queries_.ids).column("id");
    add(column, [this, column](const Answer& answer, std::byte* cell) {
      put_id(column, queries_.ids, index_of(answer.query), cell);
    });
  }
  add_end("source", queries_.source_ids, &Answer::source);
  add_end("target", queries_.target_ids, &Answer::target);
}

void AnswerEncoder::add_result_columns() {
  add_name("status", status_names, [](const Answer& answer) { return index_of(answer.status); });
  add_name("reason", reason_names, [](const Answer& answer) { return index_of(answer.reason); });
  add_real("cost", [](const Answer& answer) { return answer.cost.value; });
  add_real("time", [](const Answer& answer) { return answer.time.value; });
  add({"hops", AnswerType::integer, 4},
      [](const Answer& answer, std::byte* cell) { put_cell(cell, 0, answer.hops); });
  add_real("depart",
           [this](const Answer& answer) { return queries_.to_file(answer.query, answer.depart).value; });
  add_real("arrive",
           [this](const Answer& answer) { return queries_.to_file(answer.query, answer.arrive).value; });
  add_real("lower_bound", [](const Answer& answer) { return answer.lower_bound.value; });
  add_real("least_time", [](const Answer& answer) { return answer.least_time.value; });
  add_name("kernel", kernel_names, [](const Answer& answer) { return index_of(answer.kernel); });
  std::vector<std::string_view> kinds{"unknown"};
  kinds.insert(kinds.end(), kind_names.begin(), kind_names.end());
  add_name("kind", kinds, [this](const Answer& answer) {
    const QueryTable& table = queries_.table;
    const bool is_unknown = !table.defect.empty() && table.defect[answer.query] == Reason::unknown_kind;
    return is_unknown ? 0 : index_of(table.question[answer.query].kind) + 1;
  });
}

void AnswerEncoder::add_stop_columns(const TourRows& tours) {
  const AnswerColumn column = IdNeeds().add(tours.ids).column("tour");
  add(column, [column, &tours](const Answer& answer, std::byte* cell) {
    put_id(column, tours.ids, index_of(answer.query), cell);
  });
  add({"stop", AnswerType::integer, 4},
      [&tours](const Answer& answer, std::byte* cell) { put_cell(cell, 0, tours.stop[answer.query]); });
  add_end("vertex", queries_.target_ids, &Answer::target);
}

void AnswerEncoder::add_optional_columns() {
  const auto pass_through = [this](const char* name, const IdVector<QueryId, double>& values) {
    if (!values.empty()) add_real(name, [&values](const Answer& answer) { return values[answer.query]; });
  };
  pass_through("weight", queries_.weights);
  pass_through("source_snap", queries_.source_snaps);
  pass_through("target_snap", queries_.target_snaps);
  for (const ColumnToSum& column : options_.sums) {
    const auto summed =
        named_.network.memo.find_or_make("sum/" + column.name, [&] { return SummedColumn(column.values); });
    add_real(column.total, [this, summed](const Answer& answer) {
      const bool is_on_roads = queries_.table.question[answer.query].family != Family::contacts;
      return is_on_roads && !std::isnan(answer.cost.value) ? summed->total(answer) : not_given;
    });
  }
  if (!queries_.time_forms.empty()) {
    add_name("time_form", time_form_names,
             [this](const Answer& answer) { return index_of(queries_.time_form_of(answer.query)); });
  }
  if (queries_.snaps_to_edges) {
    for (const auto& [name, share] : share_columns) {
      add_real(name,
               [share = share](const Answer& answer) { return answer.hops > 0 ? answer.*share : not_given; });
    }
  }
}

void AnswerEncoder::add_figures(IdRange<Figure> figures) {
  for (const Figure figure : figures) {
    if (!options_.figures[index_of(figure)]) continue;
    add_real(std::string(figure_names[index_of(figure)]),
             [figure](const Answer& answer) { return answer.figures[figure]; });
  }
}

void AnswerEncoder::add_kept_columns() {
  // Readers take a column of one of these names for the answers' own, whether or not this batch has it.
  const auto is_taken = [this](const std::string& name) {
    const auto figure = static_cast<std::size_t>(std::find(figure_names.begin(), figure_names.end(), name) -
                                                 figure_names.begin());
    return (figure < figure_names.size() && options_.figures[figure]) ||
           is_one_of(
               name,
               "time_form objective source_snap target_snap source_share target_share source_offset .") ||
           std::any_of(layout_.columns.begin(), layout_.columns.end(),
                       [&](const AnswerColumn& column) { return column.name == name; });
  };
  for (const Column& kept : queries_.kept) {
    std::string name = kept.name;
    std::replace(name.begin(), name.end(), '/', '_');
    while (is_taken(name)) name.insert(0, "query_");
    if (kept.type == CellType::real) {
      add_real(name, [&kept](const Answer& answer) { return kept.reals[index_of(answer.query)]; });
    } else if (kept.type == CellType::integer) {
      add({name, AnswerType::integer}, [&kept](const Answer& answer, std::byte* cell) {
        put_cell(cell, 0, kept.integers[index_of(answer.query)]);
      });
    } else if (!add_if_uneven(name, kept.texts)) {
      const AnswerColumn column{name, kept.size() == 0 ? AnswerType::integer : AnswerType::text,
                                kept.size() == 0 ? 8 : longest_of(kept.texts)};
      add(column, [column, &kept](const Answer& answer, std::byte* cell) {
        put_padded(column, kept.texts[index_of(answer.query)], cell);
      });
    }
    layout_.columns.back().is_kept = true;
  }
}

// Steps are nearly all of a file, so their integers take four bytes where that is enough.
void AnswerEncoder::add_step_columns() {
  const auto add_steps = [this](const AnswerColumn& column, auto fill_step) {
    layout_.step_columns.push_back(column);
    step_fillers_.emplace_back([fill_step](const Answer& answer, std::byte* cells) {
      const std::span<const Step> steps = answer.steps;
      for (std::size_t i = 0; i < steps.size(); ++i) fill_step(answer, steps[i], cells, i);
    });
  };
  const Network& network = named_.network;
  const std::size_t rows =
      std::max(network.edges ? network.edges->size() : 0, network.contacts ? network.contacts->size() : 0);
  const bool are_rows_narrow = std::in_range<std::int32_t>(rows);
  add_steps({"row", AnswerType::integer, are_rows_narrow ? 4U : 8U},
            [are_rows_narrow](const Answer&, Step step, std::byte* cells, std::size_t i) {
              are_rows_narrow ? put_cell(cells, i, step.row) : put_cell(cells, i, index_of(step.row));
            });

  const IdColumn& ids = named_.vertex_ids.column();
  const auto narrow = network.memo.find_or_make("ids/narrow", [&] { return narrowed(ids); });
  if (*narrow) {
    add_steps({"vertex", AnswerType::integer, 4},
              [narrow](const Answer&, Step step, std::byte* cells, std::size_t i) {
                put_cell(cells, i, (**narrow)[index_of(step.vertex)]);
              });
  } else {
    const AnswerColumn column = needs_of_vertices(named_).column("vertex");
    add_steps(column, [column, &ids](const Answer&, Step step, std::byte* cells, std::size_t i) {
      put_id(column, ids, index_of(step.vertex), cells + i * column.width);
    });
  }

  if (!options_.has_departures) return;
  add_steps({"depart"}, [this](const Answer& answer, Step, std::byte* cells, std::size_t i) {
    const bool is_timed = !answer.departures.empty();
    put_cell(cells, i, is_timed ? queries_.to_file(answer.query, answer.departures[i]).value : not_given);
  });
  if (options_.lists[index_of(List::pauses)]) add_pause_columns();
}

// What the list of pauses holds, by the step that each comes before.
void AnswerEncoder::add_pause_columns() {
  using namespace list_columns;
  for (const PauseColumn shown : {pause_length, pause_charged}) {
    layout_.step_columns.push_back({shown == pause_length ? "break" : "charged"});
    step_fillers_.emplace_back([shown](const Answer& answer, std::byte* cells) {
      for (std::size_t step = 0; step < answer.steps.size(); ++step) put_cell(cells, step, 0.0);
      for (std::size_t pause = 0; pause < answer.lists.size(List::pauses); ++pause) {
        const auto cell = [&](PauseColumn column) { return answer.lists.cell(List::pauses, pause, column); };
        const auto step = static_cast<std::size_t>(cell(pause_step));
        if (step < answer.steps.size() && (shown == pause_charged || cell(pause_is_break) != 0))
          put_cell(cells, step, cell(shown));
      }
    });
  }
}

void AnswerEncoder::add_list(List list) {
  lists_.push_back(list);
  std::vector<AnswerColumn> columns;
  for (const ListColumn& column : spec_of(list).columns) {
    const std::string name(column.name);
    columns.push_back(column.type == ListColumn::Type::vertex  ? needs_of_vertices(named_).column(name)
                      : column.type == ListColumn::Type::count ? AnswerColumn{name, AnswerType::integer, 4}
                                                               : AnswerColumn{name});
  }
  layout_.lists.push_back({std::string(name_of(list)), std::move(columns)});
}

void AnswerEncoder::append_entries(const Answer& answer, List list, const ListLayout& layout,
                                   ListCells& cells) const {
  const std::size_t first = cells.offsets.back();
  const std::size_t count = answer.lists.size(list);
  cells.offsets.push_back(first + count);
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    const AnswerColumn& column = layout.columns[i];
    cells.columns[i].resize((first + count) * column.width);
    for (std::size_t entry = 0; entry < count; ++entry) {
      std::byte* const cell = cells.columns[i].data() + (first + entry) * column.width;
      const double value = answer.lists.cell(list, entry, i);
      switch (spec_of(list).columns[i].type) {
        case ListColumn::Type::count:
          put_cell(cell, 0, static_cast<std::uint32_t>(value));
          break;
        case ListColumn::Type::number:
          put_cell(cell, 0, std::isnan(value) ? not_given : value);
          break;
        case ListColumn::Type::vertex:
          put_id(column, named_.vertex_ids.column(), static_cast<std::size_t>(value), cell);
          break;
        case ListColumn::Type::instant:
          put_cell(cell, 0, queries_.to_file(answer.query, Instant{value}).value);
          break;
      }
    }
  }
}

AnswerRows AnswerEncoder::encode(std::span<const Answer> answers) const {
  AnswerRows rows(layout_);
  for (const Answer& answer : answers) {
    rows.offsets.push_back(rows.offsets.back() + (options_.has_paths ? answer.steps.size() : 0));
    for (std::size_t i = 0; i < lists_.size(); ++i)
      append_entries(answer, lists_[i], layout_.lists[i], rows.lists[i]);
  }
  for (std::size_t i = 0; i < fillers_.size(); ++i) {
    if (!fillers_[i]) {
      for (const Answer& answer : answers)
        rows.add_long_text(i, (*long_texts_.at(i))[index_of(answer.query)]);
      continue;
    }
    rows.columns[i].resize(answers.size() * layout_.columns[i].width);
    fillers_[i](answers, rows.columns[i].data());
  }
  for (std::size_t i = 0; i < step_fillers_.size(); ++i) {
    const std::size_t width = layout_.step_columns[i].width;
    rows.step_columns[i].resize(rows.step_count() * width);
    for (std::size_t row = 0; row < answers.size(); ++row) {
      step_fillers_[i](answers[row], rows.step_columns[i].data() + rows.offsets[row] * width);
    }
  }
  return rows;
}

}  // namespace pathmill
