#include "study/splitting/population.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "base/text.hpp"
#include "study/splitting/rate_settings.hpp"

namespace binodal::splitting {
namespace {

constexpr Count kBranchesASlot = 16;
constexpr std::size_t kOutcomeSize = sizeof(Outcome) / sizeof(double);

Stages::Numbers packed(const std::vector<Outcome>& outcomes) {
  Stages::Numbers numbers(outcomes.size() * kOutcomeSize);
  std::memcpy(numbers.data(), outcomes.data(), outcomes.size() * sizeof(Outcome));
  return numbers;
}

std::vector<Outcome> unpacked(const Stages::Numbers& numbers) {
  std::vector<Outcome> outcomes(numbers.size() / kOutcomeSize);
  std::memcpy(static_cast<void*>(outcomes.data()), numbers.data(),
              outcomes.size() * sizeof(Outcome));
  return outcomes;
}

[[noreturn]] void refuse_frequent_event() {
  throw InputError("the event is not rare: it came in " + std::to_string(kBranchesASlot) +
                   " attempts out of as many, before the fluid had settled. An ensemble of "
                   "`binodal run` measures such a rate");
}

/// The first paths are a lead apart, and so nearly independent. Then the relative variance of the
/// sum of their descendants is Σ fraction² − 1/N (Chan and Lai, Ann. Stat. 41, 2877). This returns
/// its inverse.
double effective_ancestors(const std::vector<Path>& paths, Count first_paths) {
  std::map<Count, double> fractions;
  for (const Path& path : paths)
    fractions[path.ancestor] += 1.0 / static_cast<double>(paths.size());
  double squares = 0;
  for (const auto& [ancestor, fraction] : fractions) squares += fraction * fraction;
  const auto count = static_cast<double>(first_paths);
  return 1 / std::max((count * squares - 1) / (count - 1), 1 / (count * count));
}

struct Acceptance {
  double tried = 0;
  double accepted = 0;

