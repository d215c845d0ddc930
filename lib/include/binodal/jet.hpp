// Forward automatic differentiation, to second order in two variables. Once a formula is inlined,
// the compiler drops the derivatives that its caller does not read.
#pragma once

#include <binodal/equation_of_state.hpp>
#include <binodal/functions.hpp>

namespace binodal {

/// A double or a Pack, and its derivatives by x and y.
template <class Real>
struct Jet {
  Real value = {};
  Real x = {};
  Real y = {};
  Real xx = {};
  Real xy = {};
  Real yy = {};

  friend Jet operator+(const Jet& a, const Jet& b) {
    return {a.value + b.value, a.x + b.x, a.y + b.y, a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
  }
  friend Jet operator-(const Jet& a, const Jet& b) {
    return {a.value - b.value, a.x - b.x, a.y - b.y, a.xx - b.xx, a.xy - b.xy, a.yy - b.yy};
  }
  friend Jet operator*(const Jet& a, const Jet& b) {
    return {a.value * b.value,
            a.x * b.value + a.value * b.x,
            a.y * b.value + a.value * b.y,
            a.xx * b.value + (a.x + a.x) * b.x + a.value * b.xx,
            a.xy * b.value + a.x * b.y + a.y * b.x + a.value * b.xy,
            a.yy * b.value + (a.y + a.y) * b.y + a.value * b.yy};
  }
  friend Jet operator+(const Jet& a, double b) { return {a.value + b, a.x, a.y, a.xx, a.xy, a.yy}; }
  friend Jet operator*(const Jet& a, double b) {
    return {a.value * b, a.x * b, a.y * b, a.xx * b, a.xy * b, a.yy * b};
  }

  friend Jet operator-(const Jet& a) { return {-a.value, -a.x, -a.y, -a.xx, -a.xy, -a.yy}; }
  friend Jet operator+(double a, const Jet& b) { return b + a; }
  friend Jet operator-(const Jet& a, double b) { return a + -b; }
  friend Jet operator-(double a, const Jet& b) { return -b + a; }
  friend Jet operator*(double a, const Jet& b) { return b * a; }
  friend Jet operator/(const Jet& a, const Jet& b) { return a * reciprocal(b); }
  friend Jet operator/(const Jet& a, double b) { return a * (1 / b); }
  friend Jet operator/(double a, const Jet& b) { return a * reciprocal(b); }
  Jet& operator+=(const Jet& other) { return *this = *this + other; }
  Jet& operator-=(const Jet& other) { return *this = *this - other; }
  Jet& operator*=(const Jet& other) { return *this = *this * other; }
};

/// f(a), from f and its first two derivatives at a.value. It adds any other function.
template <class Real>
Jet<Real> chain(const Jet<Real>& a, Real f, Real slope, Real curvature) {
  return {f,
          slope * a.x,
          slope * a.y,
          slope * a.xx + curvature * (a.x * a.x),
          slope * a.xy + curvature * (a.x * a.y),
          slope * a.yy + curvature * (a.y * a.y)};
}

template <class Real>
Jet<Real> reciprocal(const Jet<Real>& a) {
  const Real f = 1.0 / a.value;
  return chain(a, f, -(f * f), (f + f) * (f * f));
}

template <class Real>
Jet<Real> sqrt(const Jet<Real>& a) {
  const Real f = sqrt(a.value);
  const Real inverse = 1.0 / a.value;
  return chain(a, f, 0.5 * f * inverse, -0.25 * f * (inverse * inverse));
}

template <class Real>
Jet<Real> exp(const Jet<Real>& a) {
  const Real f = exp(a.value);
  return chain(a, f, f, f);
}

template <class Real>
Jet<Real> log(const Jet<Real>& a) {
  const Real inverse = 1.0 / a.value;
  return chain(a, log(a.value), inverse, -(inverse * inverse));
}

/// Of a positive number.
template <class Real>
Jet<Real> pow(const Jet<Real>& a, double exponent) {
  return exp(exponent * log(a));
}
using std::pow;

/// c[0] + c[1] a + c[2] a² + ..., several times faster than by products of jets.
template <std::size_t kSize, class Real>
Jet<Real> polynomial(const std::array<double, kSize>& c, Jet<Real> a) {
  static_assert(kSize > 2);
  Real half_curvature = c[kSize - 1] - Real{};
  Real f = half_curvature * a.value + c[kSize - 2];
  Real slope = half_curvature * a.value + f;
  f = f * a.value + c[kSize - 3];
#pragma GCC unroll 16
  for (std::size_t i = kSize - 3; i > 0; --i) {
    half_curvature = half_curvature * a.value + slope;
    slope = slope * a.value + f;
    f = f * a.value + c[i - 1];
  }
  return chain(a, f, slope, half_curvature + half_curvature);
}

}  // namespace binodal
