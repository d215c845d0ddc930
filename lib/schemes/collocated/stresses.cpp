#include "schemes/collocated/stresses.hpp"

#include <binodal/batches.hpp>

#include "rhs/by_dimension.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::collocated {
namespace {

template <int D, class Real>
BINODAL_HOT_LOOP void subtract_stress_in(const Grid& grid, const Batch<Real>& shared,
                                         const FaceStresses<Real>& given,
                                         const std::array<Real*, 3>& given_fluxes) {
  const auto ahead = components<D>([&](int /*d*/) { return shared.take_row_ahead(); });
  const Batch<Real> batch = shared;  // copies, as in detail::evaluate_each
  const FaceStresses<Real> stresses = given;
  const std::array<Real*, 3> fluxes = given_fluxes;
  constexpr int kNodes = 1 << (D - 1);
  const auto back = [&](int axis) -> std::ptrdiff_t {
    return axis == 0 ? -1 : axis == D - 1 ? stresses.plane_before : -batch.row;
  };
  const auto work_on = components<D>([&](int d) {
    return components<2>([&](int side) { return grid.walls[d][side].slip ? 0.0 : 1.0; });
  });
  const bool any_slip =
      sum_over<D>([&](int d) { return work_on[d][kLow] + work_on[d][kHigh]; }) < 2 * D;

  const auto subtract_on = [&]<int Axis>(const Face<D, Axis, Real>& face, std::ptrdiff_t i) {
    detail::prefetch<Real>(ahead[Axis] + i);
    auto stress = load_rows<D>(nth_row(stresses.own, Axis * D) + i);
    if (stresses.nodes != nullptr) {
      stress = stress + 1.0 / kNodes * sum_over<kNodes>([&](int n) {
                          return load_rows<D>(nth_row(stresses.nodes, Axis * D) + i +
                                              (n & 1) * back((Axis + 1) % D) +
                                              (n >> 1) * back((Axis + 2) % D));
                        });
    }
    auto twice_work = dot(stress, face.cell(kVelocity, 0) + face.cell(kVelocity, 1));
    if (any_slip) twice_work *= face.on_walls(work_on[Axis][kLow], 1, work_on[Axis][kHigh]);

    Real* momentum = nth_row(fluxes[Axis], 1) + i;
    Real* energy = nth_row(momentum, D);
    detail::deposit(momentum, true, load_rows<D>(momentum) - stress);
    store(energy, load_pack(energy) - 0.5 * twice_work);
  };
  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanesOf<Real>) {
    const Cell<D, Real> cell(batch, i);
    subtract_on(Face<D, 0, Real>(cell), i);
    if constexpr (D > 1) subtract_on(Face<D, 1, Real>(cell), i);
    if constexpr (D > 2) subtract_on(Face<D, 2, Real>(cell), i);
  }
}

}  // namespace

template <class Real>
void subtract_stress(const Grid& grid, const Batch<Real>& batch, const FaceStresses<Real>& stresses,
                     const std::array<Real*, 3>& fluxes) {
  by_dimension(batch.dimension,
               [&]<int D>() { subtract_stress_in<D>(grid, batch, stresses, fluxes); });
}

template void subtract_stress(const Grid&, const Batch<double>&, const FaceStresses<double>&,
                              const std::array<double*, 3>&);
template void subtract_stress(const Grid&, const Batch<float>&, const FaceStresses<float>&,
                              const std::array<float*, 3>&);

}  // namespace binodal::collocated
