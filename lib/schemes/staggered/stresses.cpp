#include "schemes/staggered/stresses.hpp"

#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::staggered {
namespace {

using detail::kFieldStride;

/// The velocity that the stress works on at a face's edge on one side along c: ⟨v_c⟩_d, or in a
/// wall the wall's own.
template <Side Towards>
Pack working_velocity(auto face, auto c) {
  const auto d = face.kAxis;
  const auto beyond = [&](auto site) {
    if constexpr (Towards == kHigh) {
      return site.high(c);
    } else {
      return site.low(c);
    }
  };
  const auto edge = beyond(face);
  const Pack mean = edge.mean(d, kVelocity);
  if constexpr (std::same_as<decltype(face.is_open()), double>) return mean;

  // At a convex corner, the three cells of fluid must share the heat equally, or it could flow from
  // a cold one to a warm one.
  const auto far_low = beyond(edge.low(d)).is_solid();
  const auto far_high = beyond(edge.high(d)).is_solid();
  const double aspect =
      (Towards == kHigh ? 1 : -1) * face.inverse_spacing(c) / face.inverse_spacing(d);
  const Pack own = (far_high ? -aspect * face(kVelocity) : aspect * face(kVelocity));
  const Pack in_fluid = far_low == far_high ? mean : 1.0 / 3 * (4.0 * mean + own);
  const Pack in_wall = far_low & face.low(d).is_solid()     ? edge.low(d)(kVelocity)
                       : far_high & face.high(d).is_solid() ? edge.high(d)(kVelocity)
                                                            : Pack{};
  return broadcast(face.is_open()) != 0 ? in_fluid : in_wall;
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
        const Pack work = (beside(c, kLow) + stress[c]) * face(kVelocity);
        return broadcast(face.is_open()) != 0 ? work : Pack{};  // a wall's cell may hold anything
      } else {
        return beside(c, kLow) * working_velocity<kLow>(face, c) +
               stress[c] * working_velocity<kHigh>(face, c);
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
