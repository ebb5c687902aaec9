#include "python/bindings/places.hpp"

#include <pybind11/stl.h>

#include <bit>
#include <memory>
#include <string>
#include <vector>

#include "io/tables/cells/time_text.hpp"
#include "io/tables/memory_table.hpp"
#include "kernels/model/vocabulary.hpp"
#include "options/network_calls.hpp"
#include "python/bindings/arrays_in.hpp"
#include "python/bindings/arrays_out.hpp"

namespace pathmill::python {
namespace {

// Well-known binary, as OGC's Simple Feature Access defines it.
class WkbWriter {
 public:
  explicit WkbWriter(const Shape& shape) {
    if (shape.lines.size() > 1) start(multi_line, shape.lines.size());
    for (const MapLine& line : shape.lines) {
      start(single_line, line.size());
      add_points(line);
    }
    if (!shape.areas.empty()) start(multi_polygon, shape.areas.size());
    for (const std::vector<MapLine>& area : shape.areas) {
      start(polygon, area.size());
      for (const MapLine& ring : area) {
        add(static_cast<std::uint32_t>(ring.size()));
        add_points(ring);
      }
    }
  }

  const std::string& bytes() const { return bytes_; }

 private:
  static constexpr std::uint32_t single_line = 2, polygon = 3, multi_line = 5, multi_polygon = 6;

  void add(auto number) { bytes_.append(reinterpret_cast<const char*>(&number), sizeof number); }
  void start(std::uint32_t type, std::size_t count) {
    add(std::endian::native == std::endian::little);
    add(type);
    add(static_cast<std::uint32_t>(count));
  }
  void add_points(const MapLine& line) {
    for (const MapPoint point : line) add(point);
  }

  std::string bytes_;
};

py::list as_wkb(const std::vector<Shape>& shapes) {
  py::list all;
  for (const Shape& shape : shapes) {
    const WkbWriter writer(shape);
    all.append(writer.bytes().empty() ? py::object(py::none()) : py::bytes(writer.bytes()));
  }
  return all;
}

// `degrees` has a longitude and a latitude for each point, and `counts` the number of points of each row.
void set_places(MemoryTable& table, const Array<double>& degrees, const Array<std::int64_t>& counts) {
  auto places = std::make_shared<Polylines>();
  MapLine line;
  py::ssize_t next = 0;
  for (py::ssize_t row = 0; row < counts.size(); ++row) {
    line.clear();
    for (; std::ssize(line) < counts.at(row); next += 2)
      line.push_back({degrees.at(next), degrees.at(next + 1)});
    places->push_back(line);
  }
  table.lines = std::move(places);
}

py::dict conventions_of(const LoadedNetwork& loaded) {
  const NamedNetwork& named = *loaded.named;
  py::dict facts;
  facts["time_unit"] = as_str(named.time_frame.unit);
  facts["unit_seconds"] = parse_seconds(named.time_frame.unit).value_or(0);
  facts["time_zone"] = as_str(named.time_frame.zone);
  facts["time_form"] = name_of(named.contact_time_form);
  facts["directed_edges"] = !named.network.edges || named.network.edges->directed;
  facts["directed_contacts"] = named.network.contacts && named.network.contacts->directed;
  return facts;
}

Call read_stored_table(const calls::Request& request) {
  return Call([=](Channel& /*channel*/) -> Outcome {
    return [table = std::make_shared<TableRows>(calls::stored_table(
                request.operands.at(0), request.operands.at(1)))] { return as_columns(std::move(*table)); };
  });
}

Call draw_edges(const LoadedNetwork& network) {
  return Call([=](Channel& /*channel*/) -> Outcome {
    return [lines = calls::edge_lines(network)] { return as_wkb(lines); };
  });
}

Call draw_routes(const LoadedNetwork& network, const calls::Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    const auto answers = std::make_shared<GatheredAnswers>();
    std::vector<Shape> lines = calls::solve_with_lines(
        network, request, channel.caller(), [&](const AnswerRows& rows) { answers->append(rows); });
    return [answers, lines = std::move(lines)] { return py::make_tuple(answers->release(), as_wkb(lines)); };
  });
}

Call draw_map(const LoadedNetwork& network, const calls::Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    return [table = std::make_shared<TableRows>(calls::solve_as_map(network, request, channel.caller()))] {
      const py::list shapes = as_wkb(table->shapes);
      return py::make_tuple(as_columns(std::move(*table)), shapes);
    };
  });
}

}  // namespace

void bind_places(py::module_& core) {
  core.def("set_places", set_places);
  core.def("conventions_of", conventions_of);
  core.def("read_stored_table", read_stored_table);
  core.def("draw_edges", draw_edges);
  core.def("draw_routes", draw_routes);
  core.def("draw_map", draw_map);
}

}  // namespace pathmill::python
