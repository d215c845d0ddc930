#include "rhs/term_set.hpp"

#include <algorithm>
#include <binodal/error.hpp>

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

void add_terms_with_given_settings(Settings& settings) {
  if (settings.is_given(kTerms.name())) return;
  std::vector<std::string> names = settings[kTerms];
  const std::vector<std::string> registered = Registry<Term>::names();
  for (const auto& declared : declared_settings()) {
    const std::string section = declared.first.substr(0, declared.first.find('.'));
    if (settings.is_given(declared.first) && std::ranges::count(registered, section) == 1 &&
        std::ranges::count(names, section) == 0) {
      names.push_back(section);
      SettingsEditor::compute(settings, kTerms.name(), names);
    }
  }
}

/// FNV-1a, 32 bits.
std::uint32_t name_hash(const std::string& name) {
  std::uint32_t hash = 2166136261U;
  for (const char letter : name) hash = (hash ^ static_cast<unsigned char>(letter)) * 16777619U;
  return hash;
}

}  // namespace

TermSet::TermSet(const ModuleContext& context) : dimension_(context.grid.dimension) {
  add_terms_with_given_settings(context.settings);
  const std::vector<std::string> names = context.settings[kTerms];
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1) {
      context.settings.refuse(kTerms, name + " is named twice");
    }
    entries_.push_back({.name = name, .term = nullptr});
    entries_.back().term = Registry<Term>::create(name, {context, *this}, kTerms.name());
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
  for (int axis = 0; axis < dimension_; ++axis) add_channel(axis, variable);
  return noise;
}

FaceVectorNoise TermSet::face_noise(VelocityField variable) {
  const FaceVectorNoise noise{next_channel()};
  for (int axis = 0; axis < dimension_; ++axis) {
    for (int c = 0; c < dimension_; ++c) add_channel(axis, variable[c]);
  }
  return noise;
}

NodeNoise TermSet::node_noise() {
  const NodeNoise noise{next_channel()};
  add_channel(NoiseChannel::kOnNodes, kPressure);
  return noise;
}

void TermSet::conserve_stored_energy() { entries_.back().stored_energy_is_conserved = true; }

void TermSet::add_channel(int axis, Field variable) {
  const std::uint32_t term = name_hash(entries_.back().name);
  const bool continues = !channels_.empty() && channels_.back().term == term;
  channels_.push_back({term, continues ? channels_.back().number + 1 : 0, axis, variable});
}

}  // namespace binodal
