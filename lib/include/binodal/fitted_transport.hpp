// A transport law that was fitted to data. A run that starts beyond them brings a warning.
#pragma once

#include <binodal/fluid.hpp>

namespace binodal {

class FittedTransportLaw : public TransportLaw {
 public:
  struct States {
    double least_temperature;
    double greatest_temperature;
    double greatest_density;
  };

  /// The states that the data cover.
  [[nodiscard]] virtual States fitted_states() const = 0;
};

}  // namespace binodal
