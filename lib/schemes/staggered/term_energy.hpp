// The energy that the terms store in a density field, and its first two derivatives. It runs the
// kernels that a time step does, so barriers and fluctuations have the free energy of the dynamics.
#pragma once

#include "rhs/field_rows.hpp"
#include "schemes/staggered/stencil_matrix.hpp"

namespace binodal::staggered {

/// Fields are over Grid::local, and every call is collective. Throws InputError for an energy that
/// is not a finite function of the density alone.
class TermEnergy {
 public:
  /// The model's reservoirs must have been filled.
  explicit TermEnergy(const Model& model);

  /// Each cell's energy per volume, and its part of μ. Neither means anything in a solid.
  void evaluate(const double* density, double* energy, double* chemical_potential);
  /// ∂μ_i/∂ρ_j between fluid cells, by central differences.
  [[nodiscard]] StencilMatrix hessian(const double* density);

 private:
  /// Cells that follow one another along x.
  struct Segment {
    Index3 first;
    int count;
  };

  void take(const double* density);
  template <class Visit>
  void for_each_segment(const Index3& row_start, Visit visit);
  void gather(const Segment& segment);
  void run_kernels(const Segment& segment);
  void differentiate(const Segment& segment, StencilMatrix::Bands& bands);
  /// Where the segment's first cell, moved by an offset, lies among the kernels' rows.
  [[nodiscard]] double* gathered(Field field, const Index3& offset) const;
  void refuse_if_not_finite();

  const Model& model_;
  const Grid& grid_;
  PaddedField density_;
  std::vector<double> kinds_;                      ///< likewise padded; empty on a periodic grid
  std::vector<std::pair<Index, double>> outside_;  ///< the densities of the cells that are no fluid
  RowPool<double> pool_;
  Batch<double> batch_;
  double* indices_;
  double* energy_;
  double* potential_;  ///< the row after `energy_`
  bool is_finite_ = true;
};

}  // namespace binodal::staggered