  /// Steers `fraction` towards the acceptance at which a chain moves fastest, and returns that
  /// seen. The best fraction falls as one over the free energy that the paths have gained.
  double steer(double& fraction, double levels) const {
    constexpr double kBest = 0.45;
    fraction = std::min(1.0, fraction * (levels + 1) / (levels + 2) *
                                 std::exp(3 * (accepted - kBest * tried) / (tried + 8)));
    return accepted / tried;
  }
};

}  // namespace

Population::Population(Propagator& propagator, Stages& stages)
    : propagator_(propagator),
      stages_(stages),
      plan_(propagator.plan()),
      seed_(propagator.setup().settings.get<Count>("noise.seed")),
      moves_(propagator.setup().settings[kMoves]) {
  settle();
  begin_paths();
}

Count Population::branch(Count stage, Count slot, Count move) const {
  return 1 + (stage * plan_.paths + slot) * kBranchesASlot + move;
}

// A job gives its cost, its attempt, and the progress that it has seen in the steady state.
void Population::settle() {
  constexpr double kInBasin = 0.7;  // of the time
  const auto results = stages_.next(plan_.chains(), [&](Count chain) {
    const Count before = propagator_.steps();
    for (Count attempt = 0; attempt < kBranchesASlot; ++attempt) {
      std::optional<std::pair<State, std::vector<double>>> settled;
      try {
        settled = propagator_.settle({seed_, branch(0, chain, attempt)});
      } catch (const UnphysicalError&) {  // perhaps of a nucleus; the paths will count such
        if (attempt + 1 == kBranchesASlot) throw;
      }
      if (!settled) continue;
      auto& [state, seen] = *settled;
      state.write(stages_.state(branch(0, chain, attempt)), propagator_.setup());
      seen.insert(seen.begin(), {static_cast<double>(propagator_.steps() - before),
                                 static_cast<double>(attempt)});
      return seen;
    }
    refuse_frequent_event();
  });
  std::vector<double> seen;
  for (const Stages::Numbers& result : results) {
    steps_ += result.at(0);
    settled_.push_back(branch(0, std::ssize(settled_), std::llround(result.at(1))));
    seen.insert(seen.end(), result.begin() + 2, result.end());
  }
  std::ranges::sort(seen);
  basin_ = seen.at(static_cast<std::size_t>(kInBasin * static_cast<double>(seen.size())));
}

// A settled state may hold a nucleus that has yet to show, so a chain whose first path has an early
// event borrows another chain's.
Count Population::first_root(Count chain, Count attempt) const {
  return settled_[(chain + attempt) % plan_.chains()];
}

// One path's core is the next one's root. The rate is that of fluid which has not yet nucleated, so
// a path with an early event is drawn again.
std::vector<Outcome> Population::run_chain(Count chain) {
  std::optional<State> root;
  std::vector<Outcome> outcomes;
  const Count first = chain * kChain;
  for (Count slot = first, attempt = 0; slot < std::min(plan_.paths, first + kChain);) {
    if (attempt == kBranchesASlot) refuse_frequent_event();
    if (slot == first) root.emplace(stages_.state(first_root(chain, attempt)), propagator_.setup());
    const Count before = propagator_.steps();
    const NoiseHistory noise(seed_, branch(1, slot, attempt++));
    Outcome outcome = {.is_early = 1};
    try {
      std::optional<State> core = propagator_.run_tail(root.value(), noise);
      if (core) outcome = propagator_.follow(*core, noise, basin_);
      if (outcome.is_early == 0) root = std::move(core);
    } catch (const UnphysicalError&) {
      if (attempt == kBranchesASlot) throw;
      outcome.is_unphysical = 1;
    }
    outcome.steps = static_cast<double>(propagator_.steps() - before);
    outcomes.push_back(outcome);
    if (outcome.is_early != 0) continue;
    root.value().write(stages_.state(noise.moves.front().branch), propagator_.setup());
    ++slot;
    attempt = 0;
  }
  return outcomes;
}

void Population::begin_paths() {
  const auto results =
      stages_.next(plan_.chains(), [&](Count chain) { return packed(run_chain(chain)); });
  for (Count chain = 0; chain < plan_.chains(); ++chain) {
    Count attempt = 0;
    for (const Outcome& outcome : unpacked(results[chain])) {
      steps_ += outcome.steps;
      unphysical_ += outcome.is_unphysical / static_cast<double>(plan_.paths);
      if (outcome.is_early != 0) {
        ++attempt;
        continue;
      }
      const Count slot = std::ssize(paths_);
      const Count root = slot % kChain == 0 ? first_root(chain, attempt) : paths_.back().core;
      const Count own = branch(1, slot, attempt);
      paths_.push_back({{seed_, own}, slot, root, own, outcome});
      first_outcomes_.push_back(outcome);
      attempt = 0;
    }
  }
}

// Equal scores fall together, so that the fraction which passes is a true probability.
double Population::next_level() const {
  std::vector<double> scores;
  scores.reserve(paths_.size());
  for (const Path& path : paths_) scores.push_back(path.outcome.score);
  std::ranges::sort(scores, std::greater());
  auto level = scores.begin() + plan_.paths / kSplit;
  if (*(level - 1) == INFINITY) return INFINITY;
  while (level != scores.end() && *level == scores.front()) ++level;
  if (level == scores.end()) {
    throw UnphysicalError("all paths have come equally far, to a progress of " +
                          rounded(scores.front()) +
                          ", so none can be chosen. Take more rate.paths, or a rate.coordinate "
                          "that goes on rising");
  }
  return *level;
}

bool Population::pass_next_level() {
  const double level = next_level();
  std::erase_if(paths_, [&](const Path& path) {
    return path.outcome.score <= level && path.outcome.score < INFINITY;
  });
  const double crossing = static_cast<double>(paths_.size()) / static_cast<double>(plan_.paths);
  const double probability = crossing * (levels_.empty() ? 1 : levels_.back().probability);
  levels_.push_back(
      {level, crossing, probability, effective_ancestors(paths_, plan_.paths), steps_});
  if (level == INFINITY) return false;
  constexpr double kLeastProbability = 1e-70;
  if (probability < kLeastProbability || branch(std::ssize(levels_) + 2, 0) >= kMostBranches) {
    throw UnphysicalError("no path has had the event, down to a probability of " +
                          rounded(probability, 2) +
                          ". See with `binodal barrier` whether this box has a barrier to cross");
  }

  const std::vector<Family> families = plan_families(paths_);
  adopt(families, stages_.next(std::ssize(families), [&](Count number) {
    return packed(try_moves(families[number], level));
  }));
  if (!stages_.was_recalled()) {
    std::set<Count> used = {kQuietBranch};
    for (const Path& path : paths_) used.insert({path.root, path.core});
    stages_.keep_states(used);
  }
  return true;
}

// All get as many copies as can be, and the rest fall at random. A family's first move is in the
// tail, which takes longer and matters less; its others are in the core.
std::vector<Population::Family> Population::plan_families(
    const std::vector<Path>& survivors) const {
  const Count stage = std::ssize(levels_) + 1;
  const Count count = std::ssize(survivors);
  const auto first = static_cast<Count>(uniform(seed_, stage) * static_cast<double>(count));
  std::vector<Family> families;
  families.reserve(count);
  for (const Path& survivor : survivors) families.push_back({survivor, {}});
  for (Count slot = 0; slot < plan_.paths - count; ++slot) {
    std::vector<Move>& moves = families[(first + slot) % count].moves;
    if (moves.empty()) {
      moves.push_back({branch(stage, slot, moves_), 0, plan_.tail, tail_fraction_});
    }
    for (Count move = 0; move < moves_; ++move) {
      moves.push_back({branch(stage, slot, move), plan_.tail, kMostSteps, core_fraction_});
    }
  }
  return families;
}

// A move leaves the noise's own distribution unchanged, so Metropolis's rule is to accept it if the
// path still passes the level.
std::vector<Outcome> Population::try_moves(Family family, double level) {
  Setup& setup = propagator_.setup();
  NoiseHistory& noise = family.parent.noise;
  std::optional<State> core;
  std::vector<Outcome> outcomes;
  for (const Move& move : family.moves) {
    const Count before = propagator_.steps();
    const bool is_in_tail = move.first < plan_.tail;
    noise.moves.push_back(move);
    Outcome outcome;
    if (!is_in_tail && !core) core.emplace(stages_.state(family.parent.core), setup);
    try {
      if (is_in_tail)
        core = propagator_.run_tail({stages_.state(family.parent.root), setup}, noise);
      if (core) outcome = propagator_.follow(*core, noise, basin_, level);
    } catch (const UnphysicalError&) {
      outcome.is_unphysical = 1;
    }
    outcome.steps = static_cast<double>(propagator_.steps() - before);
    outcomes.push_back(outcome);
    if (outcome.score > level) {
      noise.moves.back().fresh_from = std::llround(outcome.crossing);
      if (is_in_tail) core.value().write(stages_.state(move.branch), setup);
    } else {
      noise.moves.pop_back();
      if (is_in_tail) core.reset();
    }
  }
  return outcomes;
}

void Population::adopt(const std::vector<Family>& families,
                       const std::vector<Stages::Numbers>& results) {
  Level& level = levels_.back();
  Acceptance in_core;
  Acceptance in_tail;
  double unphysical = 0;
  for (std::size_t number = 0; number < families.size(); ++number) {
    const std::vector<Outcome> outcomes = unpacked(results[number]);
    Path path = families[number].parent;
    Count core_moves = 0;
    for (std::size_t i = 0; i < families[number].moves.size(); ++i) {
      Move move = families[number].moves[i];
      const Outcome& outcome = outcomes.at(i);
      const bool is_in_tail = move.first < plan_.tail;
      Acceptance& acceptance = is_in_tail ? in_tail : in_core;
      ++acceptance.tried;
      steps_ += outcome.steps;
      unphysical += outcome.is_unphysical;
      if (outcome.score > level.progress) {
        ++acceptance.accepted;
        move.fresh_from = std::llround(outcome.crossing);
        path.noise.moves.push_back(move);
        path.outcome = outcome;
        if (is_in_tail) path.core = move.branch;
      }
      if (!is_in_tail && ++core_moves % moves_ == 0) paths_.push_back(path);
    }
  }
  const auto levels = static_cast<double>(levels_.size());
  level.core_acceptance = in_core.steer(core_fraction_, levels);
  level.tail_acceptance = in_tail.steer(tail_fraction_, levels);
  unphysical_ += unphysical / (in_core.tried + in_tail.tried);
}

}  // namespace binodal::splitting
