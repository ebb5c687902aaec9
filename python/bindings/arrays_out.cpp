#include "python/bindings/arrays_out.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "kernels/model/vocabulary.hpp"

namespace pathmill::python {
namespace {

// These loops hold the interpreter's lock, so they look for Ctrl-C themselves.
void heed_signals(std::size_t turn) {
  if (turn % 4096 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// Equal texts share one str, and a blank is None.
template <class TextAt>
py::array text_array(std::size_t count, TextAt text_at) {
  py::array objects(py::dtype("O"), std::vector<std::size_t>{count}, std::vector<std::size_t>{sizeof(void*)});
  const auto cells = static_cast<PyObject**>(objects.mutable_data());
  std::unordered_map<std::string_view, py::object> known{{"", py::none()}};
  for (std::size_t row = 0; row < count; ++row) {
    heed_signals(row);
    const auto [entry, is_new] = known.try_emplace(text_at(row));
    if (is_new) entry->second = as_str(entry->first);
    Py_XDECREF(std::exchange(cells[row], entry->second.inc_ref().ptr()));
  }
  return objects;
}

// As the Column of _core.pyi.
py::tuple as_column(const AnswerColumn& column, CellBytes cells) {
  py::tuple names(column.names.size());
  for (std::size_t code = 0; code < names.size(); ++code) names[code] = as_str(column.names[code]);
  return py::make_tuple(column_array(column, std::move(cells)), names, column.minus_one_is_blank);
}

py::dict release_columns(const std::vector<AnswerColumn>& columns, std::vector<CellBytes>& cells) {
  py::dict released;
  for (std::size_t i = 0; i < columns.size(); ++i)
    released[as_str(columns[i].name)] = as_column(columns[i], std::move(cells[i]));
  return released;
}

py::array offset_array(std::vector<std::uint64_t> offsets) {
  const py::ssize_t count = std::ssize(offsets);
  return as_array(std::move(offsets), py::dtype::of<std::uint64_t>(), {count});
}

// Python's own value for each cell of an array. Paths repeat their vertices, so equal integers mostly share
// one object, which saves four fifths of a path's memory.
class CellObjects {
 public:
  explicit CellObjects(const py::array& array)
      : array_(array),
        cells_(static_cast<const std::byte*>(array.data())),
        stride_(array.strides(0)),
        sort_(array.dtype().kind()),
        width_(cell_bytes(array.dtype())),
        recent_(std::min(std::bit_ceil(static_cast<std::size_t>(array.size()) / 8 + 1), most_recent)) {}

  py::object operator[](std::uint64_t row) {
    const void* const cell = cells_ + static_cast<py::ssize_t>(row) * stride_;
    if (sort_ == 'O') return py::reinterpret_borrow<py::object>(*static_cast<PyObject* const*>(cell));
    if (sort_ == 'f') return py::float_(*static_cast<const double*>(cell));
    const std::int64_t number =
        width_ == 4 ? *static_cast<const std::int32_t*>(cell) : *static_cast<const std::int64_t*>(cell);
    const auto bits = static_cast<std::uint64_t>(number);
    auto& [known, object] = recent_[(bits ^ bits >> 20) & (recent_.size() - 1)];
    if (!object || known != number) object = sort_ == 'u' ? py::int_(bits) : py::int_(number);
    known = number;
    return object;
  }

 private:
  static constexpr std::size_t most_recent = std::size_t{1} << 20;

  py::array array_;
  const std::byte* cells_;
  py::ssize_t stride_;
  char sort_;
  py::ssize_t width_;
  std::vector<std::pair<std::int64_t, py::object>> recent_;
};

}  // namespace

py::array column_array(const AnswerColumn& column, CellBytes bytes) {
  if (column.type == AnswerType::text) {
    return text_array(bytes.size() / column.width, [&](std::size_t row) {
      const auto* const padded = reinterpret_cast<const char*>(bytes.data() + row * column.width);
      return std::string_view(padded, strnlen(padded, column.width));
    });
  }
  const char sort = column.type == AnswerType::real               ? 'f'
                    : column.type == AnswerType::unsigned_integer ? 'u'
                                                                  : 'i';
  const auto count = static_cast<py::ssize_t>(bytes.size() / column.width);
  return as_array(std::move(bytes), py::dtype(fmt::format("{}{}", sort, column.width)), {count});
}

py::dict as_columns(TableRows table) {
  py::dict arrays;
  for (Column& column : table.columns) {
    const std::vector<py::ssize_t> shape{static_cast<py::ssize_t>(column.size())};
    arrays[as_str(column.name)] =
        column.type == CellType::text
            ? text_array(column.size(), [&](std::size_t row) { return column.texts[row]; })
        : column.type == CellType::real
            ? as_array(std::move(column.reals), py::dtype::of<double>(), shape)
            : as_array(std::move(column.integers), py::dtype(column.type == CellType::integer ? "i8" : "u8"),
                       shape);
  }
  return arrays;
}

void GatheredAnswers::append(const AnswerRows& block) {
  if (!rows_) rows_.emplace(layout_ = *block.layout);
  rows_->append(block, 0, block.size());
}

py::dict GatheredAnswers::release() {
  AnswerRows& rows = rows_.value();
  py::dict answers;
  const py::dict columns = release_columns(layout_.columns, rows.columns);
  for (std::size_t place = 0; place < layout_.columns.size(); ++place) {
    if (layout_.columns[place].type != AnswerType::long_text) continue;
    const TextColumn& texts = rows.long_texts[place];
    columns[as_str(layout_.columns[place].name)] = py::make_tuple(
        text_array(texts.size(), [&](std::size_t row) { return texts[row]; }), py::tuple(), false);
  }
  answers["columns"] = columns;
  answers["steps"] = release_columns(layout_.step_columns, rows.step_columns);
  answers["offsets"] = offset_array(std::move(rows.offsets));
  py::dict lists;
  for (std::size_t i = 0; i < rows.lists.size(); ++i) {
    lists[as_str(layout_.lists[i].name)] =
        py::make_tuple(release_columns(layout_.lists[i].columns, rows.lists[i].columns),
                       offset_array(std::move(rows.lists[i].offsets)));
  }
  answers["lists"] = lists;
  answers["time_unit"] = as_str(layout_.time_frame.unit);
  answers["unit_seconds"] = parse_seconds(layout_.time_frame.unit).value_or(0);
  answers["time_zone"] = as_str(layout_.time_frame.zone);
  answers["time_form"] = name_of(layout_.time_form);
  return answers;
}

py::list path_lists(const py::object& first, const py::array& steps,
                    const py::array_t<std::uint64_t>& offsets, const py::array_t<bool>& has_route) {
  CellObjects step_cells(steps);
  std::optional<CellObjects> first_cells;
  if (!first.is_none()) first_cells.emplace(first);
  const py::ssize_t count = has_route.size();
  if ((count > 0 && offsets.at(count) > static_cast<std::uint64_t>(steps.size())) ||
      (first_cells && std::cmp_less(py::len(first), count)))
    throw py::index_error("the paths do not fit their offsets");
  py::list paths;
  for (py::ssize_t row = 0; row < count; ++row) {
    heed_signals(paths.size());
    const bool has_first = first_cells && has_route.at(row);
    const std::uint64_t end = offsets.at(row + 1);
    const py::list path(end - offsets.at(row) + (has_first ? 1 : 0));
    // The collector of cycles would go through all earlier paths again and again.
    PyObject_GC_UnTrack(path.ptr());
    py::ssize_t place = 0;
    if (has_first) PyList_SetItem(path.ptr(), place++, (*first_cells)[paths.size()].release().ptr());
    for (std::uint64_t step = offsets.at(row); step < end; ++step)
      PyList_SetItem(path.ptr(), place++, step_cells[step].release().ptr());
    paths.append(path);
  }
  for (const py::handle path : paths) PyObject_GC_Track(path.ptr());
  return paths;
}

}  // namespace pathmill::python
