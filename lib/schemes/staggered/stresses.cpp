#include "schemes/staggered/stresses.hpp"

#include "grid/state_fields.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::staggered {
namespace {

/// The velocity that the stress works on at a face's edge on one side along c: ⟨v_c⟩_d, or in a
/// wall the wall's own.
template <Side Towards>
auto working_velocity(auto face, auto c) {
  const auto d = face.kAxis;
  const auto beyond = [&](auto location) {
    if constexpr (Towards == kHigh) {
      return location.high(c);
    } else {
      return location.low(c);
    }
  };
  const auto edge = beyond(face);
  const auto mean = edge.mean(d, kVelocity);
  if constexpr (std::same_as<decltype(face.is_open()), double>) return mean;

  // At a convex corner, the three cells of fluid must share the heat equally, or it could flow from
  // a cold one to a warm one.
  const auto far_low = beyond(edge.low(d)).is_solid();
  const auto far_high = beyond(edge.high(d)).is_solid();
  const double aspect =
      (Towards == kHigh ? 1 : -1) * face.inverse_spacing(c) / face.inverse_spacing(d);
  const auto own = select(far_high, -aspect * face(kVelocity), aspect * face(kVelocity));
  const auto in_fluid = select(far_low == far_high, mean, 1.0 / 3 * (4.0 * mean + own));
  const auto in_wall =
      select(far_low & face.low(d).is_solid(), edge.low(d)(kVelocity),
             select(far_high & face.high(d).is_solid(), edge.high(d)(kVelocity), 0));
  return select(face.pack(face.is_open()) != 0, in_fluid, in_wall);
}

template <class Cell, class Real>
BINODAL_HOT_LOOP void subtract_stress_in(const Batch<Real>& shared, const StressRows<Real>& given,
                                         const std::array<Real*, 3>& given_fluxes) {
  constexpr int kDimension = Cell::kDimension;
  const auto ahead = components<kDimension>([&](int /*d*/) { return shared.take_row_ahead(); });
  const Batch<Real> batch = shared;  // copies, as in detail::evaluate_each
  const StressRows<Real> stresses = given;
  const std::array<Real*, 3> fluxes = given_fluxes;
  const auto step = [&](int axis, int sign) -> std::ptrdiff_t {
    if (axis == 0) return sign;
    if (axis < kDimension - 1) return sign * batch.row;
    return sign > 0 ? stresses.next_plane : stresses.plane_before;
  };

  const auto subtract_on = [&]<class Face>(const Face& face, std::ptrdiff_t i) {
    constexpr int d = Face::kAxis;
    detail::prefetch<Real>(ahead[d] + i);
    const auto beside = [&](auto c, Side side) {
      if constexpr (c == d) {
        return load_pack(nth_row(stresses.normal, d) + i + (side == kHigh ? step(d, 1) : 0));
      } else {
        return load_pack(nth_row(stresses.shear, detail::edge_number(d, c)) + i +
                         (side == kLow ? step(c, -1) : 0));
      }
    };
    const auto stress = face.vector([&](auto c) { return beside(c, kHigh); });
    const auto twice_work = face.sum([&](auto c) {
      if constexpr (c == d) {
        const auto work = (beside(c, kLow) + stress[c]) * face(kVelocity);
        return select(face.pack(face.is_open()) != 0, work, 0);  // a wall's cell may hold anything
      } else {
        return beside(c, kLow) * working_velocity<kLow>(face, c) +
               stress[c] * working_velocity<kHigh>(face, c);
      }
    });

    Real* momentum = nth_row(fluxes[d], StateFields::momentum(0)) + i;
    Real* energy = nth_row(fluxes[d], StateFields::energy(kDimension)) + i;
    detail::deposit(momentum, true, load_rows<kDimension>(momentum) - stress);
    store(energy, load_pack(energy) - 0.5 * twice_work);
  };
  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanesOf<Real>) {
    const Cell cell(batch, i);
    subtract_on(cell.high(Axis<0>()), i);
    if constexpr (kDimension > 1) subtract_on(cell.high(Axis<1>()), i);
    if constexpr (kDimension > 2) subtract_on(cell.high(Axis<2>()), i);
  }
}

}  // namespace

template <class Real>
void subtract_stress(const Batch<Real>& batch, const StressRows<Real>& stresses,
                     const std::array<Real*, 3>& fluxes) {
  detail::with_cell_type(batch,
                         [&]<class Cell>() { subtract_stress_in<Cell>(batch, stresses, fluxes); });
}

template void subtract_stress(const Batch<double>&, const StressRows<double>&,
                              const std::array<double*, 3>&);
template void subtract_stress(const Batch<float>&, const StressRows<float>&,
                              const std::array<float*, 3>&);

}  // namespace binodal::staggered
