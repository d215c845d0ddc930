// The terms that physics.terms names, and what they need together.
#pragma once

#include <binodal/staggered_term.hpp>
#include <binodal/term.hpp>
#include <memory>
#include <string>
#include <vector>

#include "grid/state_fields.hpp"
#include "noise/channel.hpp"

namespace binodal {

/// The terms that either scheme has.
std::vector<std::string> term_names();
/// Unless physics.terms is given, adds to it each term that has been given a setting.
void add_terms_with_given_settings(Settings& settings);
bool has_staggered_only_term(const Settings& settings);

class TermSet final : private Needs, private staggered::Needs {
 public:
  struct Entry {
    std::string name;
    // The one of the grid's layout:
    std::unique_ptr<Term> term = {};
    std::unique_ptr<staggered::Term> staggered = {};
    bool stored_energy_is_conserved = false;
    std::optional<TermCoefficients> coefficients = {};

    [[nodiscard]] bool stores_energy() const;
    /// As a TermOf either scheme; null if it lacks that precision.
    template <class Form>
    [[nodiscard]] const Form* as() const {
      return term ? dynamic_cast<const Form*>(term.get())
                  : dynamic_cast<const Form*>(staggered.get());
    }
  };
  static constexpr int kFirstOwnField = kHeatCapacity.slot + 1;

  explicit TermSet(const ModuleContext& context);

  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }

  /// Each Entry::as<Form>().
  template <class Form>
  [[nodiscard]] std::vector<const Form*> as() const {
    std::vector<const Form*> forms;
    for (const Entry& entry : entries_) forms.push_back(entry.as<Form>());
    return forms;
  }

  /// Adds the coefficients that the terms have contributed to the fluid's, and warns of a term that
  /// may have expected a κ.
  void complete(Fluid& fluid, Settings& settings) const;

  [[nodiscard]] const StateFields& state_fields() const { return state_fields_; }
  [[nodiscard]] int width() const { return width_; }
  /// The built-in fields and the terms' own.
  [[nodiscard]] int field_count() const { return field_count_; }
  [[nodiscard]] const std::vector<NoiseChannel>& channels() const { return channels_; }
  /// The noise of the reservoirs at the ends of an axis.
  [[nodiscard]] int reservoir_channel(int axis) const { return reservoir_channels_[axis]; }
  [[nodiscard]] bool state_holds_stored_energy() const;

 private:
  void stencil_width(int cells) override;
  Field field() override;
  FaceNoise face_noise(Field variable) override;
  FaceVectorNoise face_noise(VelocityField variable) override;
  NodeNoise node_noise() override;
  void conserve_stored_energy() override;
  staggered::CellNoise cell_noise() override;
  staggered::CellNoise cell_source_noise() override;
  staggered::EdgeNoise edge_noise() override;
  staggered::CellField state_in_cells(const staggered::FieldDeclaration& declaration) override;
  staggered::CellVectorField vector_state_in_cells(
      const staggered::FieldDeclaration& declaration) override;
  staggered::FaceField state_on_faces(const staggered::FieldDeclaration& declaration) override;
  staggered::EdgeField state_on_edges(const staggered::FieldDeclaration& declaration) override;
  void contribute(const TermCoefficients& coefficients) override;

  void add(const std::string& name, const ModuleContext& context);
  template <staggered::FieldPlace Where>
  staggered::StateField<Where> add_to_state(const staggered::FieldDeclaration& declaration);
  void add_channel(NoiseChannel::Place place, unsigned between, Field variable);
  [[nodiscard]] int next_channel() const { return static_cast<int>(channels_.size()); }

  const Grid& grid_;
  int dimension_;
  StateFields state_fields_;
  std::vector<Entry> entries_;  ///< the last is the one being built
  int width_ = 1;
  int field_count_ = kFirstOwnField;
  std::vector<NoiseChannel> channels_;
  std::array<int, 3> reservoir_channels_ = {};
};

}  // namespace binodal
