#include "python/bindings/arrays_in.hpp"

#include <cfloat>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/query_schema.hpp"

namespace pathmill::python {
namespace {

template <class T>
std::vector<T> copy_of(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

}  // namespace

void add_integers(MemoryTable& table, const std::string& name, const Array<std::int64_t>& bits,
                  bool is_signed) {
  Column cells(name);
  cells.type = is_signed ? CellType::integer : CellType::unsigned_integer;
  cells.integers = copy_of(bits);
  table.add(std::move(cells));
}

void add_reals(MemoryTable& table, const std::string& name, const Array<double>& values, int binary_digits) {
  Column cells(name);
  cells.type = CellType::real;
  cells.reals = copy_of(values);
  cells.binary_digits = binary_digits;
  // As in a file, a float32 stands for its shortest decimal.
  if (binary_digits <= FLT_MANT_DIG) {
    for (double& value : cells.reals) value = widen_as_decimal(static_cast<float>(value));
  }
  table.add(std::move(cells));
}

void add_times(MemoryTable& table, const std::string& name, const Array<std::int64_t>& counts, Ticks ticks,
               std::int64_t tick_nanoseconds, const Array<std::int32_t>& utc_offsets) {
  Column cells(name);
  cells.type = CellType::integer;
  cells.integers = copy_of(counts);
  cells.ticks = ticks;
  cells.tick_nanoseconds = tick_nanoseconds;
  cells.utc_offsets = copy_of(utc_offsets);
  table.add(std::move(cells));
}

void add_texts(MemoryTable& table, const std::string& name, const py::array& objects, bool is_declared_text) {
  if (objects.dtype().kind() != 'O' || objects.ndim() != 1)
    throw py::type_error("texts must be a row of objects");
  TextColumn texts;
  for (py::ssize_t row = 0; row < objects.size(); ++row) {
    PyObject* const cell = *static_cast<PyObject* const*>(objects.data(row));
    py::ssize_t size = 0;
    const char* const bytes =
        cell != nullptr && PyUnicode_Check(cell) ? PyUnicode_AsUTF8AndSize(cell, &size) : "";
    const std::string_view text(bytes, bytes == nullptr ? 0 : static_cast<std::size_t>(size));
    // Answers pad their texts with NUL.
    if (bytes == nullptr || text.find('\0') != std::string_view::npos) {
      PyErr_Clear();
      return table.add_unreadable(name, texts.size(), "the text holds a NUL or a lone surrogate; remove it");
    }
    texts.push_back(text);
  }
  table.add(name, std::move(texts), is_declared_text);
}

bool bears_on_answers(const std::string& name) {
  const std::string key = name_key(name);
  const auto is_like_field = [&](Field field) {
    const std::string own = name_key(name_of(field));
    return key == own || (key.size() > 4 && is_one_slip_from(key, own));
  };
  return (key != "id" && is_usual_name(name)) || fields_where(is_like_field) != 0 ||
         resembles(name, Resemblance::limit);
}

void suggest_zone(MemoryTable& table, const std::string& zone) {
  if (table.zone.empty() && TimeZone::find(zone)) table.zone = zone;
}

}  // namespace pathmill::python
