// The walls' temperatures and heat fluxes, at the places where this rank needs them.
#pragma once

#include <cmath>
#include <vector>

#include "grid/walls.hpp"
#include "rhs/model.hpp"

namespace binodal::staggered {

class WallValues {
 public:
  explicit WallValues(const Model& model);

  /// The index of a surface's Heating at a position. Call it before all the rest.
  int add(int surface, const Vector3& position);

  /// Throws InputError if a formula gives an impossible value at one of these times. Collective,
  /// unless the values are known.
  void check(std::initializer_list<double> times);
  /// Chooses the time of operator[], until the next check().
  void set_time(double time) { current_ = at(time).values.data(); }
  [[nodiscard]] bool has_time() const { return current_ != nullptr; }
  double operator[](int index) const { return current_[index]; }

 private:
  struct Place {
    const Heating* heating;
    Vector3 position;
    bool changes;  ///< with time
  };
  struct Moment {
    double time = NAN;
    bool checked = false;
    std::vector<double> values;
  };

  Moment& at(double time);
  void refuse_impossible(const Moment& moment) const;

  const Grid& grid_;
  const WallRules& rules_;
  const EquationOfState& eos_;
  bool any_changes_ = false;
  std::array<bool, kSurfaces> is_uniform_ = {};
  std::array<bool, kSurfaces> changes_ = {};
  std::array<int, kSurfaces> last_index_ = {};
  std::vector<Place> places_;
  std::array<Moment, 3> moments_;  ///< a step's start, middle and end
  const double* current_ = nullptr;
};

}  // namespace binodal::staggered
