cmake_minimum_required(VERSION 3.20)
file(STRINGS lib/include/binodal/version.hpp version_line REGEX "define BINODAL_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(binodal VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "Liquid-vapour flow with thermal noise")

option(BINODAL_NATIVE "Use the instructions of the machine that builds" ON)
set(BINODAL_ARCH "" CACHE STRING "Use the instructions of this -march instead, such as x86-64-v3")
option(BINODAL_TESTS "Build the tests" ON)
option(BINODAL_SANITIZE "Check addresses and undefined behaviour at run time" OFF)
option(BINODAL_PRECOMPILE "Precompile the commonest headers, for a quicker build" ON)
option(BINODAL_UNITY "Compile the files of a folder in groups, for a quicker build" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# The kernels are vectorised by hand, so -O3 would only lengthen the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
add_compile_options(-Wall -Wextra)
if(BINODAL_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
set(arch "${BINODAL_ARCH}")
if(BINODAL_NATIVE AND NOT arch)
  set(arch native)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/groups.cmake)

# A module registers itself, so a new file needs no line here.
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS lib/*.cpp)
file(GLOB_RECURSE module_sources CONFIGURE_DEPENDS physics/*.cpp)
file(GLOB driver_sources CONFIGURE_DEPENDS drivers/*.cpp)
set(engine_units ${engine_sources})
set(driver_units ${driver_sources})
if(BINODAL_UNITY)
  group_sources(engine_units groups ${largest_group})
  group_sources(driver_units groups ${largest_group})
endif()

add_library(binodal SHARED ${engine_units} ${module_sources})
set_target_properties(binodal PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(binodal PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>)
# Only the engine sees its own headers: physics/ gets what a plug-in gets.
set_source_files_properties(${engine_units} PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/lib)
target_compile_features(binodal PUBLIC cxx_std_20)
target_compile_options(binodal PUBLIC -fno-math-errno $<$<BOOL:${arch}>:-march=${arch}>
                               INTERFACE $<$<CONFIG:>:-O2>  # a plug-in without a build type
                               PRIVATE -fno-semantic-interposition)
target_link_libraries(binodal PUBLIC MPI::MPI_CXX PRIVATE binodal_dependencies)

# For the program and the tests, which see inside the library.
add_library(binodal_internals INTERFACE)
target_include_directories(binodal_internals INTERFACE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(binodal_internals INTERFACE binodal binodal_dependencies)

add_executable(binodal_program ${driver_units})
set_target_properties(binodal_program PROPERTIES OUTPUT_NAME binodal)
target_link_libraries(binodal_program PRIVATE binodal_internals)

# `binodal plot` finds its Python package at the same place beside a build and an installation.
set(python_folder share/binodal/python)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${python_folder})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts/binodal
     ${PROJECT_BINARY_DIR}/${python_folder}/binodal SYMBOLIC)
target_compile_definitions(binodal_program PRIVATE BINODAL_PYTHON_FOLDER="../${python_folder}")

include(cmake/install.cmake)
if(BINODAL_TESTS)
  include(cmake/tests.cmake)
endif()
include(cmake/compile_commands.cmake)

if(BINODAL_PRECOMPILE)
  set(headers <algorithm> <array> <chrono> <cmath> <complex> <filesystem> <fstream> <functional>
              <map> <memory> <numbers> <numeric> <optional> <set> <span> <sstream> <string>
              <variant> <vector> <mpi.h> <binodal/context.hpp> <binodal/error.hpp>
              <binodal/pack.hpp> <binodal/settings.hpp>)
  target_precompile_headers(binodal PRIVATE ${headers})
  if(NOT BINODAL_UNITY)  # two groups would not repay it
    target_precompile_headers(binodal_program PRIVATE ${headers})
  endif()
  if(TARGET unit_tests)
    target_precompile_headers(unit_tests PRIVATE ${headers} <gmock/gmock.h>)
  endif()
endif()
