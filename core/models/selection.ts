/** A smaller model from a file: some of its modes, with the others held at 0, and some of its states. */
import * as z from "zod";
import { JobError, plural, suggest } from "../job/errors.js";
import { integer, list, section, text } from "../job/fields.js";
import type { Rows } from "../job/files.js";
import { EVERY_STATE, multipletsOf, type Vibronic } from "./vibronic.js";

export const selectionDeclaration = z.lazy(() =>
  section("a key of select", {
    modes: list(text()).optional().describe("The names of the modes that are kept"),
    states: list(integer(0)).optional().describe("The states of an operator file that are kept, counted from 0"),
    multiplets: list(integer(0))
      .optional()
      .describe("How many of the first singlets, doublets and so on of a template are kept"),
  }),
);

type Selection = z.output<typeof selectionDeclaration>;

const PATH = ["model", "select"];

function keptStates({ states, multiplets }: Vibronic, selection: Selection): number[] {
  const [key, other] = multiplets ? (["multiplets", "states"] as const) : (["states", "multiplets"] as const);
  if (selection[other]) throw new JobError([...PATH, other], `is not for this kind of file. Use ${key}.`);
  const wanted = selection[key];
  if (!wanted) return Array.from({ length: states }, (_, n) => n);
  const excess = wanted.findIndex((value, k) => (multiplets ? value > (multiplets[k] ?? 0) : value >= states));
  if (excess >= 0)
    throw new JobError(
      [...PATH, key, excess],
      `is ${wanted[excess]}, but the file has ${plural(multiplets ? (multiplets[excess] ?? 0) : states, multiplets ? "such state" : "state")}. Lower it.`,
    );
  const ofMultiplicity = (count: number, k: number): readonly number[] =>
    multipletsOf(multiplets ?? [])
      .filter(({ multiplicity }) => multiplicity === k + 1)
      .slice(0, count)
      .flatMap((each) => each.states);
  const kept = [...new Set(multiplets ? wanted.flatMap(ofMultiplicity) : wanted)].sort((a, b) => a - b);
  if (kept.length === 0) throw new JobError([...PATH, key], "keeps no state. Give at least one.");
  return kept;
}

/** What is kept stays in the order of the file. */
export function selected(file: Vibronic, selection: Selection): Vibronic {
  const names = file.modes.map(({ name }) => name);
  const unknown = selection.modes?.findIndex((name) => !names.includes(name)) ?? -1;
  if (unknown >= 0)
    throw new JobError(
      [...PATH, "modes", unknown],
      `is not a mode of the file. ${suggest(`${selection.modes?.[unknown]}`, names)}`,
    );
  const modes = [...names.keys()].filter((k) => selection.modes?.includes(names[k]) ?? true);
  const states = keptStates(file, selection);
  const [modePlaces, statePlaces] = [modes, states].map((kept) => new Map(kept.map((old, place) => [old, place])));
  statePlaces.set(EVERY_STATE, EVERY_STATE);
  const within = (rows: Rows): Rows =>
    rows
      .map(([row, column, re, im, ...factors]) => [
        statePlaces.get(row),
        statePlaces.get(column),
        re,
        im,
        ...factors.map((k) => modePlaces.get(k)),
      ])
      .filter((term) => term.every((part) => part !== undefined));
  const { dipoles, molecule } = file;
  return {
    states: states.length,
    modes: modes.map((k) => file.modes[k]),
    terms: within(file.terms),
    "spin-orbit": within(file["spin-orbit"] ?? []),
    multiplets: selection.multiplets ?? file.multiplets,
    dipoles: dipoles && [within(dipoles[0]), within(dipoles[1]), within(dipoles[2])],
    molecule: molecule && {
      ...molecule,
      frequencies: modes.map((k) => molecule.frequencies[k]),
      shapes: modes.map((k) => molecule.shapes[k]),
    },
  };
}
