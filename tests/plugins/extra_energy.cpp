// Energies for tests/test_plugin_physics.py, which know of them only through this term.
#include <binodal/staggered_term.hpp>

namespace {

using namespace binodal;

const Setting<double> kKappa{{.name = "extra_energy.kappa",
                              .help = "Of the energy kappa |grad rho|^2 / 2.",
                              .unit = "cm^7/(g s^2)",
                              .fallback = "0"}};
const Setting<double> kRootKappa{{.name = "extra_energy.root_kappa",
                                  .help = "Of the energy 2 kappa |grad sqrt(rho)|^2.",
                                  .fallback = "0"}};
const Setting<double> kWell{
    {.name = "extra_energy.well",
     .help = "Of the energy per mass, well ((x/L)^2 + y/L), with L = 50 nm.",
     .unit = "erg/g",
     .fallback = "0"}};

/// All that the term stores. Only the first is declared.
class ExtraEnergy : public staggered::Term {
 public:
  explicit ExtraEnergy(const Context& context)
      : kappa_(context.settings[kKappa]),
        root_kappa_(context.settings[kRootKappa]),
        well_(context.settings[kWell]) {
    if (root_kappa_ == 0 && well_ == 0) context.needs.contribute({.kappa = kappa_});
  }

  void add_stored_energy(staggered::StoredEnergy& energy) const override {
    energy.add([*this](auto cell) {
      const auto root = [](auto one) { return 2.0 * sqrt(one(kDensity)); };
      const auto of = [&](auto quantity) {
        const auto slope = [&](auto face) { return face.gradient_within(quantity); };
        const auto square = [&](auto face) { return slope(face) * slope(face); };
        return staggered::Stored{0.5 * cell.sum([&](auto d) { return cell.mean(d, square); }),
                                 -cell.divergence(slope)};
      };
      const auto plain = of(kDensity);
      const auto rooted = of(root);
      const Pack x = cell.position(0) / 5e-6;
      const Pack potential = well_ * (x * x + cell.position(1) / 5e-6);
      return staggered::Stored{
          kappa_ * plain.energy + root_kappa_ * rooted.energy + potential * cell(kDensity),
          kappa_ * plain.chemical_potential +
              root_kappa_ * rooted.chemical_potential / sqrt(cell(kDensity)) + potential};
    });
  }

 private:
  double kappa_;
  double root_kappa_;
  double well_;
};

/// Stands in for korteweg, with the fluid's own κ.
class OwnCapillarity : public staggered::Term {
 public:
  static constexpr TermRoles kRoles = {.capillarity = true};

  explicit OwnCapillarity(const Context& context) : kappa_(context.fluid.kappa) {}

  void add_stored_energy(staggered::StoredEnergy& energy) const override {
    energy.add([kappa = kappa_](auto cell) {
      const auto slope = [](auto face) { return face.gradient_within(kDensity); };
      const auto square = [&](auto face) { return slope(face) * slope(face); };
      return staggered::Stored{kappa / 2 * cell.sum([&](auto d) { return cell.mean(d, square); }),
                               -kappa * cell.divergence(slope)};
    });
  }

 private:
  double kappa_;
};

const Registration<staggered::Term, ExtraEnergy> kExtraEnergy{"extra_energy", "for tests"};
const Registration<staggered::Term, OwnCapillarity> kOwnCapillarity{"own_capillarity", "for tests"};

}  // namespace
