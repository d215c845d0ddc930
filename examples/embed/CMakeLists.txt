# cmake -S . -B build -DCMAKE_PREFIX_PATH=WHERE_BINODAL_IS_INSTALLED && cmake --build build
# mpiexec -n 2 build/until_separated ../../cases/spinodal-2d.ini --output.directory=separated
cmake_minimum_required(VERSION 3.20)
project(binodal_embed LANGUAGES CXX)

find_package(binodal REQUIRED)
add_executable(until_separated until_separated.cpp)
target_link_libraries(until_separated PRIVATE binodal::binodal)
