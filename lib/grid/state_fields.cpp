#include "grid/state_fields.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <bit>

namespace binodal {
namespace {

using staggered::FieldPlace;

bool is_plain_name(const std::string& name) {
  return !name.empty() && name[0] >= 'a' && name[0] <= 'z' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

/// Whether snapshots, history.csv or their readers have it already.
bool is_reserved_name(const std::string& name) {
  for (const std::string start : {"face", "edge", "velocity", "momentum", "density", "temperature",
                                  "pressure", "speed", "x", "y", "z"}) {
    if (name == start || name.starts_with(start + "_")) return true;
  }
  return std::ranges::count(
             std::array<std::string, 8>{"solid", "step", "time", "dt", "mass", "entropy",
                                        "kinetic_energy", "gradient_energy"},
             name) > 0;
}

}  // namespace

std::string StateFields::Entry::dataset() const {
  return std::array{"", "face_", "edge_"}[std::popcount(between)] + name;
}

StateFields::StateFields(const Grid& grid) : dimension_(grid.dimension) {
  const auto slot = [&](int field) { return slot_of_flow_field(dimension_, field); };
  append({"density", "g/cm^3"}, FieldPlace::kCell, slot(kDensity));
  append({"momentum", "g/(cm^2 s)"}, FieldPlace::kFace, slot(momentum(0)));
  append({"energy", "erg/cm^3"}, FieldPlace::kCell, slot(energy(dimension_)));
  if (grid.staggered) return;
  for (Entry& entry : entries_) entry.between = 0;
}

void StateFields::add(const staggered::FieldDeclaration& declaration, FieldPlace place,
                      Field first_slot) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError("it declares a field '" + declaration.name + "', " + reason);
  };
  if (!is_plain_name(declaration.name)) {
    refuse("whose name must be of lower-case letters, digits and underscores");
  }
  const auto before = std::ssize(entries_);
  append(declaration, place, first_slot);
  const auto clashes = [&](const Entry& old) {
    return old.declaration.name == declaration.name ||
           std::any_of(begin() + before, end(),
                       [&](const Entry& entry) { return entry.name == old.name; });
  };
  if (is_reserved_name(declaration.name) || std::any_of(begin(), begin() + before, clashes)) {
    refuse("and that name is taken");
  }
  if (declaration.conserved && place != FieldPlace::kCell && place != FieldPlace::kFace) {
    refuse("which can be conserved only as a number in cells or on faces");
  }
}

bool StateFields::reaches_walls() const {
  return std::ranges::any_of(added(), [](const Entry& field) { return field.between != 0; });
}

// Counting up gives the order x, y, z, and xy, xz, yz.
void StateFields::append(const staggered::FieldDeclaration& declaration, FieldPlace place,
                         Field first_slot) {
  const int axes_of_each = place == FieldPlace::kCell ? 0 : place == FieldPlace::kEdge ? 2 : 1;
  for (unsigned axes = 0; axes < 1U << dimension_; ++axes) {
    if (std::popcount(axes) != axes_of_each) continue;
    std::string name = declaration.name + (axes == 0 ? "" : "_");
    for (int axis = 0; axis < dimension_; ++axis) {
      if ((axes >> axis & 1) != 0) name += kAxisNames[axis];
    }
    const unsigned between = place == FieldPlace::kCellVector ? 0 : axes;
    entries_.push_back({declaration, name, between, {first_slot.slot++}});
  }
}

}  // namespace binodal
