// pathmill._core, as python/pathmill/_core.pyi describes it.
#include <pybind11/stl.h>

#include "io/files/errors.hpp"
#include "io/files/hdf5/handle.hpp"
#include "io/tables/column_names.hpp"
#include "pipeline/version.hpp"
#include "python/bindings/arrays_in.hpp"
#include "python/bindings/arrays_out.hpp"
#include "python/bindings/calls.hpp"
#include "python/bindings/places.hpp"

namespace pathmill::python {
namespace {

void bind_errors(py::module_& core) {
  static const py::handle refusal = py::exception<InputError>(core, "Refusal", PyExc_ValueError).release();
  py::register_local_exception_translator(
      [](std::exception_ptr failure) {  // NOLINT(performance-*): pybind11's type
        try {
          std::rethrow_exception(std::move(failure));
        } catch (const InputError& error) {
          PyErr_SetObject(refusal.ptr(), as_str(calls::with_keywords(error.what())).ptr());
        } catch (const IoError& error) {
          PyErr_SetObject(PyExc_OSError, as_str(error.what()).ptr());
        }
      });
}

void bind_tables(py::module_& core) {
  py::enum_<Ticks>(core, "Ticks")
      .value("duration", Ticks::duration)
      .value("local_date", Ticks::local_date)
      .value("utc_date", Ticks::utc_date);
  py::class_<MemoryTable, std::shared_ptr<MemoryTable>>(core, "Table")
      .def(py::init([](const std::string& label) {
        auto table = std::make_shared<MemoryTable>();
        table->label = label;
        return table;
      }))
      .def("add_integers", add_integers)
      .def("add_reals", add_reals)
      .def("add_times", add_times)
      .def("add_texts", add_texts)
      .def("add_unreadable", &MemoryTable::add_unreadable)
      .def("suggest_zone", suggest_zone);
  core.def("is_usual_name", is_usual_name);
  core.def("bears_on_answers", bears_on_answers);
}

void bind_requests(py::module_& core) {
  py::class_<Option>(core, "Option")
      .def_readonly("name", &Option::name)
      .def_readonly("value", &Option::value)
      .def_readonly("is_repeatable", &Option::is_repeatable);
  core.def("options_of", calls::options_of);
  py::class_<Request>(core, "Request")
      .def(py::init([](std::vector<std::string> operands,
                       std::map<std::string, std::vector<std::string>> options,
                       const std::vector<std::shared_ptr<MemoryTable>>& tables) {
        Request request{std::move(operands), std::move(options), {}};
        for (const std::shared_ptr<MemoryTable>& table : tables) request.tables[table->label] = table;
        return request;
      }));
}

void bind_calls(py::module_& core) {
  py::class_<Call>(core, "Call")
      .def("wait", &Call::wait)
      .def("result", &Call::result)
      .def("stop", &Call::stop)
      .def("progress",
           [](const Call& call) {
             const Channel::News news = call.news();
             return py::make_tuple(news.units, news.done, news.total);
           })
      .def("warnings", [](const Call& call) {
        py::list lines;
        for (const std::string& line : call.news().warnings) lines.append(as_str(line));
        return lines;
      });
  py::class_<LoadedNetwork>(core, "Network")
      .def_readonly("is_prepared", &LoadedNetwork::has_index)
      .def("counts",
           [](const LoadedNetwork& loaded) {
             const Network& network = loaded.named->network;
             return py::make_tuple(network.vertex_count, network.edges ? network.edges->size() : 0,
                                   network.contacts ? network.contacts->size() : 0);
           })
      .def("describe", describe)
      .def("save", save)
      .def("prepare", prepare)
      .def("with_index", with_index)
      .def("save_index", save_index)
      .def("solve", solve)
      .def("run", run)
      .def("matrix", matrix)
      .def("pairs", pairs)
      .def("flows", flows)
      .def("assign", assign)
      .def("trace", trace);
  core.def("load", load);
  core.def("use_tool", use_tool);
  core.def("read_answers", read_answers);
  core.def("path_lists", path_lists);
}

}  // namespace
}  // namespace pathmill::python

PYBIND11_MODULE(_core, core) {
  using namespace pathmill::python;
  pathmill::h5::share_library();
  core.attr("version") = pathmill::program_version();
  bind_errors(core);
  bind_tables(core);
  bind_requests(core);
  bind_calls(core);
  bind_places(core);
}
