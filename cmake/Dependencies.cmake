find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(TBB REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# What only the readers and writers of files need.
find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
find_package(date REQUIRED CONFIG)
find_library(XXHASH_LIBRARY xxhash REQUIRED)
add_library(pathmill_formats INTERFACE)
target_link_libraries(pathmill_formats INTERFACE ZLIB::ZLIB LibArchive::LibArchive date::date-tz ${XXHASH_LIBRARY})
