# cmake -S . -B build -DCMAKE_PREFIX_PATH=WHERE_BINODAL_IS_INSTALLED && cmake --build build
# makes build/NAME.so of each NAME.cpp here, for --plugin=build/NAME.so.
cmake_minimum_required(VERSION 3.20)
project(binodal_plugin LANGUAGES CXX)

find_package(binodal REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  binodal_add_plugin(${name} ${source})
endforeach()
