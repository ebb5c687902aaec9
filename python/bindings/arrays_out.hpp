// From the engine's results to numpy's arrays.
#pragma once

#include <pybind11/numpy.h>

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "python/bindings/call.hpp"

namespace pathmill::python {

// Before 2.12, pybind11 misreads this size in NumPy 2, so no array here leaves its strides to pybind11.
inline py::ssize_t cell_bytes(const py::dtype& type) { return type.attr("itemsize").cast<py::ssize_t>(); }

// An array of one or two dimensions that takes over the container's memory.
template <class Container>
py::array as_array(Container cells, const py::dtype& type, std::vector<py::ssize_t> shape) {
  auto owned = std::make_unique<Container>(std::move(cells));
  const py::capsule owner(owned.get(), [](void* container) { delete static_cast<Container*>(container); });
  std::vector<py::ssize_t> strides(shape.size(), cell_bytes(type));
  if (shape.size() == 2) strides[0] *= shape[1];
  return {type, std::move(shape), std::move(strides), owned.release()->data(), owner};
}

py::array column_array(const AnswerColumn& column, CellBytes bytes);

// A table's arrays by their names. A blank is NaN, None, or among integers their least value.
py::dict as_columns(TableRows table);

// All rows of a batch, joined as they come.
class GatheredAnswers {
 public:
  GatheredAnswers() = default;
  GatheredAnswers(const GatheredAnswers&) = delete;
  GatheredAnswers& operator=(const GatheredAnswers&) = delete;

  void append(const AnswerRows& block);  // at least once

  // Gives the cells away, as the Answers of _core.pyi.
  py::dict release();

 private:
  AnswerLayout layout_;
  std::optional<AnswerRows> rows_;
};

// A list for each answer, of its `first` if it has a route, and then of its steps. `first` may be None.
py::list path_lists(const py::object& first, const py::array& steps,
                    const py::array_t<std::uint64_t>& offsets, const py::array_t<bool>& has_route);

}  // namespace pathmill::python
