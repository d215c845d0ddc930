# Writes compile_commands.json, for clang-tidy and editors, from a target that is never built. It has
# each file alone and without the precompiled header, which Clang could not read, and each grouped
# folder as a whole, for scripts/lint.
file(GLOB other_sources CONFIGURE_DEPENDS examples/*/*.cpp tests/*.cpp tests/fuzz/*.cpp
     tests/unit/*.cpp)
set(whole_folders ${engine_sources} ${driver_sources})
group_sources(whole_folders folders 1000)
set(described ${engine_sources} ${module_sources} ${driver_sources} ${other_sources}
              ${whole_folders})
list(REMOVE_DUPLICATES described)
add_library(described_sources OBJECT EXCLUDE_FROM_ALL ${described})
set_target_properties(described_sources PROPERTIES EXPORT_COMPILE_COMMANDS ON)
target_link_libraries(described_sources PRIVATE binodal_internals $<TARGET_NAME_IF_EXISTS:GTest::gmock>)
target_compile_definitions(described_sources PRIVATE BINODAL_PYTHON_FOLDER="../${python_folder}"
                                                     BINODAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

list(REMOVE_ITEM whole_folders ${engine_sources} ${driver_sources})
list(JOIN whole_folders "\n" text)
file(CONFIGURE OUTPUT folders/list.txt CONTENT "@text@\n" @ONLY)
