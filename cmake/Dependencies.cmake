find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(TBB REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(absl REQUIRED CONFIG)

# What only the readers and writers of files need.
find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
find_package(Iconv REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(PNG REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
add_library(pathmill_formats INTERFACE)
target_compile_definitions(pathmill_formats INTERFACE ZLIB_CONST)
target_link_libraries(pathmill_formats INTERFACE ZLIB::ZLIB LibArchive::LibArchive Iconv::Iconv ICU::uc PNG::PNG
                      absl::strings absl::flat_hash_map nlohmann_json::nlohmann_json ${XXHASH_LIBRARY}
                      ${ZSTD_LIBRARY})

# GDAL is loaded when a file needs it, so the build takes only its headers and the name of its library.
option(PATHMILL_GDAL "Read and write workbooks, GIS files and Parquet, if GDAL is found" ON)
find_path(GDAL_INCLUDE_DIR ogr_recordbatch.h PATH_SUFFIXES gdal) # new in GDAL 3.6
find_library(GDAL_LIBRARY gdal)
if(NOT (PATHMILL_GDAL AND GDAL_INCLUDE_DIR AND GDAL_LIBRARY))
  message(WARNING "This build lacks GDAL 3.6 or later, so it will refuse workbooks, GIS files and Parquet")
  set(PATHMILL_GDAL OFF)
  target_compile_definitions(pathmill_formats INTERFACE PATHMILL_WITHOUT_GDAL)
endif()

# Only the import of OpenStreetMap needs libosmium, which a cluster may not have.
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp)
if(OSMIUM_INCLUDE_DIR)
  # A conda compiler does not see the system's headers, even though CMake finds them.
  include(CheckIncludeFileCXX)
  set(CMAKE_REQUIRED_INCLUDES ${OSMIUM_INCLUDE_DIR})
  check_include_file_cxx(osmium/version.hpp PATHMILL_HAS_OSMIUM)
  unset(CMAKE_REQUIRED_INCLUDES)
endif()
if(PATHMILL_HAS_OSMIUM)
  include_directories(SYSTEM ${OSMIUM_INCLUDE_DIR})
  find_package(EXPAT REQUIRED)
  find_package(BZip2 REQUIRED)
  target_link_libraries(pathmill_formats INTERFACE EXPAT::EXPAT BZip2::BZip2)
else()
  message(WARNING "libosmium was not found, so this build will refuse OpenStreetMap files")
  list(APPEND PATHMILL_LEFT_OUT ${PROJECT_SOURCE_DIR}/io/networks/osm/read_osm.cpp)
  target_compile_definitions(pathmill_formats INTERFACE PATHMILL_WITHOUT_OSMIUM)
endif()
