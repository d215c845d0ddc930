// The viscous stress with a lag (lag.hpp).
//
// On an edge, X = (G_d v_c + G_c v_d) ⟨1/T⟩ and L = η/⟨1/T⟩. In a cell of n dimensions,
// X_d = D_d v_d/T; its traceless part has L = 2ηT, and its mean L = (2η + n(ζ − 2η/3)) T.
#include "lag.hpp"

namespace binodal::staggered {
namespace {

/// The viscosity of sound waves, 4η/3 + ζ.
auto longitudinal(auto cell, auto transport) {
  return 4.0 / 3 * cell(transport.shear_viscosity) + cell(transport.bulk_viscosity);
}

/// Of the edge's open faces, whose momentum its stress moves.
auto least_density(auto edge) {
  const auto of = [](auto face) {
    return select(face.pack(face.is_open()) != 0, face.mean(kDensity), 1e3);
  };
  const auto along = [&](auto d) { return min(of(edge.low(d)), of(edge.high(d))); };
  return min(along(edge.kAxis), along(edge.kOtherAxis));
}

class LaggedViscous : public GenericTerm {
 public:
  explicit LaggedViscous(const Context& context)
      : transport_(context.fluid),
        lag_(context),
        coldness_(context.needs.field()),
        normal_(context.needs.vector_state_in_cells(lagging_field("lagged_stress"))),
        shear_(context.needs.state_on_edges(lagging_field("lagged_shear"))),
        normal_noise_(context.needs.cell_source_noise()),
        shear_noise_(context.needs.edge_noise()) {
    context.needs.contribute({.stress_lag = [lag = lag_](double density, double viscosity) {
      return 1 / lag.rate(viscosity, density);
    }});
  }

  void derive_fields(auto& cells) const {
    cells.set(coldness_, [](auto cell) { return reciprocal(cell(kTemperature)); });
  }

  void add_normal_stresses(auto& cells) const {
    transport_.visit([&](auto transport) {
      cells.add([transport, lag = lag_, y = normal_](auto cell) {
        const auto rate = lag.rate(longitudinal(cell, transport), cell(kDensity));
        return coupled(cell, transport, rate, cell(y));
      });
    });
  }

  void add_shear_stresses(auto& edges) const {
    transport_.visit([&](auto transport) {
      edges.add([coupling = shear_coupling(transport), y = shear_](auto edge) {
        return coupling(edge).strength * edge(y);
      });
    });
  }

  void add_sources(auto& sources) const {
    transport_.visit([&](auto transport) {
      sources.add(normal_, [transport, lag = lag_, y = normal_, coldness = coldness_,
                            noise = normal_noise_](auto cell) {
        const auto rate = lag.rate(longitudinal(cell, transport), cell(kDensity));
        const auto force =
            cell(coldness) * cell.vector([&](auto d) { return cell.difference(d, kVelocity); });
        return coupled(cell, transport, rate, force) - rate * cell(y) +
               cell.noise(noise, 2 * kBoltzmann * rate);
      });
      sources.add(shear_, [coupling = shear_coupling(transport), y = shear_, coldness = coldness_,
                           noise = shear_noise_](auto edge) {
        const auto [strength, rate] = coupling(edge);
        const auto force = edge.mean(coldness) * (edge.difference(edge.kAxis, kVelocity) +
                                                  edge.difference(edge.kOtherAxis, kVelocity));
        return strength * force - rate * edge(y) + edge.noise(noise, 2 * kBoltzmann * rate);
      });
    });
  }

  void limit_step(StepLimits& limits) const {
    transport_.visit([&](auto transport) {
      lag_.limit_step(
          limits, [transport](auto cell) { return longitudinal(cell, transport); },
          [](auto cell) { return cell(kDensity); });
    });
  }

 private:
  /// √(L/τ) times a cell's y, which gives its stress, or times its X.
  static auto coupled(auto cell, auto transport, auto rate, auto vector) {
    constexpr double kN = decltype(cell)::kDimension;
    const auto eta = cell(transport.shear_viscosity);
    const auto zeta = cell(transport.bulk_viscosity);
    const auto per_viscosity = cell(kTemperature) * rate;
    const auto traceless = sqrt(2.0 * eta * per_viscosity);
    const auto isotropic = sqrt((kN * zeta + (6 - 2 * kN) / 3 * eta) * per_viscosity);
    const auto mean = 1 / kN * cell.sum([&](auto d) { return vector[d]; });
    return cell.vector([&](auto d) { return traceless * (vector[d] - mean) + isotropic * mean; });
  }

  [[nodiscard]] auto shear_coupling(auto transport) const {
    return [transport, lag = lag_, coldness = coldness_](auto edge) {
      const auto eta = edge.mean(transport.shear_viscosity);
      const auto rate = lag.rate(4.0 / 3 * eta, least_density(edge));
      // An edge among solids has no temperature.
      const auto temperature = reciprocal(max(edge.mean(coldness), edge.pack(1e-10)));
      return Coupling{sqrt(edge.viscosity_factor() * eta * temperature * rate), rate};
    };
  }

  Transport transport_;
  Lag lag_;
  Field coldness_;  ///< 1/T
  CellVectorField normal_;
  EdgeField shear_;
  CellNoise normal_noise_;
  EdgeNoise shear_noise_;
};

const LaggedForm<TermFrom<LaggedViscous>> kLaggedViscous{"viscous"};

}  // namespace
}  // namespace binodal::staggered
