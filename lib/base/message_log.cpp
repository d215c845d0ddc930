#include "base/message_log.hpp"

#include "base/petsc.hpp"

// From PETSc 3.19, each count has a twin for the thread.
#if !defined(PETSC_USE_LOG)
#define BINODAL_ADD_TO_LOG(count, amount) static_cast<void>(amount)
#elif PETSC_VERSION_GE(3, 19, 0)
#define BINODAL_ADD_TO_LOG(count, amount) \
  check_petsc(PetscAddLogDouble(&(count), &count##_th, amount))
#else
#define BINODAL_ADD_TO_LOG(count, amount) ((count) += (amount))
#endif

namespace binodal {

void log_sent(std::size_t bytes) {
  BINODAL_ADD_TO_LOG(petsc_isend_ct, 1);
  BINODAL_ADD_TO_LOG(petsc_isend_len, bytes);
}

void log_received(std::size_t bytes) {
  BINODAL_ADD_TO_LOG(petsc_irecv_ct, 1);
  BINODAL_ADD_TO_LOG(petsc_irecv_len, bytes);
}

}  // namespace binodal
