set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(UDUNITS REQUIRED IMPORTED_TARGET udunits)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
find_library(FFTW_MPI fftw3_mpi REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Boost REQUIRED COMPONENTS program_options)

add_library(binodal_dependencies INTERFACE)
target_link_libraries(binodal_dependencies INTERFACE PkgConfig::PETSC PkgConfig::HDF5 ${FFTW_MPI}
                      PkgConfig::FFTW PkgConfig::UDUNITS PkgConfig::MUPARSER Boost::program_options
                      ZLIB::ZLIB)
