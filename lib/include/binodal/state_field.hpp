// Fields that a term of the staggered scheme adds to the state. The engine steps them, exchanges
// them between ranks, checks them, and writes them to snapshots and checkpoints.
#pragma once

#include <binodal/grid.hpp>
#include <functional>
#include <string>

namespace binodal::staggered {

/// A field on faces, or a vector in cells, has a number for each axis, and one on edges a number
/// for each pair of axes.
enum class FieldPlace { kCell, kFace, kEdge, kCellVector };

/// The fluid at one point.
struct LocalState {
  Vector3 position;
  double density;
  double temperature;
};

struct FieldDeclaration {
  std::string name;  ///< in the files: lower-case letters, digits and underscores
  std::string unit;  ///< in CGS, as "g/cm^3"
  /// A conserved field is an amount per volume. It has fluxes, and its total is in history.csv.
  /// Any other has only sources, lives on walls too, and is in snapshots only on request. Neither
  /// one on edges nor a vector in cells can be conserved.
  bool conserved = true;
  /// Its first value, unless initial.file has one; by default zero. It may throw InputError.
  std::function<double(const LocalState&)> initial = {};
  /// Its value in the reservoir beyond a side, whose centre is the position. Without this, a
  /// conserved field in cells refuses open sides.
  std::function<double(const LocalState&)> in_reservoir = {};
  /// What a value adds to the entropy per volume, for history.csv.
  std::function<double(double)> entropy = {};
};

/// What Needs gives for a declaration. A kernel reads it where it lies, as it does kDensity.
template <FieldPlace Place>
struct StateField {
  int slot;  ///< of its first component, among the fields that kernels read
  int row;   ///< likewise in the state
  bool conserved;
};
using CellField = StateField<FieldPlace::kCell>;
using CellVectorField = StateField<FieldPlace::kCellVector>;
using FaceField = StateField<FieldPlace::kFace>;
using EdgeField = StateField<FieldPlace::kEdge>;

}  // namespace binodal::staggered
