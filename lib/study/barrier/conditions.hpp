// What a case holds fixed while a nucleus forms, and the state in which it starts.
#pragma once

#include <binodal/thermodynamics.hpp>

#include "base/warnings.hpp"
#include "rhs/model.hpp"
#include "study/barrier/pores.hpp"

namespace binodal::barrier {

struct Conditions {
  /// Collective. Refuses a case that has no free energy, or needs more than `memory` bytes a rank.
  Conditions(const Settings& given, MPI_Comm comm, double memory);

  /// g·x at a cell's centre, with x from the middle of the box.
  [[nodiscard]] double fall_to(const Index3& cell) const;

  Warnings warnings;
  std::vector<std::string> setting_warnings;
  Settings settings;
  Model model;
  ConnectedFluid fluid;
  Values density;           ///< of the initial state, in that fluid
  Values density_in_pores;  ///< likewise in the closed pores, which keep it
  double temperature = 0;
  std::optional<double> reservoir_potential;  ///< μ − g·x; none in a closed box
  std::optional<Coexistence> phases;
  std::optional<Spinodal> limits;
  double memory_needed = 0;  ///< bytes, on this rank
  bool is_liquid = true;     ///< the phase in which the other is to nucleate

 private:
  void start();
  void find_temperature(const Values& initial);
  void refuse_gravity_without_potential() const;
  void find_reservoir_potential();
  void find_phase();
  void warn_of_what_is_left_out();
};

}  // namespace binodal::barrier
