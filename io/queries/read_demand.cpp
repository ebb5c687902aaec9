#include "io/queries/read_demand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/matrix_slab.hpp"
#include "io/queries/tntp_trips.hpp"
#include "io/tables/cells/value_reader.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/ids/similar_ids.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/unread_columns.hpp"

namespace pathmill {
namespace {

constexpr std::uint32_t no_place = ~0U;

// The first place of each id.
class PlaceFinder {
 public:
  PlaceFinder(const IdColumn& places, IdRule rule) : has_text_ids_(places.is_text()), similar_(places, rule) {
    for (std::uint32_t row = 0; row < places.size(); ++row) rows_.try_emplace(places.text(row), row);
  }

  std::uint32_t find(const std::string& id) const {
    auto found = rows_.find(id);
    if (const auto whole = found == rows_.end() && !has_text_ids_ ? whole_id(id) : std::nullopt)
      found = rows_.find(std::to_string(whole->bits));
    return found != rows_.end() ? found->second
                                : static_cast<std::uint32_t>(similar_.match(id).row.value_or(no_place));
  }

  // The cause and the remedy, for an id that `find` does not know.
  std::string why_unknown(const std::string& id) const {
    std::string problem = similar_.match(id).problem;
    if (!problem.empty()) return problem;
    return fmt::format(
        "the zone {} is not among the places, so its trips would be lost; add it to them, or remove "
        "its trips",
        in_quotes(id));
  }

 private:
  bool has_text_ids_;
  SimilarIds similar_;
  std::unordered_map<std::string, std::uint32_t> rows_;
};

class DemandBuilder {
 public:
  DemandBuilder(std::string label, std::size_t origin_count, std::size_t destination_count)
      : label_(std::move(label)) {
    demand_.is_named.resize(std::max(origin_count, destination_count));
    demand_.by_origin.resize(origin_count);
  }

  void name(std::uint32_t place) {
    if (place != no_place) demand_.is_named[place] = true;
  }

  // `place` says where the cell is, for a message.
  void add(std::uint32_t origin, std::uint32_t destination, double weight, const auto& place) {
    name(origin);
    name(destination);
    if (weight == 0) return;
    if (std::isnan(weight)) {
      if (blank_count_++ == 0) first_blank_ = place();
    } else if (!(weight > 0 && std::isfinite(weight))) {
      throw InputError(
          fmt::format("{}: {} is no number of trips; give a finite one of at least 0", place(), weight));
    } else if (origin == no_place || destination == no_place) {
      throw InputError(
          place() +
          ": its zone is not among the places, so its trips would be lost; list every zone as a place");
    } else {
      demand_.by_origin[origin].push_back({destination, weight});
      has_trips_ = true;
    }
  }

  Demand finish(std::vector<std::string> warnings) {
    demand_.warnings = std::move(warnings);
    if (blank_count_ > 0) {
      demand_.warnings.push_back(fmt::format("{} empty, which counts as no trips; first at {}",
                                             counted(blank_count_, "weight is", "weights are"),
                                             first_blank_));
    }
    if (!has_trips_) demand_.warnings.push_back(label_ + ": there are no trips, so every flow is 0");
    return std::move(demand_);
  }

 private:
  std::string label_;
  Demand demand_;
  bool has_trips_ = false;
  std::uint64_t blank_count_ = 0;
  std::string first_blank_;
};

std::vector<std::string> zone_ids(const h5::Object& lookup) {
  std::vector<std::string> ids;
  const std::unique_ptr<Table> table = open_table(lookup.file_name() + ":" + lookup.path(), "", {0, {"id"}});
  table->scan({0}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row) ids.push_back(block.columns[0].spelling(row));
    return true;
  });
  return ids;
}

