# Most of a file's time in the compiler goes to headers and templates that its neighbours use too.
# So the files of a folder are compiled in groups, and their file-local names must differ.

# Compiled file by file: a module must never clash with another, and kernels gain little.
set(ungrouped_folders "^(physics|tests|examples|lib/rhs|lib/schemes|lib/noise)")
set(largest_group 10)  # keeps a compiler under a gigabyte, and the wait after an edit short

# Writes a source that includes the others.
function(write_group path)
  list(TRANSFORM ARGN REPLACE .+ "#include \"\\0\"  // NOLINT(bugprone-suspicious-include)\n")
  string(JOIN "" text ${ARGN})
  file(CONFIGURE OUTPUT ${path} CONTENT "@text@" @ONLY)
endfunction()

# Replaces the sources in a list by their groups, of at most `size` files each, under `place` in the
# build. CMake's own UNITY_BUILD would pass over every file that has flags of its own.
function(group_sources list place size)
  set(folders ${${list}})
  list(TRANSFORM folders REPLACE "/[^/]+$" "")
  list(REMOVE_DUPLICATES folders)
  set(result "")
  foreach(folder IN LISTS folders)
    file(GLOB files ${folder}/*.cpp)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${folder})
    if(name MATCHES "${ungrouped_folders}")
      list(APPEND result ${files})
      continue()
    endif()
    list(LENGTH files count)
    math(EXPR groups "(${count} + ${size} - 1) / ${size}")
    foreach(group RANGE 1 ${groups})
      math(EXPR first "${count} * (${group} - 1) / ${groups}")
      math(EXPR length "${count} * ${group} / ${groups} - ${first}")
      list(SUBLIST files ${first} ${length} members)
      write_group(${PROJECT_BINARY_DIR}/${place}/${name}/${group}.cpp ${members})
      list(APPEND result ${PROJECT_BINARY_DIR}/${place}/${name}/${group}.cpp)
    endforeach()
  endforeach()
  set(${list} ${result} PARENT_SCOPE)
endfunction()
