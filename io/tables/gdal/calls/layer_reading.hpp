// The three ways to read one of GDAL's layers: as a sheet, feature by feature, or column by column.
#pragma once

#include <string>
#include <vector>

#include "io/tables/gdal/calls/library.hpp"
#include "io/tables/memory_table.hpp"
#include "kernels/roads/geometry/polylines.hpp"

namespace pathmill {

// Collects the places of a layer's rows, in longitude and latitude.
class PlaceCollector {
 public:
  // Messages name `table`, which must outlive the object.
  PlaceCollector(OGRLayerH layer, MemoryTable& table, const TableHints& hints);

  void add(OGRGeometryH geometry);  // may be null
  void finish();                    // gives the table its points or lines

 private:
  void append_points(OGRGeometryH part);
  void convert_points();
  [[noreturn]] void refuse(std::string_view problem) const;

  MemoryTable* table_;
  bool is_ignored_;
  GdalHandle conversion_{nullptr, nullptr};
  MapLine points_;  // of the row at hand
  Polylines places_;
};

// The one that `where` names, or else the only one.
OGRLayerH choose_layer(GDALDatasetH dataset, const TablePath& where, const GdalFormat& format,
                       const GdalSession& session);

void read_sheet(const TablePath& where, const GdalFormat& format, const TableHints& hints,
                MemoryTable& table);
void read_features(OGRLayerH layer, const TableHints& hints, MemoryTable& table);
// Returns false if GDAL has failed.
bool read_columns(OGRLayerH layer, const TableHints& hints, MemoryTable& table);

}  // namespace pathmill
