// Vectors and tensors of packs, so that a flux reads like its equation in any dimension.
#pragma once

#include <array>
#include <binodal/pack.hpp>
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

template <int D>
using Vector = Components<Pack, D>;
/// tensor[d][c] acts on a face of normal d, in the direction c.
template <int D>
using Tensor = Components<Vector<D>, D>;

template <class T>
concept Scalar = std::same_as<T, Pack> || std::same_as<T, double>;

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

template <int D>
Pack dot(const Vector<D>& a, const Vector<D>& b) {
  return sum_over<D>([&](int c) { return a[c] * b[c]; });
}
template <int D>
Tensor<D> outer(const Vector<D>& a, const Vector<D>& b) {
  return components<D>([&](int d) { return a[d] * b; });
}
/// factor × a ⊗ a, which is symmetric to the bit.
template <Scalar S, int D>
Tensor<D> outer_square(S factor, const Vector<D>& a) {
  return components<D>([&](int d) {
    return components<D>([&](int c) { return factor * a[c < d ? c : d] * a[c < d ? d : c]; });
  });
}
template <int D>
Pack trace(const Tensor<D>& a) {
  return sum_over<D>([&](int d) { return a[d][d]; });
}

/// A multiple of the identity, to add to a tensor.
struct Isotropic {
  Pack value;
};
template <int D>
Tensor<D> operator+(const Tensor<D>& a, Isotropic b) {
  return components<D>([&](int d) {
    return components<D>([&](int c) { return c == d ? a[d][c] + b.value : a[d][c]; });
  });
}

/// A flux or a source of the conserved fields ρ, ρv and ρE.
template <int D>
struct Conserved {
  Pack mass;
  Vector<D> momentum;
  Pack energy;
};
template <int D>
Conserved(Pack, Vector<D>, Pack) -> Conserved<D>;

}  // namespace binodal
