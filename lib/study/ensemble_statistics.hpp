// Means and spreads over the members of an ensemble, from their files.
#pragma once

#include <mpi.h>

#include <binodal/observer.hpp>

#include "files/layout.hpp"
#include "run/console.hpp"
#include "study/rate_report.hpp"

namespace binodal {

struct EnsemblePlan {
  std::filesystem::path root;
  Count first_seed;
  Count members;
  double volume = 0;  ///< of a member's box
  bool fixed_step = false;
  Count event_stride = 0;      ///< the steps between two looks for an event; 0 if none is awaited
  bool has_work_left = false;  ///< on rank 0: whatever the members' own status says

  [[nodiscard]] std::filesystem::path directory_of(Count seed) const {
    return root / layout::kMembers / layout::member(seed);
  }
  /// It costs nothing for those that wait, and does not communicate.
  [[nodiscard]] Members read_members() const;
};

/// Writes members.csv, statistics/ and status.ini, and sums them up for the user. Collective.
void write_statistics(const EnsemblePlan& plan, const Output& output, Console& console,
                      MPI_Comm comm);

}  // namespace binodal
