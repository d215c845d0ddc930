#include "rhs/term_set.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "fluid/kappa_law.hpp"
#include "fluid/term_roles.hpp"
#include "rhs/lag.hpp"
#include "settings/catalogue.hpp"
#include "settings/editor.hpp"

namespace binodal {
namespace {

const Setting<std::vector<std::string>> kTerms{{
    .name = "physics.terms",
    .help = "The terms of the right-hand side. Unless this is given, any other term joins them "
            "when one of its settings is given, as gravity does with gravity.acceleration.",
    .fallback = "euler viscous heat korteweg",
}};

using Place = NoiseChannel::Place;

template <class Kind>
bool has_form(const std::string& name) {
  return std::ranges::count(Registry<Kind>::names(), name) > 0;
}

/// FNV-1a, 32 bits.
std::uint32_t name_hash(const std::string& name) {
  std::uint32_t hash = 2166136261U;
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
  return hash;
}

}  // namespace

std::vector<std::string> term_names() {
  std::vector<std::string> names;
  std::ranges::set_union(Registry<Term>::names(), Registry<staggered::Term>::names(),
                         std::back_inserter(names));
  return names;
}

void add_terms_with_given_settings(Settings& settings) {
  if (settings.is_given(kTerms.name())) return;
  std::vector<std::string> names = settings[kTerms];
  const std::vector<std::string> registered = term_names();
  for (const auto& declared : declared_settings()) {
    const std::string section = declared.first.substr(0, declared.first.find('.'));
    if (settings.is_given(declared.first) && std::ranges::count(registered, section) == 1 &&
        std::ranges::count(names, section) == 0) {
      names.push_back(section);
      SettingsEditor::compute(settings, kTerms.name(), names);
    }
  }
}

bool has_staggered_only_term(const Settings& settings) {
  return std::ranges::any_of(settings[kTerms], [](const std::string& name) {
    return has_form<staggered::Term>(name) && !has_form<Term>(name);
  });
}

TermSet::TermSet(const ModuleContext& context)
    : grid_(context.grid), dimension_(grid_.dimension), state_fields_(grid_) {
  if (context.grid.staggered) {
    width_ = 3;
    field_count_ = staggered::detail::kBuiltInFields;
  }
  const std::vector<std::string> names = context.settings[kTerms];
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1) {
      context.settings.refuse(kTerms, name + " is named twice");
    }
    add(name, context);
  }
  std::uint32_t number = 0;
  for (int axis = 0; axis < dimension_; ++axis) {
    if (!context.grid.open[axis][kLow] && !context.grid.open[axis][kHigh]) continue;
    reservoir_channels_[axis] = next_channel();
    channels_.push_back(
        {name_hash("reservoir.impedance"), number++, Place::kCells, 0, kPressure, axis});
  }
}

void TermSet::add(const std::string& name, const ModuleContext& context) {
  const bool on_faces = context.grid.staggered;
  if (has_form<Term>(name) != has_form<staggered::Term>(name) && has_form<Term>(name) == on_faces) {
    context.settings.refuse("grid.layout", "the term " + name + " has no " +
                                               (on_faces ? "staggered" : "collocated") + " form");
  }
  Entry& entry = entries_.emplace_back(Entry{name});
  const auto lagged_form = context.fluid.terms.lag_speed > 0 ? lagged_form_of(name) : nullptr;
  if (lagged_form != nullptr) {
    entry.staggered = lagged_form({context, *this});
  } else if (on_faces) {
    entry.staggered = Registry<staggered::Term>::create(name, {context, *this}, kTerms.name());
  } else {
    entry.term = Registry<Term>::create(name, {context, *this}, kTerms.name());
  }
}

// A term that is asked about no cells still marks the sum as begun.
bool TermSet::Entry::stores_energy() const {
  double nothing = 0;
  const detail::Batch<double> no_cells = {.fields = &nothing};
  detail::Sum<double> sum = {&nothing, 1};
  if (staggered) {
    staggered::StoredEnergy energy(no_cells, sum);
    staggered->add_stored_energy(energy);
  } else {
    StoredEnergy energy(no_cells, sum);
    term->add_stored_energy(energy);
  }
  return !sum.empty;
}

void TermSet::complete(Fluid& fluid, Settings& settings) const {
  TermContributions& all = fluid.terms;
  for (const Entry& entry : entries_) {
    const std::optional<TermRoles> roles = roles_of(entry.name);
    const TermCoefficients own = entry.coefficients.value_or(TermCoefficients());
    const bool has_kappa = (roles && roles->capillarity) || own.kappa != 0;
    const bool has_other_energy = entry.stores_energy() && !has_kappa;
    const bool declares = roles || entry.coefficients;
    std::erase(all.undeclared, entry.name);
    if (!declares || has_other_energy) all.undeclared.push_back(entry.name);
    if (has_other_energy && !declares && !all.roles.capillarity) {
      settings.warn(kTerms.name(), "the term " + entry.name +
                                       " stores an energy, and the fluid's kappa is zero for it. "
                                       "If it needs that, give it kRoles = {.capillarity = true}");
    }
    if (fluid.kappa_law && has_kappa && (own.kappa != 0 || !(roles && roles->kappa_law))) {
      settings.refuse(varying_kappa_setting(settings),
                      "the term " + entry.name + " has a gradient energy with a constant kappa");
    }
    fluid.kappa += own.kappa;
    if (own.stress_lag) all.stress_lag = own.stress_lag;
    if (own.heat_lag) all.heat_lag = own.heat_lag;
    if (own.transport) all.own_transport.push_back(own.transport);
    if (own.acceleration == Vector3{}) continue;
    for (int axis = 0; axis < dimension_; ++axis) all.acceleration[axis] += own.acceleration[axis];
    all.acceleration_setting = find_setting(own.setting) != nullptr ? own.setting : kTerms.name();
  }
}

