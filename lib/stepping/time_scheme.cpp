#include "stepping/time_scheme.hpp"

#include <binodal/error.hpp>
#include <cmath>

#include "base/petsc.hpp"
#include "settings/overruled.hpp"

namespace binodal {
namespace {

const Setting<std::string> kScheme{{
    .name = "time.scheme",
    .help = "PETSc's TS type. The default, binodal, is the three-stage SSP scheme fused into the "
            "pass. Noise needs that, or rk with the tableau ssp3.",
    .words = {kFusedType, TSRK, TSSSP, TSEULER},
    .petsc_alias = "-ts_type",
}};
const Setting<std::string> kTableau{{
    .name = "time.tableau",
    .help = "The tableau of the scheme rk, which it selects: ssp3, the default, or one of PETSc's, "
            "such as 3bs, 4 or 5dp.",
    .petsc_alias = "-ts_rk_type",
}};
const Setting<std::string> kSspMethod{{
    .name = "time.ssp_method",
    .help = "The method of the scheme ssp.",
    .fallback = TSSSPRKS2,
    .words = {TSSSPRKS2, TSSSPRKS3, TSSSPRK104},
    .petsc_alias = "-ts_ssp_type",
}};
const Setting<Count> kSspStages{{
    .name = "time.ssp_stages",
    .help = "The stages of the scheme ssp: 5 for rks2 and 9 for rks3 unless given.",
    .range = {.low = 2, .high = 1000},
    .petsc_alias = "-ts_ssp_nstages",
}};

// In rks3 with n² stages, 2n − 1 of them are blended with an earlier state (Ketcheson, 2008).
std::vector<double> ssp_weights(const std::string& method, Count stages, Count root) {
  if (method == TSSSPRK104) stages = 10;
  std::vector<double> weights(stages, 1 / static_cast<double>(stages));
  if (method != TSSSPRKS3) return weights;
  for (Count stage = 0; stage < stages; ++stage) {
    const bool blended = stage >= (root - 1) * (root - 2) / 2 && stage < root * (root + 1) / 2;
    weights[stage] =
        (blended ? static_cast<double>(root - 1) / static_cast<double>(2 * root - 1) : 1) /
        static_cast<double>(stages - root);
  }
  return weights;
}

std::vector<double> tableau_weights(TS ts) {
  PetscInt stages = 0;
  const PetscReal* weights = nullptr;
  check_petsc(
      TSRKGetTableau(ts, &stages, nullptr, &weights, nullptr, nullptr, nullptr, nullptr, nullptr));
  return {weights, weights + stages};
}

std::vector<double> choose_ssp_method(TS ts, const Settings& settings) {
  const std::string method = settings[kSspMethod];
  const Count stages = settings.find(kSspStages).value_or(method == TSSSPRKS3 ? 9 : 5);
  const Count root = std::llround(std::sqrt(stages));
  if (method == TSSSPRKS3 && root * root != stages) {
    settings.refuse(kSspStages, "rks3 needs a square number of stages");
  }
  check_petsc(TSSSPSetType(ts, method.c_str()));
  check_petsc(TSSSPSetNumStages(ts, static_cast<PetscInt>(stages)));
  return ssp_weights(method, stages, root);
}

void ignore_overruled_scheme(const RuleContext& model) {
  if (model.settings.find(kScheme) != TSSSP) {
    model.ignore({kSspMethod.name(), kSspStages.name()}, "without time.scheme = ssp");
  } else if (model.settings[kSspMethod] == TSSSPRK104) {
    model.ignore({kSspStages.name()}, "on rk104, which has ten stages");
  }
}
const OverruledSettings kSchemeOverruled(ignore_overruled_scheme);

}  // namespace

// -ts_type rk agrees with the default to round-off. Other schemes would give the noise the wrong
// variance.
std::vector<double> choose_scheme(TS ts, Settings& settings, bool noisy) {
  const bool has_tableau = settings.find(kTableau).has_value();
  const std::string type = settings.resolve(kScheme, std::string(has_tableau ? TSRK : kFusedType));
  const std::string tableau = settings.find(kTableau).value_or(kSspTableau);
  if (has_tableau && type != TSRK) settings.refuse(kTableau, "only the scheme rk has a tableau");
  if (noisy && (type == TSRK ? tableau != kSspTableau : type != kFusedType)) {
    settings.refuse(type == TSRK ? kTableau : kScheme,
                    "this scheme would give the noise the wrong variance; use the default or "
                    "-ts_rk_type ssp3, or set noise.amplitude = 0");
  }

  check_petsc(TSSetType(ts, type.c_str()));
  std::vector<double> weights = {1};
  if (type == TSSSP) weights = choose_ssp_method(ts, settings);
  if (type == TSRK && TSRKSetType(ts, tableau.c_str()) != 0) {
    settings.refuse(kTableau, "PETSc has no such tableau");
  }

  TSAdapt adapt = nullptr;
  check_petsc(TSGetAdapt(ts, &adapt));
  check_petsc(TSAdaptSetType(adapt, TSADAPTNONE));
  check_petsc(TSSetFromOptions(ts));
  TSAdaptType adaptation = nullptr;
  check_petsc(TSAdaptGetType(adapt, &adaptation));
  if (std::string(adaptation) != TSADAPTNONE) {
    throw InputError(std::string("-ts_adapt_type ") + adaptation +
                     ": PETSc cannot choose the step, which is time.dt, or else time.safety of the "
                     "stability limit");
  }
  return type == TSRK ? tableau_weights(ts) : weights;
}

// TSRK keeps each stage and its right-hand side.
int work_vectors(const Settings& settings) {
  const std::optional<std::string> tableau = settings.find(kTableau);
  const std::string type = settings.find(kScheme).value_or(tableau ? TSRK : kFusedType);
  if (type == TSSSP) return settings[kSspMethod] == TSSSPRKS2 ? 2 : 3;
  if (type != TSRK) return type == TSEULER ? 1 : 0;
  if (!tableau || tableau == kSspTableau) return 2 * 3;
  Owned<TS, TSDestroy> ts;
  check_petsc(TSCreate(PETSC_COMM_SELF, ts.out()));
  check_petsc(TSSetType(ts, TSRK));
  if (TSRKSetType(ts, tableau->c_str()) != 0) return 0;  // choose_scheme() refuses it
  return 2 * static_cast<int>(tableau_weights(ts).size());
}

}  // namespace binodal
