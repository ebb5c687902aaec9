# Gives TARGET every .cpp file under FOLDER but main.cpp and PATHMILL_LEFT_OUT.
# In a unity build each subfolder is one unit, or with PATHMILL_LAYER_UNITS all of FOLDER.
function(pathmill_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(REMOVE_ITEM sources ${PATHMILL_LEFT_OUT})
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH parent)
    # The fuzzers follow the coverage of the expressions, and of no other kernel.
    if(PATHMILL_LAYER_UNITS AND NOT parent MATCHES "/kernels/model/expression$")
      set(parent ${folder})
    endif()
    cmake_path(RELATIVE_PATH parent BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REPLACE "/" "_" unit ${parent})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PATHMILL_UNITY} UNITY_BUILD_MODE GROUP)
  pathmill_compile_quickly(${target})
endfunction()

# The library pathmill_NAME of the folder NAME. Further arguments go to target_link_libraries.
function(pathmill_layer name)
  add_library(pathmill_${name} STATIC)
  pathmill_sources(pathmill_${name} ${PROJECT_SOURCE_DIR}/${name})
  target_link_libraries(pathmill_${name} ${ARGN})
endfunction()
