// Fields of one number a cell, and their algebra.
#pragma once

#include <binodal/error.hpp>
#include <binodal/pack.hpp>
#include <vector>
#include "base/reduce.hpp"

namespace binodal::barrier {

/// Over Grid::local, and padded to whole packs. It is zero in solid cells and in the padding.
using Values = std::vector<double>;

/// Sets each pack of `result` to formula(the same packs of `inputs`).
template <class Formula, class... Inputs>
void assign(Values& result, Formula formula, const Inputs&... inputs) {
  double* to = result.data();
  [&](const auto*... from) {
    for (std::size_t i = 0, size = result.size(); i < size; i += kLanes) {
      store(to + i, formula(load(from + i)...));
    }
  }(inputs.data()...);
}

/// y += a x
inline void add(Values& y, double a, const Values& x) {
  assign(
      y, [a](Pack old, Pack more) { return old + a * more; }, y, x);
}

/// y + a x
inline Values plus(Values y, double a, const Values& x) {
  add(y, a, x);
  return y;
}

inline void scale(Values& x, double factor) {
  assign(
      x, [factor](Pack old) { return factor * old; }, x);
}

/// Cell by cell.
inline Values product(Values x, const Values& y) {
  assign(
      x, [](Pack a, Pack b) { return a * b; }, x, y);
  return x;
}

/// What takes all ranks. Every call is collective.
class Space {
 public:
  explicit Space(MPI_Comm comm) : comm_(comm) {}

  [[nodiscard]] double sum(double own) const { return reduced(own, MPI_SUM); }
  [[nodiscard]] double most(double own) const { return reduced(own, MPI_MAX); }
  void reduce(std::vector<double>& own, MPI_Op operation) const {
    all_reduce(own, operation, comm_);
  }

  [[nodiscard]] double dot(const Values& x, const Values& y) const {
    Pack sums = {};
    for (std::size_t i = 0; i < x.size(); i += kLanes) sums += load(&x[i]) * load(&y[i]);
    double own = 0;
    for (int lane = 0; lane < kLanes; ++lane) own += sums[lane];
    return sum(own);
  }
  [[nodiscard]] double norm(const Values& x) const { return std::sqrt(dot(x, x)); }
  [[nodiscard]] double distance(const Values& x, const Values& y) const {
    return norm(plus(x, -1, y));
  }
  [[nodiscard]] double largest(const Values& x) const {
    double own = 0;
    for (const double value : x) own = std::max(own, std::abs(value));
    return most(own);
  }
  /// Returns the norm that it had.
  double normalise(Values& x) const {
    const double length = norm(x);
    if (length > 0) scale(x, 1 / length);
    return length;
  }

  /// Takes out its parts along an orthonormal basis.
  void project(Values& x, const std::vector<Values>& basis) const {
    for (const Values& unit : basis) add(x, -dot(x, unit), unit);
  }
  /// Adds a direction to an orthonormal basis, unless that spans it already.
  bool extend(std::vector<Values>& basis, Values direction) const {
    normalise(direction);
    project(direction, basis);
    if (normalise(direction) < 1e-6) return false;
    project(direction, basis);
    basis.push_back(std::move(direction));
    return true;
  }

 private:
  [[nodiscard]] double reduced(double own, MPI_Op operation) const {
    return all_reduced(own, operation, comm_);
  }

  MPI_Comm comm_;
};

}  // namespace binodal::barrier
