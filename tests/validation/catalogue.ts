/**
 * The sections of the validation page. `key` begins the names of the paper's files in papers/. `tests` are the files under
 * tests/ whose numerical tests belong to it, with a pattern for their names where a file serves several papers.
 */
const methods = (name, pattern = undefined) => [`core/methods/${name}`, pattern];
const slow = (name, pattern = undefined) => [`slow/${name}`, pattern];
const paper = (key, title, ...tests) => ({ key, title, tests });

export const PAPERS = [
  paper(
    "fssh2-araujo-2024",
    "Araujo, Lasser and Schmidt 2024: `fssh`, `fssh2`, `wavepacket`",
    methods("hopping-paper"),
    methods("hopping"),
    methods("wavepacket"),
    slow("hopping-paper"),
  ),
  paper("afssh-jain-2016", "Jain, Alguire and Subotnik 2016: `afssh`", methods("afssh"), slow("afssh")),
  paper(
    "single-switch-fermanian-2008",
    "Fermanian Kammerer and Lasser 2008: `single-switch`",
    methods("single-switch"),
    slow("single-switch"),
  ),
  paper(
    "eulerian-hopping-jin-2011",
    "Jin, Qi and Zhang 2011: `eulerian-hopping`",
    methods("eulerian-hopping"),
    slow("grids", /eulerian/),
  ),
  paper(
    "ehrenfest-geometric-choi-2021",
    "Choi and Vaníček 2021: `ehrenfest`",
    methods("ehrenfest"),
    methods("ehrenfest-grid"),
    slow("grids", /Shin-Metiu/),
  ),
  paper(
    "ehrenfest-splitting-fang-2018",
    "Fang, Jin and Sparber 2018: `ehrenfest-liouville`",
    methods("ehrenfest-liouville"),
    slow("grids", /ehrenfest-liouville/),
  ),
  paper("mmst-integrators-cook-2023", "Cook, Runeson, Richardson and Hele 2023: `mmst`", methods("mmst")),
  paper("spin-mint-cook-2025", "Cook, Rampton and Hele 2025: `spin-mapping`", methods("spin-mapping")),
  paper(
    "spin-path-integral-runeson-2021",
    "Runeson and Richardson 2021: `spin-path-integral`",
    methods("spin-path-integral"),
  ),
  paper(
    "mqc-ivr-church-2018",
    "Church, Hele, Ezra and Ananth 2018: `mqc-ivr`",
    methods("mqc-ivr"),
    slow("mapping", /pairs/),
  ),
  paper(
    "qcle-trotter-mackernan-2008",
    "Mac Kernan, Ciccotti and Kapral 2008: `qcle-trotter`",
    methods("liouville/trotter"),
  ),
  paper(
    "qcle-series-mackernan-2002",
    "Mac Kernan, Ciccotti and Kapral 2002: `qcle-series`",
    methods("liouville/series", /^(?!the density)/),
  ),
  paper(
    "qcle-series-nielsen-2000",
    "Nielsen, Kapral and Ciccotti 2000: `qcle-series`, `qcle-grid`",
    methods("liouville/series", /^the density/),
    methods("liouville/phase-space", /grid/),
    slow("liouville", /series/),
  ),
  paper(
    "qcle-force-basis-wan-2000",
    "Wan and Schofield 2000: `qcle-force-basis`, `qcle-threads`",
    methods("liouville/force-basis"),
  ),
  paper(
    "semiclassical-liouville-donoso-1998",
    "Donoso and Martens 1998: `semiclassical-liouville`",
    methods("liouville/phase-space", /^(?!.*grid)/),
  ),
  paper("decide-liu-2018", "Liu and Hanna 2018: `decide`", methods("liouville/decide")),
  paper(
    "pi-st-ananth-2010",
    "Ananth and Miller 2010: `pi-st`, `dvr`",
    methods("path-integral/pi-st"),
    methods("path-integral/sampling"),
    methods("dvr"),
    slow("path-integral", /Herman-Kluk|signed means|beads on|sums are merged/),
  ),
  paper(
    "mv-rpmd-ananth-2013",
    "Ananth 2013: `mv-rpmd`, `mean-field-rpmd`",
    methods("path-integral/mv-rpmd"),
    slow("path-integral", /mapping trajectories|forces conserve|three weights|needs its sign|either estimator/),
  ),
  paper(
    "mv-rpmd-pcet-pierre-2017",
    "Pierre, Duke, Hele and Ananth 2017: `mv-rpmd`, `rate-theory`",
    methods("path-integral/pcet"),
    slow("path-integral", /weighted start|symmetric slices/),
  ),
  paper(
    "rpmd-electron-transfer-menzelev-2011",
    "Menzeleev, Ananth and Miller 2011: `rpmd-rate`, `instanton`, `quapi`",
    methods("rates/water"),
    methods("rates/instanton"),
    methods("rates/quapi"),
    slow("quapi"),
  ),
  paper(
    "kc-rpmd-kretchmer-2016",
    "Kretchmer and Miller 2016: `kc-rpmd`",
    methods("rates/kc-rpmd"),
    slow("rate-examples", /kc-rpmd/),
  ),
  paper(
    "umbrella-rates",
    "Common to the rate papers: `free-energy`, `rpmd-rate`, `rate-theory`",
    methods("rates/umbrella"),
    methods("rates/rate-theory"),
    slow("rate-examples", /double well/),
  ),
  paper(
    "mash",
    "Mannouch and Richardson 2023, and others: `mash`, `multi-state-mash`, `ring-polymer-hopping`",
    methods("mash"),
    slow("mash"),
  ),
  paper(
    "mapping-estimators",
    "Cotton and Miller 2016, and others: `sqc`, `pldm`, `spin-pldm`",
    methods("mapping-estimators"),
    slow("mapping-estimators"),
  ),
  paper("heom", "Tanimura and Kubo 1989: `heom`", methods("heom"), slow("heom")),
  paper("error-bars", "Error bars of every method that samples, over 100 seeds"),
  paper("soak", "The same bytes through kills, freezes and damaged checkpoints"),
];

export const testFile = ([name]) => `tests/${name}.test.ts`;
