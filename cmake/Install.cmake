include(CMakePackageConfigHelpers)

set(manual ${PROJECT_BINARY_DIR}/pathmill.1)
add_custom_command(OUTPUT ${manual} DEPENDS pathmill VERBATIM
  COMMAND help2man --no-info --help-option=--help-all --output=${manual}
          "--name=answer batches of path queries on large networks" $<TARGET_FILE:pathmill>
  # help2man writes headings in capitals, and commands are not.
  COMMAND sed -i "s/^\\.SH \"PATHMILL .*/.SH\\L&/; s/^\\.SH\\.sh/.SH/" ${manual})
add_custom_target(manual ALL DEPENDS ${manual})

# Keeps libraries outside the system's folders, such as a conda environment's, within reach.
set_target_properties(pathmill pathmill_api PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS pathmill)
install(TARGETS pathmill_api EXPORT pathmill)
install(DIRECTORY api/include/pathmill TYPE INCLUDE)
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/completion.bash RENAME pathmill
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY slurm examples DESTINATION ${CMAKE_INSTALL_DATADIR}/pathmill USE_SOURCE_PERMISSIONS
        REGEX "/slurm/[^/]*\\.[ch]pp$|__pycache__" EXCLUDE)
install(PROGRAMS scripts/demo.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/pathmill)
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pathmill)
install(EXPORT pathmill NAMESPACE pathmill:: FILE pathmillConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(pathmillConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/pathmillConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pathmill authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
if(PATHMILL_GDAL) # which is not linked, and so is not found by dpkg-shlibdeps
  string(REGEX MATCH "[0-9]+$" gdal_abi ${gdal_file})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libgdal${gdal_abi}")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
