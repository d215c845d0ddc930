// What a kernel of the staggered scheme sees: a cell, a face or an edge, and the means and
// differences around it. Each stands for a pack of neighbouring locations along x.
#pragma once

#include <binodal/detail/metric.hpp>
#include <binodal/state_field.hpp>
#include <binodal/stencil.hpp>
#include <bit>
#include <type_traits>

namespace binodal::staggered {

/// An axis that is known when compiling. It converts to its number.
template <int N>
using Axis = std::integral_constant<int, N>;

// A cell holds kDensity, kTemperature, kPressure, the transport fields and these two.
inline constexpr Field kEntropy{11};            ///< per volume
inline constexpr Field kChemicalPotential{12};  ///< per mass, with what the stored energy adds

/// A face holds the component along its normal of kVelocity and of this, j = ρ̂ v.
struct MassFluxField {
  constexpr Field operator[](int component) const { return {13 + component}; }
};
inline constexpr MassFluxField kMassFlux;

// Noise channels, which a term gets from Needs. Faces have FaceNoise.
struct CellNoise {
  int channel;
};
struct EdgeNoise {
  int channel;
};

namespace detail {
using namespace binodal::detail;

// A wall is a layer of solid cells, which hold its properties.
inline constexpr Field kCellKind{16};         ///< 1 for fluid, 0 for a solid, −1 for a reservoir
inline constexpr Field kWallConductance{17};  ///< Location::conductance_factor
inline constexpr Field kSlipLength{18};
inline constexpr int kBuiltInFields = 19;

/// Numbers the edges between two axes: xy, xz, yz.
constexpr int edge_number(int a, int b) { return a + b - 1; }

}  // namespace detail

/// A location X, Y and Z half cells from the centre of a cell: a cell if none of them is odd, a
/// face if one is, and an edge if two are. `Walled` is whether the grid has any wall, solid or
/// opening, and `Metric` gives the weights of its cells and faces.
///
/// Below, a `quantity` is a Field, a StateField, kVelocity, kMassFlux, a uniform double, or a
/// function of a location.
template <int D, bool Walled, int X = 0, int Y = 0, int Z = 0, class Real = double,
          class Metric = detail::FlatMetric>
class Location : public detail::Point<D, Real> {
  static constexpr std::array<int, 3> kPlace = {X, Y, Z};
  static constexpr unsigned kBetween = (X & 1) | (Y & 1) << 1 | (Z & 1) << 2;
  static constexpr bool kIsCell = kBetween == 0;
  static constexpr bool kIsFace = std::popcount(kBetween) == 1;
  static constexpr bool kIsEdge = std::popcount(kBetween) == 2;

 public:
  using Pack = PackOf<Real>;

  /// A face's normal, or the first of the two axes that an edge lies across.
  static constexpr Axis<std::countr_zero(kBetween)> kAxis = {};
  /// An edge's second axis.
  static constexpr Axis<31 - std::countl_zero(kBetween)> kOtherAxis = {};

  using detail::Point<D, Real>::Point;
  explicit Location(const detail::Point<D, Real>& point) : detail::Point<D, Real>(point) {}

  /// The locations half a cell away: from a cell to its faces, from a face to its cells or its
  /// edges.
  template <int A>
  [[nodiscard]] auto low(Axis<A> /*axis*/) const {
    return Location<D, Walled, X - (A == 0), Y - (A == 1), Z - (A == 2), Real, Metric>(*this);
  }
  template <int A>
  [[nodiscard]] auto high(Axis<A> /*axis*/) const {
    return Location<D, Walled, X + (A == 0), Y + (A == 1), Z + (A == 2), Real, Metric>(*this);
  }

  /// The value here. In a wall's cell, only the temperature means anything: it is the wall's.
  template <class Quantity>
  [[nodiscard]] auto operator()(Quantity quantity) const {
    if constexpr (std::same_as<Quantity, double>) {
      return quantity;
    } else if constexpr (std::same_as<Quantity, Field>) {
      static_assert(kIsCell, "this field lies in cells: take a mean of it");
      return this->read(quantity, offset());
    } else if constexpr (std::same_as<Quantity, VelocityField> ||
                         std::same_as<Quantity, MassFluxField>) {
      static_assert(kIsFace, "this field lies on faces: take a mean of it along an axis");
      return this->read(quantity[kAxis], offset());
    } else if constexpr (std::same_as<Quantity, CellField>) {
      return (*this)(Field{quantity.slot});
    } else if constexpr (std::same_as<Quantity, CellVectorField>) {
      return vector([&](auto d) { return (*this)(Field{quantity.slot + d}); });
    } else if constexpr (std::same_as<Quantity, FaceField>) {
      static_assert(kIsFace, "this field lies on faces: take a mean of it along an axis");
      return this->read(Field{quantity.slot + kAxis}, offset());
    } else if constexpr (std::same_as<Quantity, EdgeField>) {
      static_assert(kIsEdge, "this field lies on edges: take a mean of it along an axis");
      return this->read(Field{quantity.slot + detail::edge_number(kAxis, kOtherAxis)}, offset());
    } else {
      return quantity(*this);
    }
  }

