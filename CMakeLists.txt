cmake_minimum_required(VERSION 3.22)
project(pathmill VERSION 1.2.0 DESCRIPTION "Batch path queries on large networks" LANGUAGES C CXX)

option(PATHMILL_TESTS "Build the tests" OFF)
option(PATHMILL_MODULE "Build the Python module, as the tests also do" OFF)
option(PATHMILL_FUZZ "Build the fuzzers among the tests; needs clang" OFF)
option(PATHMILL_WERROR "Treat warnings as errors" OFF)
option(PATHMILL_UNITY "Compile each folder as one unit, which shortens a full build" ON)
option(PATHMILL_LAYER_UNITS "Compile each layer as one unit, which takes less work in all and more memory" OFF)
set(PATHMILL_SANITIZE "" CACHE STRING "Sanitizers, as in address,undefined")

include(GNUInstallDirs)
include(cmake/BatchScripts.cmake)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

pathmill_layer(kernels PUBLIC OpenMP::OpenMP_CXX PRIVATE Boost::headers)
include(cmake/Gdal.cmake)
pathmill_layer(io PUBLIC pathmill_kernels fmt::fmt HDF5::HDF5 absl::time PRIVATE pathmill_formats ${CMAKE_DL_LIBS})
target_sources(pathmill_io PRIVATE ${PATHMILL_GDAL_OBJECTS})
pathmill_layer(reports PUBLIC pathmill_io PRIVATE pathmill_formats)
pathmill_layer(jobs PUBLIC pathmill_kernels fmt::fmt)
pathmill_layer(slurm PUBLIC fmt::fmt absl::strings)
pathmill_embed_batch_scripts(pathmill_slurm)
pathmill_layer(pipeline PUBLIC pathmill_jobs pathmill_reports TBB::tbb PRIVATE absl::strings)
target_compile_definitions(pathmill_pipeline PUBLIC PATHMILL_VERSION="${PROJECT_VERSION}")
pathmill_layer(options PUBLIC pathmill_pipeline)
pathmill_layer(cli PUBLIC pathmill_options pathmill_slurm PRIVATE Boost::program_options nlohmann_json::nlohmann_json)

add_executable(pathmill cli/main.cpp)
target_link_libraries(pathmill PRIVATE pathmill_cli)

# The public library. It exports api/include alone, so its users need none of our dependencies.
add_library(pathmill_api SHARED)
pathmill_sources(pathmill_api ${PROJECT_SOURCE_DIR}/api)
target_include_directories(pathmill_api PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(pathmill_api PUBLIC cxx_std_20)
target_link_libraries(pathmill_api PRIVATE pathmill_options)
set_target_properties(pathmill_api PROPERTIES OUTPUT_NAME pathmill EXPORT_NAME pathmill
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

include(cmake/Install.cmake)

if(PATHMILL_MODULE OR PATHMILL_TESTS)
  find_program(PATHMILL_PYTHON python3 HINTS $ENV{CONDA_PREFIX}/bin /usr/bin REQUIRED)
  # An interpreter that was built without a sanitizer cannot load a module that has one.
  if(NOT PATHMILL_SANITIZE)
    include(cmake/Python.cmake)
  endif()
endif()

if(PATHMILL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
