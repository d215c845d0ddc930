# An installation holds no absolute path of its own, so it can be moved.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/binodal)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET binodal_program APPEND PROPERTY INSTALL_RPATH $ORIGIN/${bin_to_lib})
if(PETSC_DIR OR NOT EXISTS /etc/debian_version)  # remember where the modules' libraries are
  set_target_properties(binodal binodal_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

install(TARGETS binodal EXPORT binodal INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS binodal_program)
install(DIRECTORY lib/include/binodal TYPE INCLUDE)
install(DIRECTORY scripts/binodal DESTINATION ${python_folder} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY cases examples DESTINATION share/binodal PATTERN build EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CONTRIBUTING.md TYPE DOC OPTIONAL)
# The manual links to these as it does in a checkout.
install(DIRECTORY benchmarks validation TYPE DOC FILES_MATCHING PATTERN README.md PATTERN *.png
        PATTERN suite EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES tests/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/tests OPTIONAL)
file(RELATIVE_PATH doc_to_share ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_PREFIX}/share/binodal)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/doc_links)
foreach(folder cases examples)
  file(CREATE_LINK ${doc_to_share}/${folder} ${PROJECT_BINARY_DIR}/doc_links/${folder} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/doc_links/${folder} TYPE DOC)
endforeach()

install(EXPORT binodal NAMESPACE binodal:: FILE binodalTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(binodalConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/binodalConfig.cmake ${PROJECT_BINARY_DIR}/binodalConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Binodal developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Fluctuating hydrodynamics of a fluid with diffuse liquid-vapour interfaces, on PETSc.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libudunits2-data, python3, python3-h5py, \
python3-matplotlib, python3-numpy, python3-pil, python3-scipy, python3-skimage")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, libopenmpi-dev, make")  # for plug-ins
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/prerm
                                       ${PROJECT_SOURCE_DIR}/cmake/debian/triggers)
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/debian/package.cmake)
set(CPACK_BINODAL_ARCH "${arch}")
# Only the package tells the system's Python where `import binodal` is.
install(FILES cmake/debian/binodal.pth DESTINATION lib/python3/dist-packages
        COMPONENT debian EXCLUDE_FROM_ALL)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} binodal Unspecified /
                                 ${PROJECT_BINARY_DIR} binodal debian /)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