// The place of each row or column. A lookup named for the side comes first, and then the one that matches
// most.
std::vector<std::uint32_t> places_along(const h5::Object& file, std::size_t length, const IdColumn& places,
                                        IdRule rule, const DemandOptions& options, const std::string& side,
                                        const std::string& other_side) {
  std::vector<std::string> names =
      file.has("lookup") ? file.open("lookup").children() : std::vector<std::string>();
  std::erase_if(names, [&](const std::string& name) {
    return name == other_side || file.open("lookup/" + name).shape() != std::vector{length};
  });
  if (std::count(names.begin(), names.end(), side) > 0) names = {side};
  std::vector<std::uint32_t> best(length, no_place);
  const PlaceFinder finder(places, rule);
  if (names.empty() && options.has_spare_places && length != places.size()) {
    for (std::size_t zone = 0; zone < length; ++zone) best[zone] = finder.find(std::to_string(zone + 1));
    if (std::find(best.begin(), best.end(), no_place) == best.end()) return best;
  }
  if (names.empty()) {
    if (length != places.size()) {
      throw InputError(fmt::format(
          "{}: it has {} and no lookup of their ids, and there are {}; add a lookup, or list as many",
          file.file_name(), counted(length, side), counted(places.size(), "place")));
    }
    std::iota(best.begin(), best.end(), 0);
  }
  const auto misses = [](const std::vector<std::uint32_t>& found) {
    return std::count(found.begin(), found.end(), no_place);
  };
  std::string best_name;
  std::string rival;
  for (const std::string& name : names) {
    std::vector<std::uint32_t> found;
    for (const std::string& id : zone_ids(file.open("lookup/" + name))) found.push_back(finder.find(id));
    if (misses(found) == misses(best) && found != best) rival = name;
    if (misses(found) >= misses(best)) continue;
    best = std::move(found);
    best_name = name;
    rival.clear();
  }
  if (rival.empty()) return best;
  throw InputError(fmt::format("{}: the lookups {} and {} both fit the places, in other ways; keep one",
                               file.file_name(), in_quotes(best_name), in_quotes(rival)));
}

h5::Object demand_layer(const h5::Object& file, const TablePath& path) {
  const std::vector<std::string> layers = file.open("data").children();
  const std::string name = !path.inner.empty()  ? path.inner
                           : layers.size() == 1 ? "/data/" + layers.front()
                                                : "";
  if (!name.empty() && file.has(name.substr(1)) && file.open(name).is_dataset() &&
      file.open(name).shape().size() == 2)
    return file.open(name);
  throw InputError(fmt::format("{0}: name the matrix of trips, as in {0}:/data/NAME. It has: {1}", path.file,
                               fmt::join(layers, ", ")));
}

Demand read_omx_demand(const h5::Object& file, const TablePath& path, const IdColumn& origins,
                       const IdColumn& destinations, IdRule rule, const DemandOptions& options) {
  const h5::Object layer = demand_layer(file, path);
  const std::vector<std::size_t> shape = layer.shape();
  const std::vector<std::uint32_t> rows =
      places_along(file, shape[0], origins, rule, options, "origin", "destination");
  const std::vector<std::uint32_t> columns =
      places_along(file, shape[1], destinations, rule, options, "destination", "origin");
  const std::optional<double> blank = h5::number_attribute(layer, "NA");
  DemandBuilder demand(path.file, origins.size(), destinations.size());
  constexpr std::size_t cells_in_a_read = std::size_t{1} << 22;
  const std::size_t block_rows = cells_in_a_read / std::max<std::size_t>(shape[1], 1) + 1;
  std::vector<double> cells;
  for (std::size_t first = 0; first < shape[0]; first += block_rows) {
    const std::size_t count = std::min(block_rows, shape[0] - first);
    cells.resize(count * shape[1]);
    const h5::Lock lock;
    const MatrixSlab slab(layer, first, count, shape[1]);
    layer.check(
        H5Dread(layer.id(), H5T_NATIVE_DOUBLE, slab.memory.id(), slab.file.id(), H5P_DEFAULT, cells.data()),
        "read");
    for (std::size_t row = first, cell = 0; row < first + count; ++row) {
      for (std::size_t column = 0; column < shape[1]; ++column, ++cell) {
        demand.add(
            rows[row], columns[column], cells[cell] != 0 && cells[cell] == blank ? NAN : cells[cell],
            [&] { return fmt::format("{}:{}, row {}, column {}", path.file, layer.path(), row, column); });
      }
    }
  }
  return demand.finish({});
}

// Finds places by the numbers of TNTP's zones, each only once.
class NumberedPlaces {
 public:
  NumberedPlaces(const IdColumn& places, IdRule rule)
      : finder_(places, rule), known_(places.size() + 1, unknown) {}

