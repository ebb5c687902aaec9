// Reads the input as a text table in one of its roles, which the first byte picks. It must be refused with
// an InputError, or give a network or a batch that keeps every promise that the kernels rely on.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "io/files/errors.hpp"
#include "io/networks/assembly/read_network.hpp"
#include "io/queries/read_places.hpp"
#include "jobs/catalogue.hpp"

namespace pathmill {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("table", 0)) {
    require(write(descriptor_, bytes.data(), bytes.size()) == static_cast<ssize_t>(bytes.size()));
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

void check_profiles(const Network& network, const ProfileTable& profiles,
                    const std::vector<ProfileId>& of_edge) {
  for (const ProfileId profile : of_edge)
    require(profile == no_id<ProfileId> || index_of(profile) < profiles.size());
  for (const ProfileId profile : IdRange<ProfileId>(profiles.size())) {
    require(!profiles[profile].empty());
    Instant before = Instant::always();
    for (const ProfilePoint& point : profiles[profile]) {
      require(point.at > before && point.value >= 0);
      require(!network.period || (point.at.value >= 0 && point.at.value < network.period->value));
      before = point.at;
    }
  }
}

void check_network(const NamedNetwork& named) {
  const Network& network = named.network;
  const auto check_ends = [&](const auto& rows) {
    require(rows.target.size() == rows.size() && rows.time.size() == rows.size());
    for (const RowId row : rows.source.ids())
      require(index_of(std::max(rows.source[row], rows.target[row])) < network.vertex_count);
  };
  if (const auto& contacts = network.contacts) {
    check_ends(*contacts);
    for (const Instant time : contacts->time) require(std::isfinite(time.value));
  }
  if (const auto& edges = network.edges) {
    check_ends(*edges);
    for (const RowId row : edges->source.ids())
      require(edges->cost[row].value >= 0 && edges->time[row].value >= 0);
    check_profiles(network, network.cost_profiles, edges->cost_profile);
    check_profiles(network, network.time_profiles, edges->time_profile);
  }
  for (const VertexId vertex : IdRange<VertexId>(network.vertex_count))
    require(named.vertex_ids.find(named.vertex_ids.text(vertex)) == vertex);
  require(!describe_network(named).empty());
}

void read_as_batch(const std::string& path, const NamedNetwork& roads, bool as_places) {
  if (as_places) {
    PlaceSnapper snapper(roads, {});
    const Places places = read_places(*open_places(path, {}), roads, snapper);
    return require(places.ids.size() == places.vertices.size());
  }
  TypedQueries typed = read_queries(*open_queries(path, {}), roads);
  QueryTable& table = typed.queries.table;
  classify_rows(roads.network, {}, table);
  const NamedQueries queries = settle_times(std::move(typed), roads);
  const std::size_t rows = queries.table.row_count;
  // Beside a column `kind`, one end may have no column.
  const std::size_t sources = queries.table.source.size();
  const std::size_t targets = queries.table.target.size();
  require(std::max(sources, targets) == rows && (sources == targets || std::min(sources, targets) == 0));
  require(queries.source_ids.size() == sources && queries.target_ids.size() == targets);
  for (const auto& field : queries.table.fields) require(field.empty() || field.size() == rows);
  require(queries.time_forms.empty() || queries.time_forms.size() == rows);
  require(queries.clock_starts.empty() || queries.clock_starts.size() == rows);
}

void read_in_role(char role, const std::string& path) {
  static const MemoryFile roads(
      "id,source,target,length (m),time\n1,1,2,10,5\n2,2,3,20,0\n3,3,1,5,2\n4,3,1,7,1\n");
  static const MemoryFile points("id,lon,lat\n1,7,43\n2,7.1,43\n3,7,43.1\n");
  ImportOptions options;
  options.keeps_all_edge_columns = true;
  options.time_unit = role == 'a' ? "" : "s";
  options.speed_unit = "km/h";
  options.profile_values = "time";
  if (role == 'b') options.rows = RowKind::edges;
  if (role == 'c') options.columns = "time,source,target";
  if (role == 'c' || role == 'd') options.rows = RowKind::contacts;
  if (role == 'd') options.where = {"source != 2"};
  if (role >= 'a' && role <= 'd') return check_network(read_network(path, options));
  options.period = role == 'g' ? "" : "7d";
  options.time_zone = "Europe/Paris";
  options.vertices = {role == 'e' ? path : points.path()};
  if (role == 'f') options.cost_profiles = {path};
  if (role == 'g' || role == 'h') options.time_profiles = {path};
  if (role == 'i') options.update = {path};
  if (role >= 'e' && role <= 'i') return check_network(read_network(roads.path(), options));
  static const NamedNetwork named = read_network(roads.path(), options);
  read_as_batch(path, named, role == 'j');
}

}  // namespace
}  // namespace pathmill

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size == 0) return 0;
  const std::string_view input(reinterpret_cast<const char*>(bytes), size);
  try {
    pathmill::read_in_role(input[0], pathmill::MemoryFile(input.substr(1)).path());
  } catch (const pathmill::InputError& error) {
    pathmill::require(*error.what() != '\0');
  }
  return 0;
}
