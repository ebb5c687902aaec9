// From numpy's arrays to the columns of a table in memory. The cells are copied, so the caller may change
// them.
#pragma once

#include <pybind11/numpy.h>

#include <string>

#include "io/tables/memory_table.hpp"
#include "python/bindings/call.hpp"

namespace pathmill::python {

template <class T>
using Array = py::array_t<T, py::array::c_style>;

void add_integers(MemoryTable& table, const std::string& name, const Array<std::int64_t>& bits,
                  bool is_signed);
void add_reals(MemoryTable& table, const std::string& name, const Array<double>& values, int binary_digits);
// `utc_offsets` is empty, or has the seconds of each row.
void add_times(MemoryTable& table, const std::string& name, const Array<std::int64_t>& counts, Ticks ticks,
               std::int64_t tick_nanoseconds, const Array<std::int32_t>& utc_offsets);
// Of an array of objects, in which all but a str is blank.
void add_texts(MemoryTable& table, const std::string& name, const py::array& objects, bool is_declared_text);

// Keeps the first zone that this machine knows.
void suggest_zone(MemoryTable& table, const std::string& zone);

// Whether a level of the queries' index with this name must be read as a column.
bool bears_on_answers(const std::string& name);

}  // namespace pathmill::python
