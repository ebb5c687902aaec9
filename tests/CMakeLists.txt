find_package(GTest REQUIRED)

add_library(pathmill_oracles STATIC)
pathmill_sources(pathmill_oracles ${CMAKE_CURRENT_SOURCE_DIR}/oracles)
target_link_libraries(pathmill_oracles PUBLIC pathmill_kernels)

# One program for each folder of unit tests: tests/kernels/core gives test_kernels_core.
add_custom_target(unit_tests)
# Those that ThreadSanitizer runs: all of the layers that start threads.
add_custom_target(threaded_tests)
add_dependencies(threaded_tests pathmill)
set(threaded "^(pipeline/|api/|cli/threads$)")
file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM unit_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE unit_folders)
list(REMOVE_DUPLICATES unit_folders)
foreach(folder IN LISTS unit_folders)
  string(REPLACE "/" "_" name ${folder})
  string(REGEX REPLACE "/.*" "" layer ${folder})
  add_executable(test_${name})
  pathmill_sources(test_${name} ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  target_link_libraries(test_${name} PRIVATE pathmill_${layer} pathmill_oracles GTest::gtest_main)
  # Test bodies spend their time in the code under test, so optimising them only slows the build.
  target_compile_options(test_${name} PRIVATE -O0)
  add_dependencies(unit_tests test_${name})
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES LABELS unit)
  if(folder MATCHES ${threaded})
    add_dependencies(threaded_tests test_${name})
    set_property(TEST ${name} APPEND PROPERTY LABELS threaded)
  endif()
endforeach()

target_link_libraries(test_api_library PRIVATE TBB::tbb OpenMP::OpenMP_CXX) # to read their settings

# One test for each folder of command-line tests.
file(GLOB cli_folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/*/test_*.py)
list(TRANSFORM cli_folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES cli_folders)
foreach(folder IN LISTS cli_folders)
  string(REPLACE "/" "_" name ${folder})
  add_test(NAME ${name} COMMAND ${PATHMILL_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${folder}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS cli
                       ENVIRONMENT "PATHMILL=$<TARGET_FILE:pathmill>;PATHMILL_SANITIZE=${PATHMILL_SANITIZE}")
  if(folder MATCHES ${threaded})
    set_property(TEST ${name} APPEND PROPERTY LABELS threaded)
  endif()
endforeach()

# The longest start first, so that no core waits at the end.
set_tests_properties(cli_resume cli_turns PROPERTIES COST 1000)

if(TARGET pathmill_python)
  add_test(NAME python COMMAND ${PATHMILL_PYTHON} -B -m pytest -q -rs -p no:cacheprovider python
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES LABELS python
                       ENVIRONMENT "PATHMILL=$<TARGET_FILE:pathmill>;PYTHONPATH=${PATHMILL_PYTHON_OUTPUT}")
endif()

add_subdirectory(fuzz)
add_executable(plain_outbreaks EXCLUDE_FROM_ALL bench/plain_outbreaks/main.cpp)
add_executable(boost_peer EXCLUDE_FROM_ALL bench/boost_peer/main.cpp)
target_link_libraries(boost_peer PRIVATE pathmill_io Boost::headers)
add_executable(wide_library EXCLUDE_FROM_ALL bench/wide_library/main.cpp)
target_link_libraries(wide_library PRIVATE pathmill_api)

# For the linters. The tests build the example against an installed package.
add_library(library_example OBJECT EXCLUDE_FROM_ALL ../examples/library/main.cpp)
target_link_libraries(library_example PRIVATE pathmill_api)
