# Finds the libraries, on Debian or among a cluster's modules, and names all that are missing at once.
# A library is looked for in $NAME_DIR, $NAME_ROOT and $NAME_HOME, and then wherever pkg-config and
# CMake look by themselves (PKG_CONFIG_PATH, CMAKE_PREFIX_PATH, the system's directories).
set(lacking "")
macro(lack what package hint)
  string(APPEND lacking "  - ${what} (Debian: ${package}). ${hint}\n")
endmacro()

# The prefixes that modules or the user give for a library.
function(prefixes_of name result)
  set(prefixes "")
  foreach(suffix DIR ROOT HOME)
    list(APPEND prefixes ${${name}_${suffix}} $ENV{${name}_${suffix}})
  endforeach()
  list(APPEND prefixes ${PETSC_DIR}/${PETSC_ARCH} ${PETSC_DIR})  # PETSc can build some of them
  list(REMOVE_ITEM prefixes /)
  set(${result} ${prefixes} PARENT_SCOPE)
endfunction()

add_library(binodal_dependencies INTERFACE)

function(find_plain_library name header library what package)
  prefixes_of(${name} prefixes)
  set(subfolders hdf5/openmpi udunits2)  # where distributions keep these two
  find_path(${library}_INCLUDE_DIR ${header} HINTS ${prefixes} PATH_SUFFIXES include ${subfolders})
  find_library(${library}_LIBRARY ${library} HINTS ${prefixes} PATH_SUFFIXES lib lib64 ${subfolders})
  if(${library}_INCLUDE_DIR AND ${library}_LIBRARY)
    target_include_directories(binodal_dependencies SYSTEM INTERFACE ${${library}_INCLUDE_DIR})
    target_link_libraries(binodal_dependencies INTERFACE ${${library}_LIBRARY})
  else()
    lack("${what}" ${package} "Set ${name}_DIR.")
    set(lacking "${lacking}" PARENT_SCOPE)
  endif()
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(NOT MPI_FOUND)
  lack("MPI" libopenmpi-dev "Put mpicxx on PATH.")
endif()

# PETSc describes each build in a .pc file under PETSC_DIR/PETSC_ARCH.
foreach(variable PETSC_DIR PETSC_ARCH)
  if(NOT DEFINED ${variable})
    set(${variable} "$ENV{${variable}}")
  endif()
endforeach()
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  set(petsc_module PETSc)
  if(PETSC_DIR)  # that PETSc or none, never the system's in its place
    find_file(PETSC_PC NAMES PETSc.pc petsc.pc PATHS ${PETSC_DIR}/${PETSC_ARCH} ${PETSC_DIR}
              PATH_SUFFIXES lib/pkgconfig lib64/pkgconfig NO_DEFAULT_PATH)
    set(petsc_module ${PETSC_PC})
  endif()
  pkg_check_modules(PETSC IMPORTED_TARGET ${petsc_module})
else()
  lack("pkg-config" pkg-config "It is needed to find PETSc.")
endif()
if(NOT PETSC_FOUND OR PETSC_VERSION VERSION_LESS 3.18)
  lack("PETSc 3.18 or later" libpetsc-real-dev
       "Set PETSC_DIR (now '${PETSC_DIR}') and PETSC_ARCH (now '${PETSC_ARCH}').")
else()
  find_file(PETSC_CONFIGURATION petscconf.h HINTS ${PETSC_INCLUDE_DIRS} REQUIRED)
  file(STRINGS ${PETSC_CONFIGURATION} unfit
       REGEX "define PETSC_(USE_COMPLEX|USE_REAL_SINGLE|USE_REAL___FLOAT128|HAVE_MPIUNI) ")
  if(unfit)
    lack("PETSc with real double-precision scalars and MPI" libpetsc-real-dev
         "${PETSC_CONFIGURATION} has ${unfit}.")
  endif()
endif()

set(wanted_hdf5 "HDF5 1.10.7 or later (not 1.12.0), built for MPI")  # for H5Pset_file_locking
find_plain_library(HDF5 H5pubconf.h hdf5 "${wanted_hdf5}" libhdf5-openmpi-dev)
if(hdf5_INCLUDE_DIR)
  file(STRINGS ${hdf5_INCLUDE_DIR}/H5pubconf.h is_parallel REGEX "define H5_HAVE_PARALLEL 1")
  file(STRINGS ${hdf5_INCLUDE_DIR}/H5public.h hdf5_version
       REGEX "^#define H5_VERS_(MAJOR|MINOR|RELEASE)[ \t]")
  list(TRANSFORM hdf5_version REPLACE "^#define [A-Z5_]+[ \t]+([0-9]+).*$" "\\1")
  list(JOIN hdf5_version . hdf5_version)
  set(flaw "")
  if(NOT is_parallel)
    set(flaw serial)
  elseif(hdf5_version VERSION_LESS 1.10.7 OR
         (hdf5_version VERSION_GREATER_EQUAL 1.11 AND hdf5_version VERSION_LESS 1.12.1))
    set(flaw "version ${hdf5_version}")
  endif()
  if(flaw)
    lack("${wanted_hdf5}" libhdf5-openmpi-dev
         "The one in ${hdf5_INCLUDE_DIR} is ${flaw}. Set HDF5_DIR.")
    unset(hdf5_INCLUDE_DIR CACHE)
    unset(hdf5_LIBRARY CACHE)
  endif()
endif()
find_plain_library(FFTW fftw3-mpi.h fftw3_mpi "FFTW's MPI library" libfftw3-mpi-dev)
find_plain_library(FFTW fftw3.h fftw3 "FFTW 3" libfftw3-dev)
find_plain_library(UDUNITS udunits2.h udunits2 "UDUNITS-2" libudunits2-dev)
find_plain_library(MUPARSER muParser.h muparser "muParser" libmuparser-dev)
find_plain_library(ZLIB zlib.h z "zlib" zlib1g-dev)

find_package(Boost QUIET COMPONENTS program_options)
if(NOT Boost_FOUND)
  lack("Boost with Program_options" libboost-program-options-dev "Set Boost_ROOT.")
endif()

if(lacking)
  message(FATAL_ERROR "Binodal needs these, and did not find them:\n${lacking}"
                      "On Debian or Ubuntu, scripts/setup installs them. See docs/install.md.")
endif()
# With this, PETSc does not wrap MPI's functions in its macros, which turn every error's code into 1.
target_compile_definitions(binodal_dependencies INTERFACE PETSC_HAVE_BROKEN_RECURSIVE_MACRO)
# Before glibc 2.34, shm_open is in librt.
target_link_libraries(binodal_dependencies INTERFACE PkgConfig::PETSC
                      Boost::program_options ${CMAKE_DL_LIBS} $<$<PLATFORM_ID:Linux>:rt>)
