// Adaptive multilevel splitting of whole noise histories (Au and Beck, Probab. Eng. Mech. 16, 263;
// Cérou, Del Moral, Furon and Guyader, Stat. Comput. 22, 795).
//
// At each level, the paths that have come furthest are copied in place of the others. A copy gets
// new noise from where it passes the level, as usual. It also gets new noise in a few of its
// earlier steps, and is kept only if it still passes. That lets the sound and heat that converge on
// a nucleus build up, though no coordinate sees them.
#pragma once

#include "study/splitting/propagator.hpp"
#include "study/splitting/stages.hpp"

namespace binodal::splitting {

struct Path {
  NoiseHistory noise;
  Count ancestor;  ///< the first path that it descends from
  // The branches that made its stored states:
  Count root;
  Count core;
  Outcome outcome;
};

/// One line of the record.
struct Level {
  double progress;     ///< infinite for the event
  double crossing;     ///< the fraction of the paths that pass it
  double probability;  ///< of passing it, for a window of the steady state
  double ancestors;    ///< of those that pass, by effective number
  double steps;        ///< all that have been taken so far
  // Of the moves that then made the copies:
  double core_acceptance = NAN;
  double tail_acceptance = NAN;
};

/// Equal on all ranks. Every call that is not const is collective over them all.
class Population {
 public:
  /// Settles the fluid, and runs the first paths.
  Population(Propagator& propagator, Stages& stages);

  /// Sets the next level, and copies the paths that pass it. Returns false if that was the event.
  bool pass_next_level();

  [[nodiscard]] const std::vector<Path>& paths() const { return paths_; }
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
  /// The outcomes of the first paths, in chains of kChain.
  [[nodiscard]] const std::vector<Outcome>& first_outcomes() const { return first_outcomes_; }
  [[nodiscard]] double basin() const { return basin_; }
  /// The fraction of the moves that became unphysical, summed over the levels.
  [[nodiscard]] double unphysical() const { return unphysical_; }

 private:
  /// A path that has passed the level, and the moves that make its copies one after another.
  struct Family {
    Path parent;
    std::vector<Move> moves;
  };

  void settle();
  [[nodiscard]] Count first_root(Count chain, Count attempt) const;
  std::vector<Outcome> run_chain(Count chain);
  void begin_paths();
  [[nodiscard]] double next_level() const;
  [[nodiscard]] std::vector<Family> plan_families(const std::vector<Path>& survivors) const;
  std::vector<Outcome> try_moves(Family family, double level);
  void adopt(const std::vector<Family>& families, const std::vector<Stages::Numbers>& results);
  [[nodiscard]] Count branch(Count stage, Count slot, Count move = 0) const;

  Propagator& propagator_;
  Stages& stages_;
  const Plan& plan_;
  Count seed_;
  Count moves_;
  std::vector<Count> settled_;  ///< the branch of each chain's first root
  double basin_ = 0;
  std::vector<Outcome> first_outcomes_;
  std::vector<Path> paths_;
  std::vector<Level> levels_;
  // The fractions of the steps that a move changes:
  double core_fraction_ = 0.2;
  double tail_fraction_ = 1;
  double steps_ = 0;
  double unphysical_ = 0;
};

}  // namespace binodal::splitting