  /// ⟨q⟩_d: the mean of the two locations along an axis. On a closed face, it is the fluid cell's
  /// value.
  template <int A, class Quantity>
  [[nodiscard]] auto mean(Axis<A> axis, Quantity quantity) const {
    if constexpr (std::same_as<Quantity, double>) {
      return quantity;
    } else {
      const auto [below, above] = pair(axis, quantity);
      return 0.5 * (below + above);
    }
  }
  /// G_d q or D_d q: their difference over Δx. Across a closed face it is zero.
  template <int A>
  [[nodiscard]] Pack difference(Axis<A> axis, auto quantity) const {
    const auto [below, above] = pair(axis, quantity);
    return this->inverse_spacing(A) * (above - below);
  }
  /// The mean over the cells that touch the location, solid ones apart.
  template <class Quantity>
  [[nodiscard]] auto mean(Quantity quantity) const {
    if constexpr (kIsCell || std::same_as<Quantity, double>) {
      return (*this)(quantity);
    } else if constexpr (kIsFace) {
      return mean(kAxis, quantity);
    } else if constexpr (!Walled) {
      return 0.25 * sum_over_cells(quantity);
    } else {
      return sum_over_cells([&](auto cell) { return select(cell.is_solid(), 0, cell(quantity)); }) *
             reciprocal(max(wet_cells(), pack_of<Real>(1.0)));
    }
  }

  /// element(axis) for each of the grid's axes.
  [[nodiscard]] static auto vector(auto element) {
    return [&]<int... A>(std::integer_sequence<int, A...>) {
      return Vector<D, Pack>{{pack_of<Real>(element(Axis<A>()))...}};
    }
    (std::make_integer_sequence<int, D>());
  }
  /// Σ_d element(d)
  [[nodiscard]] static Pack sum(auto element) {
    const Vector<D, Pack> elements = vector(element);
    return sum_over<D>([&](int d) { return elements[d]; });
  }

  /// √variance W / √(ΔV Δt), at the location that the kernel was given; zero when noise is off.
  [[nodiscard]] Vector<D, Pack> noise(CellNoise noise, Pack variance) const requires kIsCell {
    return random_here<D>(noise.channel, variance);
  }
  [[nodiscard]] Pack noise(FaceNoise noise, Pack variance) const requires kIsFace {
    return random_here<1>(noise.channel + kAxis, variance)[0];
  }
  [[nodiscard]] Pack noise(EdgeNoise noise, Pack variance) const requires kIsEdge {
    return random_here<1>(noise.channel + detail::edge_number(kAxis, kOtherAxis), variance)[0];
  }
  [[nodiscard]] Pack position(int axis) const {
    return this->coordinate(axis, 0.5 + 0.5 * kPlace[axis]);
  }

  [[nodiscard]] static constexpr bool is_between_cells(int axis) {
    return (kBetween >> axis & 1) != 0;
  }

  // Cells

  /// D q, of a quantity on faces.
  [[nodiscard]] Pack divergence(auto quantity) const requires kIsCell {
    return sum([&](auto d) { return difference(d, quantity); });
  }
  /// Conditions, for `select`. A reservoir's cell is neither.
  [[nodiscard]] auto is_fluid() const requires kIsCell { return kind() > 0; }
  [[nodiscard]] auto is_solid() const requires kIsCell { return kind() == 0; }

  // Faces

