/** The axes of a correlation of populations, which the exact and the semiclassical one share. */
import type { Axis } from "../../../estimators/result.js";
import type { TimeGrid } from "../../../job/schema.js";
import type { Model } from "../../../models/model.js";
import { countedAxis, PART_AXIS, stateAxis, timeAxis } from "../../axes.js";

export function populationCorrelationAxes(model: Model, time: TimeGrid): Axis[] {
  return [timeAxis(time), countedAxis("initial-state", model.states), stateAxis(model), PART_AXIS];
}
