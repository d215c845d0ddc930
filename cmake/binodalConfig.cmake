# find_package(binodal) gives the target binodal::binodal, which carries the compiler flags that a
# plug-in must share with the library, and binodal_add_plugin.
include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/binodalTargets.cmake)

# binodal_add_plugin(NAME SOURCE...) builds NAME.so, for --plugin.
function(binodal_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_EXTENSIONS OFF)
  target_link_libraries(${name} PRIVATE binodal::binodal)
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  target_link_options(${name} PRIVATE LINKER:--no-undefined)
endfunction()
