# The Python module. The target `python` leaves the whole package in PATHMILL_PYTHON_OUTPUT/pathmill.
set(PATHMILL_PYTHON_OUTPUT ${PROJECT_BINARY_DIR}/python CACHE PATH "Where the Python package is put together")
set(Python_EXECUTABLE ${PATHMILL_PYTHON})
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

set(package ${PATHMILL_PYTHON_OUTPUT}/pathmill)
Python_add_library(pathmill_python MODULE WITH_SOABI)
pathmill_sources(pathmill_python ${PROJECT_SOURCE_DIR}/python)
target_link_libraries(pathmill_python PRIVATE pathmill_options pybind11::headers)
# Other modules in the process must not find our copies of template code in place of their own.
target_link_options(pathmill_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(pathmill_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

add_custom_target(python ALL DEPENDS pathmill_python
                  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/python/pathmill ${package})
