// GDAL's C interface, loaded when it is first needed. It links some hundred libraries, which would slow the
// start of every run.
#pragma once

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/tables/gdal/gdal_formats.hpp"

// clang-format off
#define PATHMILL_GDAL_CALLS(X) \
  X(CPLCalloc) X(CPLGetThreadLocalConfigOption) X(CPLGetErrorHandlerUserData) X(CPLHTTPPopFetchCallback) \
  X(CPLHTTPPushFetchCallback) X(CPLPopErrorHandler) X(CPLPushErrorHandlerEx) X(CPLSetThreadLocalConfigOption) \
  X(GDALAllRegister) X(GDALClose) X(GDALCreate) X(GDALDatasetCommitTransaction) X(GDALDatasetCreateLayer) \
  X(GDALDatasetExecuteSQL) X(GDALDatasetGetLayer) X(GDALDatasetGetLayerCount) X(GDALDatasetReleaseResultSet) \
  X(GDALDatasetStartTransaction) X(GDALGetDriverByName) X(GDALOpenEx) \
  X(OCTDestroyCoordinateTransformation) X(OCTNewCoordinateTransformation) X(OCTTransform) \
  X(OGR_FD_GetFieldCount) X(OGR_FD_GetFieldDefn) X(OGR_F_Create) X(OGR_F_Destroy) X(OGR_F_GetFID) \
  X(OGR_F_GetFieldAsDateTimeEx) X(OGR_F_GetFieldAsDouble) X(OGR_F_GetFieldAsInteger64) X(OGR_F_GetFieldAsString) \
  X(OGR_F_GetGeometryRef) X(OGR_F_IsFieldSetAndNotNull) X(OGR_F_SetFieldDouble) X(OGR_F_SetFieldInteger64) \
  X(OGR_F_SetFieldString) X(OGR_F_SetGeometryDirectly) X(OGR_Fld_Create) X(OGR_Fld_Destroy) X(OGR_Fld_GetNameRef) \
  X(OGR_Fld_GetSubType) X(OGR_Fld_GetType) X(OGR_Fld_SetPrecision) X(OGR_Fld_SetWidth) X(OGR_GT_Flatten) \
  X(OGR_G_AddGeometryDirectly) X(OGR_G_AddPoint_2D) X(OGR_G_CreateFromWkb) X(OGR_G_CreateGeometry) \
  X(OGR_G_DestroyGeometry) X(OGR_G_GetGeometryCount) X(OGR_G_GetGeometryRef) X(OGR_G_GetGeometryType) \
  X(OGR_G_GetLinearGeometry) X(OGR_G_GetPointCount) X(OGR_G_GetX) X(OGR_G_GetY) X(OGR_G_HasCurveGeometry) \
  X(OGR_L_CreateFeature) X(OGR_L_CreateField) X(OGR_L_GetArrowStream) X(OGR_L_GetFIDColumn) \
  X(OGR_L_GetGeometryColumn) X(OGR_L_GetLayerDefn) X(OGR_L_GetName) X(OGR_L_GetNextFeature) \
  X(OGR_L_GetSpatialRef) X(OGR_L_GetFeatureCount) X(OSRGetName) X(OSRImportFromEPSG) X(OSRIsLocal) \
  X(OSRNewSpatialReference) X(OSRRelease) X(OSRSetAxisMappingStrategy) X(VSIFCloseL) X(VSIFileFromMemBuffer) X(VSIUnlink) \
  X(VSIGetMemFileBuffer)
// clang-format on

namespace pathmill {

struct GdalCalls {
#define PATHMILL_DECLARE_CALL(name) decltype(&::name) name;
  PATHMILL_GDAL_CALLS(PATHMILL_DECLARE_CALL)
#undef PATHMILL_DECLARE_CALL
};

// Only after require_gdal, or within a GdalSession.
const GdalCalls& gdal();

// Owns one of GDAL's objects.
using GdalHandle = std::unique_ptr<void, void (*)(void*)>;
GdalHandle own_dataset(GDALDatasetH dataset);
GdalHandle own_feature(OGRFeatureH feature);
GdalHandle own_geometry(OGRGeometryH geometry);
GdalHandle longitude_and_latitude();  // WGS 84, in that order

// While one lives, this thread's calls of GDAL have our settings, reach no address, and print nothing. Other
// users of GDAL in the process, such as GeoPandas, are not affected.
class GdalSession {
 public:
  GdalSession(const std::filesystem::path& file, const GdalFormat& format);
  GdalSession(const GdalSession&) = delete;
  GdalSession& operator=(const GdalSession&) = delete;
  ~GdalSession();

  // Throws InputError if GDAL has reported a failure or asked for an address, or if `has_succeeded` is false.
  void check_reading(bool has_succeeded = true) const;

  // GDAL's callbacks set these.
  mutable std::string failure;  // the first that GDAL has reported
  mutable std::vector<std::string> warnings;
  mutable std::string address;  // that GDAL has asked for

 private:
  std::string file_;
  const GdalFormat* format_;
  std::vector<std::pair<const char*, std::optional<std::string>>> earlier_settings_;
};

// Null if it cannot be read. No other driver than the format's is tried.
GdalHandle open_dataset(const std::string& name, const GdalFormat& format,
                        std::vector<const char*> options = {});

// A file for GDAL that lies in memory. Workbooks go through one, since GDAL takes a folder such as
// a.xlsx.work for an archive.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view ending);  // for GDAL to create
  MemoryFile(std::string bytes, std::string_view ending);
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  const std::string& name() const { return name_; }
  std::string_view bytes() const;

 private:
  std::string bytes_;
  std::string name_;
};

// The name by which GDAL finds a local file and nothing else. It gives a meaning to names such as /vsicurl/.
std::string plain_name_for_gdal(const std::filesystem::path& file);

}  // namespace pathmill
