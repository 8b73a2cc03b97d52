/**
 * Errors of 20% in the central formulas. Each is { method, what, file, right, wrong, tests }: `wrong` takes the place of
 * `right`, which stands once in `file`, and one of `tests` must then fail.
 */
import { ERRORS as estimators } from "./estimators.js";
import { ERRORS as phaseSpace } from "./phase-space.js";
import { ERRORS as rings } from "./rings.js";
import { ERRORS as trajectories } from "./trajectories.js";

export const PLANTED = [...trajectories, ...phaseSpace, ...estimators, ...rings];
