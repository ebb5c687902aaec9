#include "io/errors.hpp"
#include "io/formats/road_formats.hpp"

namespace pathmill {

bool is_osm_file(const std::string& path) { return path.ends_with(".pbf"); }
OsmTables read_osm(const std::string& path) {
  throw InputError(path + ": OpenStreetMap files are not read by this build");
}

}  // namespace pathmill