  [[nodiscard]] Pack gradient(auto quantity) const requires kIsFace {
    return difference(kAxis, quantity);
  }
  /// As gradient(), but zero towards a reservoir too, which stores no energy.
  [[nodiscard]] Pack gradient_within(auto quantity) const requires kIsFace {
    const Pack rise = high(kAxis)(quantity) - low(kAxis)(quantity);
    return this->inverse_spacing(kAxis) *
           select(low(kAxis).is_fluid() & high(kAxis).is_fluid(), rise, 0);
  }
  /// As gradient(), but on a wall from the wall's own temperature: for conduction.
  [[nodiscard]] Pack temperature_gradient() const requires kIsFace {
    return this->inverse_spacing(kAxis) * (high(kAxis)(kTemperature) - low(kAxis)(kTemperature));
  }
  /// q̂: the value on the face, to fourth order within the fluid.
  [[nodiscard]] Pack value(auto quantity) const requires kIsFace {
    const auto [below, above] = pair(kAxis, quantity);
    const auto or_else = [&](auto cell, Pack nearer) {
      return select(cell.is_fluid(), cell(quantity), nearer);
    };
    const Pack before = or_else(low(kAxis).low(kAxis).low(kAxis), below);
    const Pack after = or_else(high(kAxis).high(kAxis).high(kAxis), above);
    return 7.0 / 12 * (below + above) - 1.0 / 12 * (before + after);
  }
  /// 1 where fluid can cross the face, otherwise 0.
  [[nodiscard]] auto is_open() const requires kIsFace {
    if constexpr (Walled) {
      const Pack below = low(kAxis).kind();
      const Pack above = high(kAxis).kind();
      return select(max(below, above) * abs(below * above) > 0, 1, 0);
    } else {
      return 1.0;
    }
  }
  /// The factor on the face's conductance: 1 in the fluid, 2 on a Dirichlet wall, whose
  /// temperature lies half a cell away, and 0 on an adiabatic one.
  [[nodiscard]] auto conductance_factor() const requires kIsFace {
    if constexpr (Walled) {
      const auto of = [](auto cell) {
        return select(cell.is_solid(), cell(detail::kWallConductance), 1);
      };
      return of(low(kAxis)) * of(high(kAxis));
    } else {
      return 1.0;
    }
  }

  // Edges

  /// The factor on the edge's viscosity: 1 in the fluid and at a convex corner, and Δx/(Δx/2 + b)
  /// in a flat wall of slip length b, whose own velocity lies half a cell away.
  [[nodiscard]] auto viscosity_factor() const requires kIsEdge {
    if constexpr (Walled) {
      const Pack wet = wet_cells();
      const Pack twice_slip = sum_over_cells(
          [](auto cell) { return select(cell.is_solid(), cell(detail::kSlipLength), 0); });
      const auto wall_is_across_first =
          low(kAxis).low(kOtherAxis).is_solid() == low(kAxis).high(kOtherAxis).is_solid();
      const Pack per_spacing = select(wall_is_across_first, this->inverse_spacing(kAxis),
                                      this->inverse_spacing(kOtherAxis));
      return select(wet > 2, 1, select(wet == 2, 2.0 / (1.0 + twice_slip * per_spacing), 0));
    } else {
      return 1.0;
    }
  }

  // The names of those two factors in release 0.2.
  [[nodiscard]] auto contact() const requires kIsFace { return conductance_factor(); }
  [[nodiscard]] auto grip() const requires kIsEdge { return viscosity_factor(); }

 private:
  template <int, bool, int, int, int, class, class>
  friend class Location;

  [[nodiscard]] Pack kind() const {
    return Walled ? (*this)(detail::kCellKind) : pack_of<Real>(1.0);
  }
  [[nodiscard]] Pack wet_cells() const {
    return sum_over_cells([](auto cell) { return cell.kind() * cell.kind(); });
  }
  [[nodiscard]] std::ptrdiff_t offset() const {
    return sum_over<D>([&](int d) { return this->step(d, kPlace[d] >> 1); });
  }
  /// The values on either side, with the grid's weights. A wall's cell mirrors the fluid's.
  template <int A>
  [[nodiscard]] std::array<Pack, 2> pair(Axis<A> axis, auto quantity) const {
    const Pack below = pack_of<Real>(low(axis)(quantity));
    const Pack above = pack_of<Real>(high(axis)(quantity));
    if constexpr (Walled && kBetween == 1U << A) {
      return {select(low(axis).is_solid(), above, below),
              select(high(axis).is_solid(), below, above)};
    } else {
      return detail::weighted<Metric, A>(*this, below, above);
    }
  }
  [[nodiscard]] Pack sum_over_cells(auto quantity) const {
    const auto both = [&](auto face) {
      return face.low(kOtherAxis)(quantity) + face.high(kOtherAxis)(quantity);
    };
    return both(low(kAxis)) + both(high(kAxis));
  }
  template <int N>
  [[nodiscard]] Vector<N, Pack> random_here(int channel, Pack variance) const {
    static_assert((X | Y | Z) >> 1 == 0, "only the kernel's own location has noise");
    return this->template random<N>(channel, variance);
  }
};

/// The name of Location in release 0.2.
template <int D, bool Walled, int X = 0, int Y = 0, int Z = 0, class Real = double>
using Site = Location<D, Walled, X, Y, Z, Real>;

}  // namespace binodal::staggered
