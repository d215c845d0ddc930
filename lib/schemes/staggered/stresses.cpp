#include "schemes/staggered/stresses.hpp"

#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::staggered {
namespace {

using detail::kFieldStride;

/// ⟨v_c⟩_d on an edge; in a wall, the wall's own velocity.
Pack velocity_on(auto edge, auto d, auto c) {
  const auto in_fluid = [&](auto face) { return face.low(c).is_fluid() | face.high(c).is_fluid(); };
  const auto low = edge.low(d);
  const auto high = edge.high(d);
  return in_fluid(low) ? (in_fluid(high) ? edge.mean(d, kVelocity) : high(kVelocity))
                       : low(kVelocity);
}

template <class Face>
BINODAL_HOT_LOOP void subtract_stress_on(const detail::Batch& shared, const StressRows& given,
                                         double* flux) {
  constexpr int kDimension = Face::kDimension;
  constexpr auto d = Face::kAxis;
  const double* ahead = shared.take_row_ahead();
  const detail::Batch batch = shared;  // copies, as in detail::evaluate
  const StressRows stresses = given;
  const auto step = [&](int axis, int sign) -> std::ptrdiff_t {
    return axis == 0 ? sign : axis == kDimension - 1 ? stresses.other_plane : sign * batch.row;
  };

  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanes) {
    detail::prefetch(ahead + i);
    const Face face(batch, i);
    const auto beside = [&](auto c, Side side) {
      if constexpr (c == d) {
        return load(stresses.normal + d * kFieldStride + i + (side == kHigh ? step(d, 1) : 0));
      } else {
        return load(stresses.shear + detail::edge_number(d, c) * kFieldStride + i +
                    (side == kLow ? step(c, -1) : 0));
      }
    };
    const auto stress = face.vector([&](auto c) { return beside(c, kHigh); });
    const Pack twice_work = face.sum([&](auto c) {
      if constexpr (c == d) {
        return (beside(c, kLow) + stress[c]) * face(kVelocity);
      } else {
        return beside(c, kLow) * velocity_on(face.low(c), d, c) +
               stress[c] * velocity_on(face.high(c), d, c);
      }
    });

    double* momentum = flux + StateFields::momentum(0) * kFieldStride + i;
    double* energy = flux + StateFields{kDimension}.energy() * kFieldStride + i;
    detail::deposit(momentum, true, load_rows<kDimension>(momentum) - stress);
    store(energy, load(energy) - 0.5 * twice_work);
  }
}

}  // namespace

void subtract_stress(const detail::Batch& batch, int axis, const StressRows& stresses,
                     double* flux) {
  detail::with_face_type(batch, axis,
                         [&]<class Face>() { subtract_stress_on<Face>(batch, stresses, flux); });
}

}  // namespace binodal::staggered
