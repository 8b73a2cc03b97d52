/** Every method that a job can name. Each is loaded when it is asked for, so a job starts as fast however many there are. */
import type { Method } from "../dynamics/method.js";

const LOADERS: Readonly<Record<string, () => Promise<Method>>> = {
  fssh: async () => (await import("./hopping/fssh.js")).fssh,
  fssh2: async () => (await import("./hopping/fssh2.js")).fssh2,
  mash: async () => (await import("./hopping/mash.js")).mash,
  "multi-state-mash": async () => (await import("./hopping/multi-state-mash.js")).multiStateMash,
  "ring-polymer-hopping": async () => (await import("./hopping/ring-polymer-hopping.js")).ringPolymerHopping,
  afssh: async () => (await import("./hopping/augmented/afssh.js")).afssh,
  "single-switch": async () => (await import("./hopping/single-switch/single-switch.js")).singleSwitch,
  "eulerian-hopping": async () => (await import("./hopping/eulerian/eulerian-hopping.js")).eulerianHopping,

  ehrenfest: async () => (await import("./mean-field/ehrenfest.js")).ehrenfest,
  "ehrenfest-liouville": async () =>
    (await import("./mean-field/phase-space/ehrenfest-liouville.js")).ehrenfestLiouville,
  adiabatic: async () => (await import("./mean-field/adiabatic.js")).adiabatic,

  mmst: async () => (await import("./mapping/mmst.js")).mmst,
  "spin-mapping": async () => (await import("./mapping/spin-mapping.js")).spinMapping,
  sqc: async () => (await import("./mapping/sqc.js")).sqc,
  pldm: async () => (await import("./mapping/pldm.js")).pldm,
  "spin-pldm": async () => (await import("./mapping/spin-pldm.js")).spinPldm,
  "spin-path-integral": async () => (await import("./mapping/spin-path-integral.js")).spinPathIntegral,
  "mqc-ivr": async () => (await import("./semiclassical/mqc-ivr.js")).mqcIvr,

  "qcle-trotter": async () => (await import("./liouville/trotter/trotter.js")).qcleTrotter,
  "qcle-series": async () => (await import("./liouville/series/series.js")).qcleSeries,
  "qcle-force-basis": async () => (await import("./liouville/force-basis/paths.js")).qcleForceBasis,
  "qcle-threads": async () => (await import("./liouville/force-basis/threads.js")).qcleThreads,
  "qcle-grid": async () => (await import("./liouville/grid/grid.js")).qcleGrid,
  "semiclassical-liouville": async () =>
    (await import("./liouville/semiclassical/semiclassical.js")).semiclassicalLiouville,
  decide: async () => (await import("./liouville/decide/decide.js")).decide,

  "free-energy": async () => (await import("./rates/umbrella/free-energy.js")).freeEnergy,
  "rpmd-rate": async () => (await import("./rates/umbrella/rpmd-rate.js")).rpmdRate,
  "kc-rpmd": async () => (await import("./rates/kinetic/kc-rpmd.js")).kcRpmd,
  instanton: async () => (await import("./rates/instanton/instanton.js")).instanton,
  quapi: async () => (await import("./rates/quapi/quapi.js")).quapi,
  "rate-theory": async () => (await import("./rates/theory/rate-theory.js")).rateTheory,
  "pi-st": async () => (await import("./path-integral/pi-st.js")).piSt,
  "mv-rpmd": async () => (await import("./path-integral/rpmd.js")).mvRpmd,
  "mean-field-rpmd": async () => (await import("./path-integral/rpmd.js")).meanFieldRpmd,
  dvr: async () => (await import("./exact/dvr/dvr.js")).dvr,

  wavepacket: async () => (await import("./exact/wavepacket.js")).wavepacket,
  heom: async () => (await import("./exact/heom/heom.js")).heom,
};

export const METHOD_NAMES: readonly string[] = Object.keys(LOADERS);

export function loadMethods(names: readonly string[] = METHOD_NAMES): Promise<Method[]> {
  return Promise.all(names.map((name) => LOADERS[name]()));
}
