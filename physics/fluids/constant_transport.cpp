// Viscosities and a conductivity that are the same in every state.
#include <algorithm>
#include <binodal/fluid.hpp>

namespace binodal {
namespace {

class ConstantTransport final : public TransportLaw {
 public:
  explicit ConstantTransport(const Context& context) : values_(context.reference) {}

  [[nodiscard]] std::optional<TransportCoefficients<double>> uniform() const override {
    return values_;
  }

  void evaluate(int count, const double* /*density*/, const double* /*temperature*/,
                const TransportCoefficients<double*>& result) const override {
    std::fill_n(result.shear_viscosity, count, values_.shear_viscosity);
    std::fill_n(result.bulk_viscosity, count, values_.bulk_viscosity);
    std::fill_n(result.conductivity, count, values_.conductivity);
  }

 private:
  TransportCoefficients<double> values_;
};

const Registration<TransportLaw, ConstantTransport> kConstant{
    "constant", "The viscosities and the conductivity are the same in every state."};

}  // namespace
}  // namespace binodal
