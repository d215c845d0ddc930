# CPack reads this as it starts.
if(CPACK_BINODAL_ARCH STREQUAL native)
  message(WARNING "This package will run only on processors like this one. "
                  "For a portable one, configure with -DBINODAL_NATIVE=OFF.")
endif()
