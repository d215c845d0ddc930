// Whole states of the solver, in memory and on disk. Every call is collective.
#pragma once

#include <filesystem>

#include "run/setup.hpp"

namespace binodal::splitting {

/// What to do about a damaged file in the `folder` of a study's checkpoint. Not collective.
std::string cure_for_damage(const std::filesystem::path& folder);

class State {
 public:
  /// The solver's present one.
  explicit State(Solver& solver);
  /// Refuses a file that is missing or damaged.
  State(const std::filesystem::path& file, const Setup& setup);

  void write(const std::filesystem::path& file, const Setup& setup) const;
  void put_into(Solver& solver) const;

  /// Of a file.
  static double bytes(const Setup& setup);

 private:
  /// Of each field, to tell a damaged file by. They are equal on any rank count.
  [[nodiscard]] std::vector<double> sums(const Setup& setup) const;

  Clock clock_;
  std::vector<double> values_;  ///< the conserved fields, one after the other
};

}  // namespace binodal::splitting
