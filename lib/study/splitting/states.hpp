// Whole states of the solver, in memory and on disk. Every call is collective.
#pragma once

#include <filesystem>

#include "run/setup.hpp"

namespace binodal::splitting {

class State {
 public:
  /// The solver's present one.
  explicit State(Solver& solver);
  State(const std::filesystem::path& file, const Setup& setup);

  void write(const std::filesystem::path& file, const Setup& setup) const;
  void put_into(Solver& solver) const;

  /// Of a file.
  static double bytes(const Setup& setup);

 private:
  Clock clock_;
  std::vector<double> values_;  ///< the conserved fields, one after the other
};

}  // namespace binodal::splitting
