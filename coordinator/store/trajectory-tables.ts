/** Single trajectories, and their hops, as rows of CSV files. */

import { timeAxis } from "../../core/dynamics/axes.js";
import type { Job } from "../../core/dynamics/method.js";
import { type Dimension, describeResult } from "../../core/dynamics/results.js";
import type { FollowedTrajectory, Following } from "../../core/dynamics/trajectories/follow.js";
import { timeGridOf } from "../../core/job/schema.js";
import { placesAt } from "../../core/study/flat.js";
import type { Study } from "../../core/study/resolve.js";
import { scannedOf } from "../../core/study/scanned.js";
import { type UnitChoice, unitOf } from "../../core/study/shown-units.js";
import { cellIn, cellOf } from "./tables.js";

export interface FollowedPoint {
  /** Its number in the scan. */
  readonly place: number;
  readonly job: Job;
  readonly following: Following;
}

/** A file's first line, and for each point what turns a trajectory into its lines. */
export interface TrajectoryFormat {
  readonly header: string;
  linesAt(point: FollowedPoint): (trajectory: FollowedTrajectory) => Iterable<string>;
}

interface Column {
  readonly name: string;
  readonly quantity: string;
  readonly dimension: Dimension | null | undefined;
}

/** Such as position-x and diabatic-population-0. */
export function columnsOf({ job, following }: FollowedPoint): Column[] {
  return following.quantities.flatMap(({ name, axes }) => {
    const quantity = name.endsWith("-energy") ? "energy" : name;
    const dimension = describeResult(quantity, axes, job)?.dimension;
    const names = axes.reduce(
      (heads, { values }) => heads.flatMap((head) => values.map((v) => `${head}-${v}`)),
      [name],
    );
    return names.map((own) => ({ name: own, quantity, dimension }));
  });
}

export const timesOf = ({ job }: FollowedPoint): readonly number[] => timeAxis(timeGridOf(job.spec)).values as number[];

/** What follows a row's own cells: the point of the scan and its values, and with `units` the names of those. */
function endingsOf(
  study: Study,
  measured: readonly Column[],
  units: UnitChoice | undefined,
): { names: string[]; at(place: number): string } {
  const scanned = scannedOf(study.spec);
  const axes = study.axes.filter((axis) => !scanned.some(({ name }) => name === axis.name));
  const dimensions = new Map<string, Column["dimension"]>([
    ["time", { time: 1 }],
    ...measured.map(({ quantity, dimension }) => [quantity, dimension] as const),
    ...scanned.map(({ name, dimension }) => [name, dimension] as const),
  ]);
  const named = units ? [...dimensions].filter(([, dimension]) => Object.keys(dimension ?? {}).length > 0) : [];
  return {
    names: [...[...axes, ...scanned].map(({ name }) => name), ...named.map(([name]) => `${name}-unit`)],
    at(place) {
      const places = placesAt(study.axes, place);
      const cells = [
        ...axes.map((axis) => cellOf(axis.values[places[study.axes.indexOf(axis)]])),
        ...scanned.map(({ values, dimension }) => cellIn(unitOf(dimension, units), values[place])),
        ...named.map(([, dimension]) => cellOf(unitOf(dimension, units).name)),
      ];
      return `${["", ...cells]}\n`;
    },
  };
}

/** A point leaves empty the columns that only others have. */
export function trajectoryTable(study: Study, columns: readonly Column[], units?: UnitChoice): TrajectoryFormat {
  const endings = endingsOf(study, columns, units);
  const sizes = columns.map(({ dimension }) => unitOf(dimension, units).size);
  return {
    header: `${["trajectory", "time", ...columns.map(({ name }) => name), ...endings.names].map(cellOf)}\n`,
    linesAt(point) {
      const own = new Map(columnsOf(point).map(({ name }, k) => [name, k]));
      const places = columns.map(({ name }) => own.get(name) ?? -1);
      const times = timesOf(point).map((time) => cellIn(unitOf({ time: 1 }, units), time));
      const ending = endings.at(point.place);
      return function* ({ number, rows }) {
        for (const [k, row] of rows.entries()) {
          const cells = places.map((place, n) => (Number.isFinite(row[place]) ? row[place] / sizes[n] : ""));
          yield `${number},${times[k]},${cells}${ending}`;
        }
      };
    },
  };
}

export function hopTable(study: Study, units?: UnitChoice): TrajectoryFormat {
  const [endings, unit] = [endingsOf(study, [], units), unitOf({ time: 1 }, units)];
  return {
    header: `${["trajectory", "time", "from", "to", "frustrated", ...endings.names].map(cellOf)}\n`,
    linesAt({ place }) {
      const ending = endings.at(place);
      return ({ number, hops }) =>
        hops.map(
          ({ time, from, to }) => `${[number, cellIn(unit, time), from, to, to === undefined ? 1 : 0]}${ending}`,
        );
    },
  };
}