bool TermSet::state_holds_stored_energy() const {
  return std::any_of(begin(), end(),
                     [](const Entry& entry) { return entry.stored_energy_is_conserved; });
}

void TermSet::stencil_width(int cells) {
  if (cells > kMaxStencilWidth) {
    throw Error("the term " + entries_.back().name + " asks for a stencil width of " +
                std::to_string(cells) + "; the most is " + std::to_string(kMaxStencilWidth));
  }
  width_ = std::max(width_, cells);
}

Field TermSet::field() { return {field_count_++}; }

FaceNoise TermSet::face_noise(Field variable) {
  const FaceNoise noise{next_channel()};
  for (int axis = 0; axis < dimension_; ++axis) add_channel(Place::kFaces, 1U << axis, variable);
  return noise;
}

FaceVectorNoise TermSet::face_noise(VelocityField variable) {
  const FaceVectorNoise noise{next_channel()};
  for (int axis = 0; axis < dimension_; ++axis) {
    for (int c = 0; c < dimension_; ++c) add_channel(Place::kFaces, 1U << axis, variable[c]);
  }
  return noise;
}

NodeNoise TermSet::node_noise() {
  const NodeNoise noise{next_channel()};
  add_channel(Place::kNodes, 7, kPressure);
  return noise;
}

void TermSet::conserve_stored_energy() { entries_.back().stored_energy_is_conserved = true; }

staggered::CellNoise TermSet::cell_noise() {
  const staggered::CellNoise noise{next_channel()};
  for (int axis = 0; axis < dimension_; ++axis) add_channel(Place::kCells, 0, kPressure);
  return noise;
}

staggered::CellNoise TermSet::cell_source_noise() {
  const staggered::CellNoise noise{next_channel()};
  for (int axis = 0; axis < dimension_; ++axis) add_channel(Place::kCellSources, 0, kPressure);
  return noise;
}

staggered::EdgeNoise TermSet::edge_noise() {
  const staggered::EdgeNoise noise{next_channel()};
  for (int b = 1; b < dimension_; ++b) {
    for (int a = 0; a < b; ++a) add_channel(Place::kEdges, 1U << a | 1U << b, kPressure);
  }
  return noise;
}

template <staggered::FieldPlace Where>
staggered::StateField<Where> TermSet::add_to_state(const staggered::FieldDeclaration& declaration) {
  const std::string term = "the term " + entries_.back().name;
  if (Where == staggered::FieldPlace::kCell && declaration.conserved && !declaration.in_reservoir &&
      grid_.has_openings()) {
    throw InputError(term + " cannot have open sides: it does not say how much " +
                     declaration.name + " a reservoir holds");
  }
  const staggered::StateField<Where> field = {field_count_, state_fields_.count(),
                                              declaration.conserved};
  try {
    state_fields_.add(declaration, Where, {field.slot});
  } catch (const InputError& error) {
    throw InputError(term + " cannot be used: " + error.what());
  }
  field_count_ += state_fields_.count() - field.row;
  return field;
}

staggered::CellField TermSet::state_in_cells(const staggered::FieldDeclaration& declaration) {
  return add_to_state<staggered::FieldPlace::kCell>(declaration);
}

staggered::CellVectorField TermSet::vector_state_in_cells(
    const staggered::FieldDeclaration& declaration) {
  return add_to_state<staggered::FieldPlace::kCellVector>(declaration);
}

staggered::FaceField TermSet::state_on_faces(const staggered::FieldDeclaration& declaration) {
  return add_to_state<staggered::FieldPlace::kFace>(declaration);
}

staggered::EdgeField TermSet::state_on_edges(const staggered::FieldDeclaration& declaration) {
  return add_to_state<staggered::FieldPlace::kEdge>(declaration);
}

void TermSet::contribute(const TermCoefficients& coefficients) {
  if (std::exchange(entries_.back().coefficients, coefficients)) {
    throw Error("the term " + entries_.back().name + " contributes its coefficients twice");
  }
}

// Channels 2n and 2n + 1 are drawn together, so both are of cells, which lead the pass, or
// neither.
void TermSet::add_channel(Place place, unsigned between, Field variable) {
  const std::uint32_t term = name_hash(entries_.back().name);
  std::uint32_t number = 0;
  if (!channels_.empty() && channels_.back().term == term) {
    number = channels_.back().number + 1;
    if ((place == Place::kCells) != (channels_.back().place == Place::kCells)) number += number % 2;
  }
  channels_.push_back({term, number, place, between, variable});
}

}  // namespace binodal