  std::uint32_t find(std::uint64_t zone) {
    if (zone >= known_.size()) return finder_.find(std::to_string(zone));
    if (known_[zone] == unknown) known_[zone] = finder_.find(std::to_string(zone));
    return known_[zone];
  }

 private:
  static constexpr std::uint32_t unknown = no_place - 1;

  PlaceFinder finder_;
  std::vector<std::uint32_t> known_;
};

std::optional<Demand> read_tntp_demand(const std::string& path, const IdColumn& origins,
                                       const IdColumn& destinations, IdRule rule) {
  DemandBuilder demand(path, origins.size(), destinations.size());
  std::optional<NumberedPlaces> from;
  std::optional<NumberedPlaces> to;
  const std::optional<std::uint64_t> zone_count = read_tntp_trips(path, [&](const TntpTrips& trips) {
    if (!from) from.emplace(origins, rule);
    if (!to) to.emplace(destinations, rule);
    demand.add(from->find(trips.origin), to->find(trips.destination), trips.weight, [&] {
      return fmt::format("{}, line {}, from {} to {}", path, trips.line, trips.origin, trips.destination);
    });
  });
  if (!zone_count) return std::nullopt;
  for (std::uint64_t zone = 1; from && zone <= std::min<std::uint64_t>(*zone_count, origins.size()); ++zone)
    demand.name(from->find(zone));
  return demand.finish({});
}

}  // namespace

Demand read_demand(const Table& table, const IdColumn& origins, const IdColumn& destinations,
                   const TextOptions& text, const DemandOptions& options) {
  require_names(table);
  ColumnFinder finder(table, options.roles);
  const std::size_t from =
      finder.require("origin", fmt::format("source o ozoneid ozone originzone fromzone {}", usual::source));
  const std::size_t to = finder.require(
      "destination", fmt::format("target d dzoneid dzone destinationzone tozone {}", usual::target));
  ValueReader weights(table, finder.require("weight", "trips demand flow volume"), text);
  const PlaceFinder origin_finder(origins, text.ids);
  const PlaceFinder destination_finder(destinations, text.ids);
  refuse_unread_columns(table, finder);
  DemandBuilder demand(table.label, origins.size(), destinations.size());
  std::vector<std::string> warnings = table.scan(finder.taken(), [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row) {
      const Value weight = weights.read(block, row);
      if (weight.form != Value::Form::number && weight.form != Value::Form::blank) {
        table.refuse(
            block, row, weights.column(),
            in_quotes(block.columns[weights.column()].spelling(row)) + " is no number of trips; write one");
      }
      const auto place_of = [&](std::size_t column, const PlaceFinder& places) {
        const std::string id = block.columns[column].spelling(row);
        const std::uint32_t place = places.find(id);
        if (place == no_place && weight.number > 0) table.refuse(block, row, column, places.why_unknown(id));
        return place;
      };
      const std::uint32_t origin = place_of(from, origin_finder);
      demand.add(origin, place_of(to, destination_finder),
                 weight.form == Value::Form::blank ? NAN : weight.number,
                 [&] { return table.locate(block, row); });
    }
    return true;
  });
  if (const std::vector<std::size_t> unused = finder.left_over(); !unused.empty())
    warnings.push_back(fmt::format("{}: these columns are ignored: {}", table.label, finder.list(unused)));
  Demand read = demand.finish(std::move(warnings));
  read.has_zone_headers = name_key(table.names[from]).find("zone") != std::string::npos;
  return read;
}

Demand read_demand(const std::string& path, const IdColumn& origins, const IdColumn& destinations,
                   const TextOptions& text, const DemandOptions& options) {
  if (const TablePath where = split_table_path(path); h5::is_hdf5(where.file)) {
    const h5::Object file = h5::Object::open_file(where.file);
    if (file.has("data") && file.open("data").is_group() &&
        (h5::has_attribute(file, "OMX_VERSION") || where.inner.starts_with("/data/")))
      return read_omx_demand(file, where, origins, destinations, text.ids, options);
  }
  if (std::optional<Demand> demand = read_tntp_demand(path, origins, destinations, text.ids))
    return std::move(*demand);
  return read_demand(*open_table(path, "demand trips", table_hints(text, options.roles)), origins,
                     destinations, text, options);
}

}  // namespace pathmill
