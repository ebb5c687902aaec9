#include "io/tables/gdal/calls/library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <atomic>
#include <cstdlib>

#include "io/files/errors.hpp"
#include "io/tables/table.hpp"

namespace pathmill {
namespace {

struct LoadedGdal {
  GdalCalls calls{};
  std::string problem = {};
};

LoadedGdal load_gdal() {
  const char* const chosen = std::getenv("PATHMILL_GDAL");
  void* library = dlopen(chosen != nullptr ? chosen : PATHMILL_GDAL_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return {.problem = dlerror()};
  LoadedGdal loaded;
#define PATHMILL_FIND_CALL(name)                                                  \
  loaded.calls.name = reinterpret_cast<decltype(&::name)>(dlsym(library, #name)); \
  if (loaded.calls.name == nullptr) return {.problem = "it lacks " #name};
  PATHMILL_GDAL_CALLS(PATHMILL_FIND_CALL)
#undef PATHMILL_FIND_CALL
  loaded.calls.GDALAllRegister();
  return loaded;
}

const LoadedGdal& loaded_gdal() {
  static const LoadedGdal loaded = load_gdal();
  return loaded;
}

void note_gdal_message(CPLErr severity, CPLErrorNum /*number*/, const char* message) {
  auto& session = *static_cast<GdalSession*>(gdal().CPLGetErrorHandlerUserData());
  constexpr std::size_t most_warnings = 1000;
  if (severity == CE_Warning && session.warnings.size() < most_warnings)
    session.warnings.emplace_back(message);
  if (severity >= CE_Failure && session.failure.empty()) session.failure = message;
}

CPLHTTPResult* refuse_address(const char* address, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                              void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                              void* session) {
  static_cast<GdalSession*>(session)->address = address;
  auto* const result = static_cast<CPLHTTPResult*>(gdal().CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  return result;
}

constexpr auto gdal_settings = std::to_array<std::pair<const char*, const char*>>({
    // The header and the cells of a sheet are understood by the same rules as those of a text table.
    {"OGR_XLSX_HEADERS", "DISABLE"},
    {"OGR_XLSX_FIELD_TYPES", "STRING"},
    {"OGR_ODS_HEADERS", "DISABLE"},
    {"OGR_ODS_FIELD_TYPES", "STRING"},
    // These would let the SQL in a GeoPackage open other files.
    {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
    {"SPATIALITE_LOAD", "NO"},
    // The same table gives the same file.
    {"OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z"},
});

}  // namespace

const GdalCalls& gdal() { return loaded_gdal().calls; }

void require_gdal(const std::filesystem::path& file, const GdalFormat& format) {
  if (!loaded_gdal().problem.empty()) {
    throw InputError(fmt::format(
        "{}: {} needs GDAL, which cannot be loaded ({}); install libgdal-dev (Debian) or libgdal-core "
        "(conda-forge), or set PATHMILL_GDAL to the path of a libgdal.so of version 3.6 or later",
        file.string(), format.name, loaded_gdal().problem));
  }
  if (gdal().GDALGetDriverByName(format.driver) != nullptr) return;
  throw InputError(fmt::format(
      "{}: this GDAL has no driver for {}; build pathmill in a conda-forge environment{}, or use CSV or HDF5",
      file.string(), format.name,
      format.sort == GdalFormat::Sort::columns ? " with libgdal-arrow-parquet" : ""));
}

GdalHandle own_dataset(GDALDatasetH dataset) {
  return {dataset, [](void* handle) { gdal().GDALClose(handle); }};
}

GdalHandle own_feature(OGRFeatureH feature) { return {feature, gdal().OGR_F_Destroy}; }

GdalHandle own_geometry(OGRGeometryH geometry) { return {geometry, gdal().OGR_G_DestroyGeometry}; }

GdalHandle longitude_and_latitude() {
  GdalHandle system(gdal().OSRNewSpatialReference(nullptr), gdal().OSRRelease);
  gdal().OSRImportFromEPSG(system.get(), 4326);
  gdal().OSRSetAxisMappingStrategy(system.get(), OAMS_TRADITIONAL_GIS_ORDER);
  return system;
}

GdalSession::GdalSession(const std::filesystem::path& file, const GdalFormat& format)
    : file_(file.string()), format_(&format) {
  require_gdal(file, format);
  for (const auto& [name, value] : gdal_settings) {
    const char* const earlier = gdal().CPLGetThreadLocalConfigOption(name, nullptr);
    earlier_settings_.emplace_back(name,
                                   earlier != nullptr ? std::optional<std::string>(earlier) : std::nullopt);
    gdal().CPLSetThreadLocalConfigOption(name, value);
  }
  gdal().CPLPushErrorHandlerEx(note_gdal_message, this);
  gdal().CPLHTTPPushFetchCallback(refuse_address, this);
}

GdalSession::~GdalSession() {
  gdal().CPLHTTPPopFetchCallback();
  gdal().CPLPopErrorHandler();
  for (const auto& [name, value] : earlier_settings_)
    gdal().CPLSetThreadLocalConfigOption(name, value ? value->c_str() : nullptr);
}

void GdalSession::check_reading(bool has_succeeded) const {
  if (!address.empty()) {
    throw InputError(
        fmt::format("{}: it refers to {}, and only the file itself is read; save it again with all "
                    "that it needs inside",
                    file_, in_quotes(address)));
  }
  if (has_succeeded && failure.empty()) return;
  throw InputError(
      fmt::format("{}: it cannot be read as {}{}; check that the file is whole, and that its name "
                  "has the right ending",
                  file_, format_->name, failure.empty() ? "" : " (" + failure + ")"));
}

GdalHandle open_dataset(const std::string& name, const GdalFormat& format, std::vector<const char*> options) {
  const std::array<const char*, 2> drivers{format.driver, nullptr};
  options.push_back(nullptr);
  return own_dataset(gdal().GDALOpenEx(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers.data(),
                                       options.data(), nullptr));
}

MemoryFile::MemoryFile(std::string_view ending) {
  // GDAL remembers what an archive of a name holds, so no name is used twice.
  static std::atomic<std::uint64_t> count = 0;
  name_ = fmt::format("/vsimem/pathmill-{}-{}{}", fmt::ptr(&count), ++count, ending);
}

MemoryFile::MemoryFile(std::string bytes, std::string_view ending) : MemoryFile(ending) {
  bytes_ = std::move(bytes);
  gdal().VSIFCloseL(
      gdal().VSIFileFromMemBuffer(name_.c_str(), reinterpret_cast<GByte*>(bytes_.data()), bytes_.size(), 0));
}

std::string_view MemoryFile::bytes() const {
  vsi_l_offset size = 0;
  const GByte* const start = gdal().VSIGetMemFileBuffer(name_.c_str(), &size, 0);
  return {reinterpret_cast<const char*>(start), static_cast<std::size_t>(size)};
}

MemoryFile::~MemoryFile() { gdal().VSIUnlink(name_.c_str()); }

std::string plain_name_for_gdal(const std::filesystem::path& file) {
  const std::string name = std::filesystem::absolute(file).string();
  return name.starts_with("/vsi") ? "/." + name : name;
}

}  // namespace pathmill
