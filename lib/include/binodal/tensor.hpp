// Vectors and tensors of packs, so that a flux reads like its equation in any dimension.
#pragma once

#include <array>
#include <binodal/single_pack.hpp>
#include <concepts>
#include <utility>

namespace binodal {

/// N packs, or N vectors.
template <class Element, int N>
struct Components {
  std::array<Element, N> values;

  constexpr Element& operator[](int i) { return values[i]; }
  constexpr const Element& operator[](int i) const { return values[i]; }
};

template <int D, class P = Pack>
using Vector = Components<P, D>;
/// tensor[d][c] acts on a face of normal d, in the direction c.
template <int D, class P = Pack>
using Tensor = Components<Vector<D, P>, D>;

template <class T>
concept Scalar = std::same_as<T, Pack> || std::same_as<T, SinglePack> || std::same_as<T, double>;

/// {element(0), ..., element(N − 1)}, unrolled.
template <int N, class Function>
auto components(Function element) {
  return [&]<int... I>(std::integer_sequence<int, I...>) {
    return Components<decltype(element(0)), N>{{element(I)...}};
  }
  (std::make_integer_sequence<int, N>());
}

/// element(0) + ... + element(N − 1), unrolled. Long sums go by halves, which can overlap in time.
template <int N, int First = 0, class Function>
auto sum_over(Function element) {
  if constexpr (N == 1) {
    return element(First);
  } else {
    constexpr int kLeft = N < 4 ? N - 1 : N / 2;
    return sum_over<kLeft, First>(element) + sum_over<N - kLeft, First + kLeft>(element);
  }
}

template <class E, int N>
Components<E, N> operator+(const Components<E, N>& a, const Components<E, N>& b) {
  return components<N>([&](int i) { return a[i] + b[i]; });
}
template <class E, int N>
Components<E, N> operator-(const Components<E, N>& a, const Components<E, N>& b) {
  return components<N>([&](int i) { return a[i] - b[i]; });
}
template <Scalar S, class E, int N>
Components<E, N> operator*(S factor, const Components<E, N>& a) {
  return components<N>([&](int i) { return factor * a[i]; });
}

template <int D, class P = Pack>
P dot(const Vector<D, P>& a, const Vector<D, P>& b) {
  return sum_over<D>([&](int c) { return a[c] * b[c]; });
}
template <int D, class P = Pack>
Tensor<D, P> outer(const Vector<D, P>& a, const Vector<D, P>& b) {
  return components<D>([&](int d) { return a[d] * b; });
}
/// factor × a ⊗ a, which is symmetric to the bit.
template <Scalar S, int D, class P = Pack>
Tensor<D, P> outer_square(S factor, const Vector<D, P>& a) {
  return components<D>([&](int d) {
    return components<D>([&](int c) { return factor * a[c < d ? c : d] * a[c < d ? d : c]; });
  });
}
template <int D, class P = Pack>
P trace(const Tensor<D, P>& a) {
  return sum_over<D>([&](int d) { return a[d][d]; });
}

/// A multiple of the identity, to add to a tensor.
struct Isotropic {
  Pack value;
};
struct SingleIsotropic {
  SinglePack value;
};
inline Isotropic times_identity(Pack value) { return {value}; }
inline SingleIsotropic times_identity(SinglePack value) { return {value}; }

template <int D, class P>
Tensor<D, P> operator+(const Tensor<D, P>& a, decltype(times_identity(P())) b) {
  return components<D>([&](int d) {
    return components<D>([&](int c) { return c == d ? a[d][c] + b.value : a[d][c]; });
  });
}

/// A flux or a source of the conserved fields ρ, ρv and ρE.
template <int D, class P = Pack>
struct Conserved {
  P mass;
  Vector<D, P> momentum;
  P energy;
};
template <int D, class P>
Conserved(std::type_identity_t<P>, Vector<D, P>, std::type_identity_t<P>) -> Conserved<D, P>;

}  // namespace binodal
