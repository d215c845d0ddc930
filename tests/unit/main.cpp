// All unit tests are one program, which also runs under mpiexec.
#include <gtest/gtest.h>
#include <mpi.h>

#include <binodal/error.hpp>
#include <binodal/session.hpp>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const binodal::Session session(argc, argv);
  int rank = 0;
  binodal::check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
  if (rank != 0) {
    // The other ranks speak only of their failures.
    class Failures : public testing::EmptyTestEventListener {
      void OnTestPartResult(const testing::TestPartResult& result) override {
        if (result.failed()) std::cerr << result << '\n';
      }
    };
    testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new Failures);
  }
  return RUN_ALL_TESTS();
}
