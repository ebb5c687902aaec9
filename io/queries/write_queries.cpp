#include "io/queries/write_queries.hpp"

#include "io/files/hdf5/attributes.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/write_columns.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {
namespace {

constexpr std::string_view queries_format = "pathmill-queries";

// A column of numbers, or of rows of `ids`.
struct QueryColumn {
  std::string name;
  const std::vector<double>* numbers = nullptr;
  const IdColumn* ids = nullptr;
  std::function<std::size_t(std::size_t)> index_at = {};
};

IdColumn as_id_column(std::span<const std::string_view> names) {
  IdColumn column;
  column.form = IdForm::text;
  for (const std::string_view name : names) column.texts.push_back(name);
  return column;
}

void write_table(const PendingFile& pending, const std::vector<QueryColumn>& columns, std::size_t rows) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const QueryColumn& column : columns) names.push_back(column.name);
  TableWriter writer(pending.temporary(), pending.destination(), names);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const QueryColumn& column : columns) {
      if (column.numbers != nullptr) {
        writer.number((*column.numbers)[row]);
      } else {
        const std::size_t index = column.index_at(row);
        index < column.ids->size() ? writer.id(*column.ids, index) : writer.blank();
      }
    }
    writer.end_row();
  }
  writer.close();
}

bool has_blank_id(const QueryColumn& column, std::size_t rows) {
  for (std::size_t row = 0; row < rows; ++row) {
    if (column.index_at(row) >= column.ids->size()) return true;
  }
  return false;
}

void write_hdf5(const PendingFile& pending, const std::vector<QueryColumn>& columns, std::size_t rows) {
  h5::Object file = h5::Object::create_file(pending.temporary(), pending.destination());
  h5::stamp_format(file, std::string(queries_format));
  {
    const h5::Object group = file.create_group("queries");
    for (const QueryColumn& column : columns) {
      if (column.numbers != nullptr) {
        group.write_dataset<double>(column.name, *column.numbers);
      } else if (has_blank_id(column, rows)) {  // only text has a blank that is no id
        write_ids(group, column.name, as_text_ids(*column.ids), rows, column.index_at);
      } else {
        write_ids(group, column.name, *column.ids, rows, column.index_at);
      }
    }
  }
  file.close();
}

// Where nobody chose the network's unit, a plain number would be refused unless its header gives one.
std::string header_of(Field field, const TimeFrame& frame) {
  std::string name(name_of(field));
  if (!frame.unit_came_from_dates) return name;
  if (spec_of(field).type == FieldType::rate) return name + " (per " + frame.unit + ")";
  return is_duration(field) || is_instant(field) ? name + " (" + frame.unit + ")" : name;
}

}  // namespace

void write_queries(const std::string& path, const QueryTable& table, const NamedNetwork& named) {
  const VertexIds& vertex_ids = named.vertex_ids;
  const IdColumn kinds = as_id_column(kind_names);
  const IdColumn kernels = as_id_column(kernel_names);
  std::vector<QueryColumn> columns;
  const auto add_ids = [&](const char* name, const auto& cells, const IdColumn& ids, bool is_needed) {
    if (cells.empty() && !is_needed) return;
    columns.push_back({name, nullptr, &ids, [&cells](std::size_t row) {
                         const auto cell = std::optional(cells[id_at<QueryId>(row)]);
                         return cell ? index_of(*cell) : ~std::size_t{0};
                       }});
  };
  add_ids("source", table.source, vertex_ids.column(), table.row_count == 0);
  add_ids("target", table.target, vertex_ids.column(), table.row_count == 0);
  add_ids("kind", table.kind, kinds, false);
  add_ids("kernel", table.kernel, kernels, false);
  for (const Field field : all_fields) {
    if (!table.fields[index_of(field)].empty())
      columns.push_back({header_of(field, named.time_frame), &table.fields[index_of(field)]});
  }
  PendingFile pending(path, {.format = queries_format});
  names_a_table(path) ? write_table(pending, columns, table.row_count)
                      : write_hdf5(pending, columns, table.row_count);
  pending.publish();
}

}  // namespace pathmill
