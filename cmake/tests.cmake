find_package(GTest CONFIG QUIET)
if(TARGET GTest::gmock)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/unit/*.cpp)
  add_executable(unit_tests ${test_sources})
  target_compile_definitions(unit_tests PRIVATE BINODAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(unit_tests PRIVATE binodal_internals GTest::gmock GTest::gtest)
  enable_testing()
  add_test(NAME unit_tests COMMAND unit_tests)
  # Open MPI keeps memory to the end, which the leak checker would report.
  set_tests_properties(unit_tests PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
else()
  message(STATUS "No unit tests: GoogleTest was not found (Debian: libgtest-dev, libgmock-dev)")
endif()

add_executable(lone_failure tests/lone_failure.cpp)
target_link_libraries(lone_failure PRIVATE binodal_internals)

# libFuzzer comes with Clang. The reader of case files is built again here, instrumented.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  set(reader case_file catalogue changes characters editor numbers plugins settings sweep_axes
             units values)
  list(TRANSFORM reader REPLACE .+ lib/settings/\\0.cpp)
  add_executable(case_file_fuzzer EXCLUDE_FROM_ALL tests/fuzz/case_file_fuzzer.cpp
                 lib/base/text.cpp ${reader})
  target_include_directories(case_file_fuzzer PRIVATE lib lib/include)
  set(fuzzing -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(case_file_fuzzer PRIVATE ${fuzzing} -D_GLIBCXX_ASSERTIONS)
  target_link_options(case_file_fuzzer PRIVATE ${fuzzing} LINKER:--as-needed)
  target_link_libraries(case_file_fuzzer PRIVATE MPI::MPI_CXX binodal_dependencies)
endif()
