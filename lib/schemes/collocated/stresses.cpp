#include "schemes/collocated/stresses.hpp"

#include <binodal/batches.hpp>

#include "rhs/by_dimension.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::collocated {
namespace {

using detail::kFieldStride;

template <int D, int Axis>
BINODAL_HOT_LOOP void subtract_stress_on(const detail::Batch& shared, const FaceStresses& given,
                                         double* flux) {
  const double* ahead = shared.take_row_ahead();
  const detail::Batch batch = shared;  // copies, as in detail::evaluate
  const FaceStresses stresses = given;
  constexpr int kNodes = 1 << (D - 1);
  const auto back = [&](int axis) -> std::ptrdiff_t {
    return axis == 0 ? -1 : axis == D - 1 ? stresses.plane_before : -batch.row;
  };
  const auto node_offset = [&](int n) {
    return (n & 1) * back((Axis + 1) % D) + (n >> 1) * back((Axis + 2) % D) +
           Axis * D * kFieldStride;
  };
  const bool any_slip = stresses.slip[kLow] || stresses.slip[kHigh];
  const double low_work = stresses.slip[kLow] ? 0 : 1;
  const double high_work = stresses.slip[kHigh] ? 0 : 1;

  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanes) {
    detail::prefetch(ahead + i);
    const Face<D, Axis> face(batch, i);
    Vector<D> stress = load_rows<D>(stresses.own + i);
    if (stresses.nodes != nullptr) {
      stress = stress + 1.0 / kNodes * sum_over<kNodes>([&](int n) {
                          return load_rows<D>(stresses.nodes + i + node_offset(n));
                        });
    }
    Pack twice_work = dot(stress, face.cell(kVelocity, 0) + face.cell(kVelocity, 1));
    if (any_slip) twice_work *= face.on_walls(low_work, 1, high_work);

    double* momentum = flux + kFieldStride + i;
    double* energy = momentum + D * kFieldStride;
    detail::deposit(momentum, true, load_rows<D>(momentum) - stress);
    store(energy, load(energy) - 0.5 * twice_work);
  }
}

}  // namespace

void subtract_stress(const detail::Batch& batch, int axis, const FaceStresses& stresses,
                     double* flux) {
  by_dimension(batch.dimension, [&]<int D>() {
    by_dimension(axis + 1, [&]<int Ordinal>() {
      if constexpr (Ordinal <= D) subtract_stress_on<D, Ordinal - 1>(batch, stresses, flux);
    });
  });
}

}  // namespace binodal::collocated
